// Puts notes into configure.ac before m4 reads it: its `dnl` comments and blank lines, which m4 would drop, and where
// each call of a macro begins and ends. A note goes only where the text is shell code (outside all macros, or in an
// argument that is known to be an action), so no macro behaves differently for it.
import { MACROS } from "../macros/index.ts";
import { afterQuote } from "./m4-files.ts";
import { noteMark, type Unplaced } from "./marks.ts";

/** The actions of the macros that expand as they are, by the number of the argument. */
const ACTIONS: Readonly<Record<string, (number: number) => boolean>> = {
  AS_IF: (number) => number > 1,
  AS_CASE: (number) => number > 1 && number % 2 === 1,
  AC_RUN_IFELSE: (number) => number > 1,
  AC_TRY_RUN: (number) => number > 1,
  AC_TRY_COMPILE: (number) => number > 2,
  AC_TRY_LINK: (number) => number > 2,
};

const DEFINER = /^(A[CU]_DEFUN(_ONCE)?|m4_defun|(m4_)?define)$/;
const MACRO_NAME = /^(_?[A-Za-z]\w*_[A-Z]\w*|m4_\w+|define|ifelse|ifdef|pushdef|popdef|builtin)$/;
const TOKEN = /\w+|#.*|\n[ \t]*(?=\n)|[^\w#[(),\n]+|[\s\S]/y;

export interface Annotated {
  text: string;
  notes: Unplaced[];
  /** The comments that open the file. */
  heading: string[];
  /** The comments above each definition, by the macro's name. */
  documents: Map<string, string[]>;
}

function tokenAt(text: string, index: number): string {
  if (text[index] === "[") return text.slice(index, afterQuote(text, index));
  TOKEN.lastIndex = index;
  const token = TOKEN.exec(text)?.[0] ?? "";
  const lineEnd = text.indexOf("\n", index);
  return token === "dnl" ? text.slice(index, lineEnd < 0 ? undefined : lineEnd + 1) : token;
}

/** The arguments of the call whose `(` is at `start`, as they are written; undefined if it never ends. */
function argumentsAt(text: string, start: number): string[] | undefined {
  const args = [""];
  for (let index = start + 1, depth = 0; index < text.length; ) {
    const token = tokenAt(text, index);
    index += token.length;
    if (token === ")" && depth === 0) return args;
    depth += Number(token === "(") - Number(token === ")");
    if (token === "," && depth === 0) args.push("");
    else args[args.length - 1] += token;
  }
  return undefined;
}

export function annotate(source: string, definitions: ReadonlyMap<string, string>): Annotated {
  const result: Annotated = { text: "", notes: [], heading: [], documents: new Map() };
  const mark = (note: Unplaced): string => noteMark(result.notes, note);
  const action = (arg: string, depth: number): string => {
    const start = arg.search(/\S/);
    const end = arg[start] === "[" ? afterQuote(arg, start) : undefined;
    if (end === undefined || arg.slice(end).trim() !== "" || !/\w/.test(arg.replace(/\bdnl\b.*/g, ""))) return arg;
    return `${arg.slice(0, start + 1)}${code(arg.slice(start + 1, end - 1), depth + 1)}${arg.slice(end - 1)}`;
  };
  const code = (text: string, depth: number): string => {
    let written = "";
    let comments: Unplaced[] = [];
    for (let index = 0; index < text.length && depth < 100; ) {
      let token = tokenAt(text, index);
      // Where other quotes are in force, nothing is looked at.
      if (/^(m4_)?changequote$/.test(token))
        token = /^[\s\S]*?changequote\(\[, ?\]\)|^[\s\S]*/.exec(text.slice(index))?.[0] ?? token;
      const startsLine = /(^|\n|\bdnl\b.*\n)[ \t]*$/.test(text.slice(Math.max(0, index - 200), index));
      index += token.length;
      const comment = /^dnl\b/.test(token)
        ? token
            .slice(3)
            .replace(/^[ \t]#*[ \t]?|^[ \t]/, "")
            .trimEnd()
        : undefined;
      if (comment ? /\w/.test(comment) : /^\n[ \t]*$/.test(token) && text[index] === "\n") {
        const note = { comment: comment ?? "" };
        comments = comment ? [...comments, note] : [];
        written += comment ? mark(note) + token : token + mark(note);
        continue;
      }
      const isMacro = MACRO_NAME.test(token) || definitions.has(token);
      const args = isMacro && text[index] === "(" ? argumentsAt(text, index) : undefined;
      if (args) index += args.join(",").length + 2;
      if (DEFINER.test(token)) {
        const lines = comments.map((note) => ("comment" in note ? note.comment : ""));
        result.documents.set(args?.[0]?.replace(/\W/g, "") ?? "", lines);
        for (const note of comments) Object.assign(note, { comment: "" });
      }
      if (/\S/.test(token) && comment === undefined) comments = [];
      const isAction = ACTIONS[token] ?? ((number: number) => MACROS[token]?.actions?.includes(number));
      const call =
        token + (args ? `(${args.map((arg, at) => (isAction(at + 1) ? action(arg, depth) : arg)).join(",")})` : "");
      const standsAlone = isMacro && startsLine && /^[ \t]*($|\n|dnl\b|#)/.test(text.slice(index, index + 80));
      const isOwnCode =
        standsAlone &&
        !MACROS[token] &&
        !DEFINER.test(token) &&
        !/^(m4|AS|AH)_|^AC_(INIT|TRY|RUN|DEFINE|SUBST|CHECK|LANG)/.test(token);
      written += isOwnCode ? mark({ begins: token }) + call + mark({ ends: token }) : call;
    }
    return depth < 100 ? written : text;
  };
  result.text = code(source, 0);
  const opening = /^(?:[ \t]*(?:(?:dnl\b|#).*)?\n)*/.exec(source)?.[0] ?? "";
  result.heading = opening
    .split("\n")
    .map((line) => line.replace(/^\s*(dnl\b|#+) ?/, "").trimEnd())
    .filter((line) => /\w/.test(line) && !/-\*-|Process this file/.test(line));
  return result;
}
