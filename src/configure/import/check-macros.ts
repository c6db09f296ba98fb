// The AC_CHECK_* family, and the macros that build a program of the project's own.
import { DEFAULT_INCLUDES } from "../checks/c-text.ts";
import { macroFor, presetName } from "../checks/check.ts";
import { list, literal, wrapped } from "./expressions.ts";
import type { Call, Passage } from "./m4.ts";
import {
  CannotCarry,
  fixed,
  isEmptyAction,
  optionsText,
  required,
  type Scene,
  type Translator,
  withActions,
  wordsIn,
} from "./macro.ts";

const DEFAULTS_MARK = "/* default includes */";

const DEFAULTS_TEXT = [
  "#include <stddef.h>",
  ...DEFAULT_INCLUDES.map((name) => `#ifdef ${macroFor({}, "HAVE_", name)}\n#include <${name}>\n#endif`),
].join("\n");

/** An argument that is C, with the macros that may stand in it expanded. */
function cText(scene: Scene, passage: Passage | undefined): string {
  const expand = ({ name, args }: Call): string | undefined => {
    if (name === "AC_INCLUDES_DEFAULT")
      return isEmptyAction(args[0]) ? `${DEFAULTS_MARK}\n` : `${cText(scene, args[0])}\n`;
    if (name === "AC_LANG_SOURCE") return cText(scene, args[0]);
    if (name === "AC_LANG_DEFINES_PROVIDED") return "";
    return name === "AC_LANG_PROGRAM" ? programText(scene, args[0], args[1]) : undefined;
  };
  // It goes through a here-document, where a backslash guards a backslash.
  return fixed(required(scene.m4.plain(passage, expand), "its program is made by another macro")).replaceAll(
    "\\\\",
    "\\",
  );
}

/** Keeps an argument's brackets, unless it is itself a call such as AC_INCLUDES_DEFAULT. */
function quoted(passage: Passage): Passage {
  return /^\s*AC_/.test(passage.text) ? passage : { ...passage, text: `[${passage.text}]` };
}

function programText(scene: Scene, top: Passage | undefined, body: Passage | undefined): string {
  return `${cText(scene, top)}\nint main(void) {\n${cText(scene, body).replace(/(?<![;}])$/, "\n;")}\nreturn 0;\n}`.trim();
}

/** Autoconf's includes replace the defaults, while `includes` adds to them. */
function includesOption(scene: Scene, index: number): { includes?: string | undefined; prologue?: string } {
  const text = cText(scene, scene.call.args[index]);
  if (text === "") return {};
  const lines = text
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  const headers = lines.slice(1).map((line) => /^#\s*include\s*<(.+)>$/.exec(line)?.[1]);
  if (lines[0] === DEFAULTS_MARK && !headers.includes(undefined))
    return { includes: headers.length > 0 ? list(headers.map(String)) : undefined };
  return { prologue: literal(text === "-" ? "" : lines.join("\n").replace(DEFAULTS_MARK, DEFAULTS_TEXT)) };
}

function splitOnCommas(text: string): string[] {
  return (text.match(/(?:\([^)]*\)|[^,])+/g) ?? []).map((item) => item.replace(/\s+/g, " ").trim()).filter(Boolean);
}

interface Family {
  method: string;
  prefix: string;
  split: (text: string) => string[];
  takesIncludes: boolean;
  /** The shell variable that holds the name while an action runs. */
  loopVariable?: string;
}

/** A list that a shell variable holds is read from that variable, if its value is known. */
function namesOf({ draft }: Scene, words: readonly string[]): { names: string[]; expression: string } {
  const names: string[] = [];
  const items = words.map((word) => {
    const variable = /^\$\{?(\w+)\}?$/.exec(word)?.[1];
    names.push(...(variable === undefined ? [fixed(word)] : draft.possibleWords(variable)));
    if (variable === undefined) return literal(word);
    return `...${required(draft.lookup(variable), `its list is in the shell variable ${word}`)}.split(/\\s+/).filter(Boolean)`;
  });
  const [only = ""] = items;
  return { names, expression: items.length === 1 && only.startsWith("...") ? only.slice(3) : wrapped(items) };
}

