// The common uses of sed, tr, cut and their like on a piece of text, which then need no process.
// Each takes and gives text without its last line break, and gives undefined for any use that it does not know exactly.
import { type Expression, method, primary, quote } from "./code.ts";
import { convertRegex } from "./regex.ts";

export type Filter = (input: Expression) => Expression;

/** One `s` command, as the arguments of `sh.replace`. */
function substitution(pattern: string, replacement: string, flags: string, extended: boolean): string | undefined {
  const regex = convertRegex(pattern, extended);
  if (!regex?.isExact || /\\[^1-9&\\\W]|\\\n/.test(replacement)) return undefined;
  // sed and JavaScript differ on an empty match next to another match.
  if (flags === "g" && new RegExp(regex.source).test("") && !regex.source.startsWith("^")) return undefined;
  if ([...replacement.matchAll(/\\(.)/g)].some(([, digit]) => Number(digit) > regex.groups)) return undefined;
  const text = replacement.replace(/\\([\s\S])|[&$]/g, (whole, escaped?: string, ...rest: unknown[]) => {
    const [index, all] = rest as [number, string];
    if (escaped === undefined) return whole === "&" ? "$&" : "$$";
    if (/\d/.test(escaped)) return /\d/.test(all[index + 2] ?? "") ? `$0${escaped}` : `$${escaped}`;
    return escaped === "$" ? "$$" : escaped;
  });
  return `/${regex.source}/${flags}, ${quote(text)}`;
}

function sed(args: readonly string[]): Filter | undefined {
  const extended = args[0] === "-E" || args[0] === "-r";
  const rest = args.slice(extended ? 1 : 0);
  const isListed = rest.length % 2 === 0 && rest.every((arg, index) => index % 2 === 1 || arg === "-e");
  if (!isListed && rest.length !== 1) return undefined;
  let script = rest.filter((_, index) => !isListed || index % 2 === 1).join("\n");
  const steps: Filter[] = [];
  for (script = script.trim(); script !== ""; script = script.replace(/^[\s;]+/, "")) {
    const found = /^([sy])([^\\\n])((?:\\.|(?!\2)[^\\\n])*)\2((?:\\.|(?!\2)[^\\\n])*)\2(g?)(?=[ \t]*([;\n]|$))/.exec(
      script,
    );
    if (!found) return /^1?q$/.test(script) && steps.length === 0 ? firstLine : undefined;
    const [whole, command, delimiter = "", from = "", to = "", flags = ""] = found;
    // A delimiter that is also an operator means different things to different seds.
    if (delimiter !== "/" && from.includes(`\\${delimiter}`)) return undefined;
    const step = command === "s" ? substitution(from, to, flags, extended) : undefined;
    if (step) steps.push((input) => primary(`sh.replace(${input.code}, ${step})`));
    else if (command === "y" && !(from + to).includes("\\") && from.length === to.length)
      steps.push(translation(from, to));
    else return undefined;
    script = script.slice(whole.length);
  }
  return (input) => steps.reduce((text, step) => step(text), input);
}

function firstLine(input: Expression): Expression {
  return method(input, "replace", "/\\n[^]*/", '""');
}

function translation(from: string, to: string): Filter {
  return (input) => primary(`sh.translate(${input.code}, ${quote(from)}, ${quote(to)})`);
}

function characters(set: string): string | undefined {
  if (/\\|\[[:=]|\[.\*|\n/.test(set)) return undefined;
  return set.replace(/(.)-(.)/g, (_, first: string, last: string) => {
    const [from, to] = [first.charCodeAt(0), last.charCodeAt(0)];
    return Array.from({ length: to - from + 1 }, (_, index) => String.fromCharCode(from + index)).join("");
  });
}

function tr(args: readonly string[]): Filter | undefined {
  const [first, second] = args.map((arg) => characters(arg.replace("[:lower:]", "a-z").replace("[:upper:]", "A-Z")));
  if (args.length !== 2 || !first || !second) return undefined;
  if (first === "-d") return translation(second, "");
  return /^-./.test(first) || second.length > first.length
    ? undefined
    : translation(first, second.padEnd(first.length, second.at(-1)));
}

function cut(args: readonly string[]): Filter | undefined {
  const joined = args
    .join("\0")
    .replace(/(-[df])\0/g, "$1")
    .split("\0");
  const delimiter = joined.find((arg) => /^-d.$/.test(arg))?.[2];
  const field = Number(joined.find((arg) => /^-f[1-9]\d*$/.test(arg))?.slice(2));
  if (joined.length !== 2 || !delimiter || !field) return undefined;
  return (input) => primary(`sh.field(${input.code}, ${quote(delimiter)}, ${field})`);
}

/** The filter that a command is, given its name and its arguments. */
export function filterOf(name: string, args: readonly string[]): Filter | undefined {
  if (name === "sed" || name === "$SED") return sed(args);
  if (name === "tr") return tr(args);
  if (name === "cut") return cut(args);
  if (name === "head" && /^-(n ?)?1$/.test(args.join(" "))) return firstLine;
  if (args.length > 0) return undefined;
  if (name === "$as_tr_sh") return (input) => primary(`sh.variableName(${input.code})`);
  return name === "$as_tr_cpp" ? (input) => primary(`sh.macroName(${input.code})`) : undefined;
}

/** The regular expression of a `grep` with no file, and whether it is told to print nothing. */
export function grepOf(name: string, args: readonly string[]): { regex: string; isQuiet: boolean } | undefined {
  if (!/^(e?grep|\$E?GREP)$/.test(name)) return undefined;
  const flags = args
    .slice(0, -1)
    .filter((arg) => arg !== "--" && arg !== "-e")
    .join(" ");
  const wanted = args.at(-1) ?? "";
  if (!/^(-[qsiE]+ ?)*$/.test(flags) || (wanted.startsWith("-") && !/^(--|-e)$/.test(args.at(-2) ?? "")))
    return undefined;
  const regex = convertRegex(wanted, /^\$?e/i.test(name) || flags.includes("E"));
  return regex && { regex: `/${regex.source}/m${flags.includes("i") ? "i" : ""}`, isQuiet: flags.includes("q") };
}
