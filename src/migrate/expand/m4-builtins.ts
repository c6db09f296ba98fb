// The builtins of m4, and the macros of m4sugar and m4sh that are easier to write here than in m4.
import type { Builtin, M4 } from "./m4.ts";

function ifElse(args: readonly string[]): string {
  if (args.length < 3) return "";
  if (args[0] === args[1]) return args[2] ?? "";
  return args.length <= 5 ? (args[3] ?? "") : ifElse(args.slice(3));
}

/** GNU m4 has Emacs's regular expressions, in which `(`, `)` and `|` need a backslash. */
function regex(source: string, flags = ""): RegExp {
  const swapped = source.replace(/\[\^?\]?[^\]]*\]|\\?[(){}|]/g, (found) =>
    found[0] === "[" ? found.replaceAll("\\", "\\\\") : found.length === 1 ? `\\${found}` : found.slice(1),
  );
  try {
    return new RegExp(swapped, `m${flags}`);
  } catch {
    return /(?!)/g;
  }
}

function spread(set: string): string[] {
  return [
    ...set.replace(/(.)-(.)/g, (_, from: string, to: string) =>
      String.fromCharCode(
        ...Array.from({ length: to.charCodeAt(0) - from.charCodeAt(0) + 1 }, (__, index) => from.charCodeAt(0) + index),
      ),
    ),
  ];
}

function normalized(text: string): string {
  return text.replaceAll("\\\n", "").replace(/\s+/g, " ").trim();
}

export function defineBuiltins(m4: M4): void {
  const quoteAll = (args: readonly string[]): string => args.map((arg) => m4.quote(arg)).join(",");
  const isDefined = (name = ""): boolean => m4.definitionOf(name) !== undefined;
  const textOf = (name = ""): string =>
    typeof m4.definitionOf(name) === "string" ? String(m4.definitionOf(name)) : "";
  const each = (variable: string, items: readonly string[], body = ""): string =>
    items
      .map((item) => `m4_pushdef(${quoteAll([variable, item])})${body}${m4.quote("")}m4_popdef(${m4.quote(variable)})`)
      .join("");
  const itemsOf = (list = ""): string[] => (list === "" ? [] : m4.expand(`_XE_ITEMS(${list})`).split("\0"));
  /** AS_TR_SH and AS_TR_CPP, which leave to the shell a name that has a variable in it. */
  const transliteration =
    (filter: string, change: (text: string) => string): Builtin =>
    ([given = ""]) => {
      const text = m4.expand(given);
      return m4.quote(/[$`]/.test(text) ? `\`echo "${text}" | $${filter}\`` : change(text).replace(/\W/g, "_"));
    };
  const plain: Record<string, Builtin> = {
    define: ([name = "", body = ""]) => void m4.define(name, body),
    pushdef: ([name = "", body = ""]) => void m4.definitions.set(name, [...(m4.definitions.get(name) ?? []), body]),
    popdef: ([name = ""]) => void m4.definitions.get(name)?.pop(),
    undefine: ([name = ""]) => void m4.definitions.delete(name),
    defn: ([name]) => m4.quote(textOf(name)),
    ifdef: ([name, yes, no]) => (isDefined(name) ? yes : no),
    ifelse: ifElse,
    shift: (args) => quoteAll(args.slice(1)),
    indir: ([name = "", ...args]) => m4.call(name, args),
    len: ([text = ""]) => String(text.length),
    index: ([text = "", part = ""]) => String(text.indexOf(part)),
    incr: ([number]) => String(Number(number) + 1),
    translit: ([text = "", from = "", to = ""]) =>
      [...text]
        .map((letter) => (spread(from).includes(letter) ? (spread(to)[spread(from).indexOf(letter)] ?? "") : letter))
        .join(""),
    patsubst: ([text = "", source = "", replacement = ""]) =>
      text.replace(regex(source, "g"), (...found) =>
        replacement.replace(/\\([\s\S])/g, (_, what: string) =>
          /[\d&]/.test(what) ? String(found[Number(what) || 0] ?? "") : what,
        ),
      ),
    dnl: () => void m4.takeLine(),
    changequote(args) {
      m4.quotes = args.length === 0 ? ["`", "'"] : [args[0] ?? "", args[1] || "'"];
      return "";
    },
  };
  const sugar: Record<string, Builtin> = {
    ...Object.fromEntries(
      Object.entries(plain).map(([name, builtin]) => [
        `m4_${{ ifelse: "if", patsubst: "bpatsubst" }[name] ?? name}`,
        builtin,
      ]),
    ),
    _XE_ITEMS: (args) => m4.quote(args.join("\0")),
    m4_expand: ([text = ""]) => m4.quote(m4.expand(text)),
    m4_normalize: ([text = ""]) => m4.quote(normalized(text)),
    m4_toupper: ([text = ""]) => m4.quote(m4.expand(text).toUpperCase()),
    m4_tolower: ([text = ""]) => m4.quote(m4.expand(text).toLowerCase()),
    m4_append: ([name = "", text = "", separator = ""]) =>
      void m4.define(name, isDefined(name) ? textOf(name) + separator + text : text),
    m4_case: ([subject, ...pairs]) =>
      pairs.find((_, index) => (index % 2 === 1 ? pairs[index - 1] === subject : index === pairs.length - 1)),
    m4_bmatch: ([subject = "", ...pairs]) =>
      pairs.find((_, index) =>
        index % 2 === 1 ? regex(pairs[index - 1] ?? "").test(subject) : index === pairs.length - 1,
      ),
    m4_foreach: ([variable = "", list, body]) => each(variable, itemsOf(list), body),
    m4_foreach_w: ([variable = "", list = "", body]) =>
      each(variable, normalized(list).split(" ").filter(Boolean), body),
    m4_ifblank: ([text = "", yes, no]) => (text.trim() === "" ? yes : no),
    AS_TR_SH: transliteration("as_tr_sh", (text) => text.replace(/[*+]/g, "p")),
    AS_TR_CPP: transliteration("as_tr_cpp", (text) => text.replaceAll("*", "P").toUpperCase()),
    _AS_QUOTE: ([text = ""]) => text.replace(/(?<!\\)`/g, "\\`").replace(/(?<!\\)"/g, '""'),
    AS_IF: (args) =>
      `${args.map((arg, index) => (index % 2 === 1 ? `then :\n${arg}\n` : index === args.length - 1 && index > 0 ? `else :\n${arg}\n` : `${index > 0 ? "el" : ""}if ${arg}\n`)).join("")}${args.length === 1 ? "then :\n" : ""}fi${m4.quote("")}`,
    AS_CASE: ([subject, ...pairs]) =>
      `case ${subject} in\n${pairs.map((arg, index) => (index % 2 === 1 ? `${arg}\n;;\n` : index === pairs.length - 1 ? `(*) ${arg}\n;;\n` : `(${arg}) `)).join("")}esac${m4.quote("")}`,
  };
  for (const [name, builtin] of Object.entries({ ...plain, ...sugar })) m4.define(name, builtin);
}