function family({ method, prefix, split, takesIncludes, loopVariable }: Family, defines: boolean): Translator {
  return (scene) => {
    const { draft, call, arg } = scene;
    const words = defines ? split(arg(0)) : [arg(0)];
    const options = optionsText(
      { ...(takesIncludes ? includesOption(scene, 3) : {}), define: defines ? undefined : "false" },
      draft,
    );
    const { names, expression } = namesOf(scene, words);
    if (words.length === 0 || words[0] === "") throw new CannotCarry("it names nothing");
    for (const name of defines ? names : []) draft.macros.add(macroFor({}, prefix, name.replace(/\s*\(.*/, "")) ?? "");
    const answers = { function: "func", replaceFunction: "func", declaration: "have_decl" }[method] ?? method;
    for (const name of names) draft.assigned(presetName(answers, name.replace(/\s*\(.*/, "")));
    const [, found, missing] = call.args;
    const usesLoop = [found, missing].some((action) => action && /\bbreak\b|\$\{?ac_(func|header)\b/.test(action.text));
    if (words.length === 1 && words[0] === names[0] && !usesLoop)
      return withActions(scene, `c.${method}(${literal(names[0] ?? "")}${options})`, found, missing);
    draft.code(`for (const name of ${expression}) {`);
    for (const alias of [loopVariable ?? "", "break"]) draft.aliases.set(alias, "name");
    draft.indented(() => withActions(scene, `c.${method}(name${options})`, found, missing));
    for (const alias of [loopVariable ?? "", "break"]) draft.aliases.delete(alias);
    draft.code("}");
  };
}

const HEADERS: Family = {
  method: "header",
  prefix: "HAVE_",
  split: wordsIn,
  takesIncludes: true,
  loopVariable: "ac_header",
};
const FUNCTIONS: Family = {
  method: "function",
  prefix: "HAVE_",
  split: wordsIn,
  takesIncludes: false,
  loopVariable: "ac_func",
};
const DECLARATIONS: Family = { method: "declaration", prefix: "HAVE_DECL_", split: splitOnCommas, takesIncludes: true };
const TYPES: Family = { method: "type", prefix: "HAVE_", split: splitOnCommas, takesIncludes: true };
const MEMBERS: Family = { method: "member", prefix: "HAVE_", split: splitOnCommas, takesIncludes: true };

function measurement(method: string, includesAt: number): Translator {
  return (scene) => {
    const type = fixed(scene.arg(0));
    scene.draft.code(`c.${method}(${literal(type)}${optionsText(includesOption(scene, includesAt), scene.draft)});`);
    scene.draft.assigned(presetName(method, type));
    scene.draft.macros.add(macroFor({}, `${method.toUpperCase()}_`, type) ?? "");
  };
}

function otherLibraries({ arg }: Scene, index: number): string[] {
  return wordsIn(fixed(arg(index)));
}

function source(method: "compiles" | "links" | "runs", hasBody: boolean): Translator {
  return (scene) => {
    const { draft, call, block } = scene;
    const [found, missing, whenCross] = call.args.slice(hasBody ? 2 : 1);
    // The old AC_TRY_ forms quote their program once more by themselves.
    const [top, body] = call.args.map((each) => (call.name.startsWith("AC_TRY_") ? quoted(each) : each));
    const text = hasBody ? programText(scene, top, body) : cText(scene, top);
    if (text === "") throw new CannotCarry("its program is written by shell code");
    const check = `c.${method}(${literal(text.replace(DEFAULTS_MARK, "").trim())}${optionsText({ includes: text.includes(DEFAULTS_MARK) ? "[]" : undefined }, draft)})`;
    if (method !== "runs" || !whenCross?.text.trim()) return withActions(scene, check, found, missing);
    draft.code("if (c.crossCompiling) {");
    draft.indented(() => block(whenCross));
    draft.code("} else {");
    draft.indented(() => withActions(scene, check, found, missing));
    draft.code("}");
  };
}

export const CHECK_MACROS: Readonly<Record<string, Translator>> = {
  AC_CHECK_HEADER: family(HEADERS, false),
  AC_CHECK_HEADERS: family(HEADERS, true),
  AC_CHECK_HEADERS_ONCE: family(HEADERS, true),
  AC_HAVE_HEADERS: family(HEADERS, true),
  AC_CHECK_FUNC: family(FUNCTIONS, false),
  AC_CHECK_FUNCS: family(FUNCTIONS, true),
  AC_CHECK_FUNCS_ONCE: family(FUNCTIONS, true),
  AC_HAVE_FUNCS: family(FUNCTIONS, true),
  AC_REPLACE_FUNCS: family({ ...FUNCTIONS, method: "replaceFunction" }, true),
  AC_CHECK_DECL: family(DECLARATIONS, false),
  AC_CHECK_DECLS: family(DECLARATIONS, true),
  AC_CHECK_DECLS_ONCE: family(DECLARATIONS, true),
  AC_CHECK_TYPES: family(TYPES, true),
  AC_CHECK_MEMBER: family(MEMBERS, false),
  AC_CHECK_MEMBERS: family(MEMBERS, true),
  AC_CHECK_SIZEOF: measurement("sizeof", 2),
  AC_CHECK_ALIGNOF: measurement("alignof", 1),
  AC_CHECK_TYPE(scene) {
    // In its old form, the second argument is the type to use instead.
    const { call, arg, draft } = scene;
    const isOld =
      call.args.length === 2 &&
      /^(_Bool|bool|char|double|float|int|long|short|(un)?signed|\w+_t)\b[\w *]*$/.test(
        call.args[1]?.text.trim() ?? "",
      );
    if (!isOld) return family(TYPES, false)(scene);
    draft.code(`c.type(${literal(fixed(arg(0)))}, { define: false, fallback: ${literal(arg(1))} });`);
    draft.macros.add(arg(0));
  },
  AC_CHECK_LIB(scene) {
    const { call, arg, draft } = scene;
    const [name, symbol, others] = [fixed(arg(0)), literal(fixed(arg(1)) || "main"), otherLibraries(scene, 4)];
    const [, , found, missing] = call.args;
    // An action for "found" takes the place of the macro and of the change to LIBS.
    if (found?.text.trim()) {
      return withActions(
        scene,
        `c.function(${symbol}${optionsText({ libs: list([`-l${name}`, ...others]), define: "false" }, draft)})`,
        found,
        missing,
      );
    }
    draft.assigned(presetName("lib", `${name}_${arg(1)}`));
    draft.macros.add(macroFor({}, "HAVE_LIB", name) ?? "");
    withActions(
      scene,
      `c.library(${literal(name)}, ${symbol}${optionsText({ libs: others.length > 0 ? list(others) : undefined }, draft)})`,
      found,
      missing,
    );
  },
  AC_SEARCH_LIBS(scene) {
    const { call, arg, draft } = scene;
    draft.assigned(presetName("search", arg(0)));
    const others = otherLibraries(scene, 4);
    const options = optionsText({ libs: others.length > 0 ? list(others) : undefined }, draft);
    withActions(
      scene,
      `c.searchLibraries(${literal(fixed(arg(0)))}, ${list(wordsIn(fixed(arg(1))))}${options})`,
      call.args[2],
      call.args[3],
    );
  },
  AC_COMPILE_IFELSE: source("compiles", false),
  AC_LINK_IFELSE: source("links", false),
  AC_RUN_IFELSE: source("runs", false),
  AC_TRY_COMPILE: source("compiles", true),
  AC_TRY_LINK: source("links", true),
  AC_TRY_RUN: source("runs", false),
};
