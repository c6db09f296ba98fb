// POSIX regular expressions as JavaScript's, for one line of text.
//
// POSIX takes the longest match and JavaScript the first that it finds. For whether there is a match, that makes no
// difference. For what is matched, the two agree as long as there is no alternation and only single characters repeat.
import { readBracket } from "../../support/patterns.ts";

export interface Regex {
  source: string;
  /** It matches the same text as POSIX's would. */
  isExact: boolean;
  groups: number;
}

type Kind = "start" | "character" | "group" | "repeat";

export function convertRegex(posix: string, extended: boolean): Regex | undefined {
  const result: Regex = { source: "", isExact: true, groups: 0 };
  let last: Kind = "start";
  for (let index = 0; index < posix.length; ) {
    const bracket = posix[index] === "[" ? readBracket(posix, index, "regex") : undefined;
    const [token = ""] =
      (extended ? /^(\{\d*,?\d*\}|\\?[\s\S])/ : /^(\\\{\d*,?\d*\\\}|\\?[\s\S])/).exec(posix.slice(index)) ?? [];
    index = bracket?.end ?? index + token.length;
    // In a basic expression these are operators with a backslash, and in an extended one without.
    const operator = extended
      ? token
      : /^\\[(){|+?]/.test(token)
        ? token.replaceAll("\\", "")
        : /^[*.^$]$/.test(token)
          ? token
          : "";
    const isAtEnd = extended || /^($|\\[)|])/.test(posix.slice(index));
    let [piece, kind]: [string, Kind] = [operator, "character"];
    if (bracket) piece = bracket.source;
    else if (/^([*+?]|\{\d+,?\d*\})$/.test(operator) && last !== "start") {
      if (last === "repeat") return undefined;
      if (last === "group") result.isExact = false;
      kind = "repeat";
    } else if (operator === "(" || operator === "|" || (operator === "^" && (extended || last === "start"))) {
      if (operator === "(") result.groups++;
      if (operator === "|") result.isExact = false;
      kind = "start";
    } else if (operator === ")") kind = "group";
    else if (operator !== "." && !(operator === "$" && isAtEnd)) {
      if (token === "[" || /^\\[\w<>`'{]|^\\$|\n/.test(token) || token.length > 2) return undefined;
      piece = token
        .slice(-1)
        .replace(/[\\^$.*+?()[\]{}|/]/, "\\$&")
        .replace("\t", "\\t");
    }
    result.source += piece;
    last = kind;
  }
  try {
    return result.source !== "" && new RegExp(result.source) ? result : undefined;
  } catch {
    return undefined;
  }
}
