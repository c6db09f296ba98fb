// `if` in the form that a person would write: with `else if`, `&&` or `? :` where the branches allow.
import { and, block, type Code, choice, type Expression, FALSE, isComment, not, primary, TRUE, WIDTH } from "./code.ts";

/** Each `if` with no `else` that was written, by its text, so that the code around it can take it apart again. */
const plainIfs = new Map<string, { test: Expression; body: Code[] }>();
const LONGEST_REMEMBERED = 2000;

function plainIf(lines: readonly Code[]): { test: Expression; body: Code[] } | undefined {
  return lines.length <= 3 ? plainIfs.get(JSON.stringify(lines)) : undefined;
}

function written(test: Expression, body: Code[]): Code[] {
  const lines = block(`if (${test.code})`, body);
  const text = JSON.stringify(lines);
  if (text.length <= LONGEST_REMEMBERED) plainIfs.set(text, { test, body });
  return lines;
}

function assignmentIn(lines: readonly Code[]): [target?: string, value?: string] {
  const [, target, value] = (lines.length === 1 && /^(v\.\w+) = ([^?\n\0]*);$/.exec(String(lines[0]))) || [];
  return target && value ? [target, value] : [];
}

export function branching(test: Expression, yes: Code[], no: Code[]): Code[] {
  if (test === TRUE || test === FALSE) return test === TRUE ? yes : no;
  const [hasYes, hasNo] = [yes, no].map((lines) => !lines.every(isComment));
  if (!hasYes && !hasNo)
    return [...(/await |[^=!<>]= |sh\.read/.test(test.code) ? [`void (${test.code});`] : []), ...yes, ...no];
  if (!hasYes) return [...yes, ...branching(not(test), no, [])];
  if (!hasNo) {
    const inner = plainIf(yes);
    return [...(inner ? written(and(test, inner.test), inner.body) : written(test, yes)), ...no];
  }
  const [[target, first = ""], [other, second = ""]] = [assignmentIn(yes), assignmentIn(no)];
  if (target && target === other && !test.code.includes("\n") && `${target}${first}${second}`.length <= WIDTH / 2)
    return [`${target} = ${choice(test, primary(first), primary(second)).code};`];
  const decided = /^c\.conditional\(("\w+"), true\);$/.exec(yes.length === 1 ? String(yes[0]) : "")?.[1];
  if (decided && String(no) === `c.conditional(${decided}, false);`)
    return [`c.conditional(${decided}, ${test.code});`];
  const [head, ...rest] = no;
  const isChain =
    typeof head === "string" &&
    head.startsWith("if (") &&
    rest.every((line) => typeof line !== "string" || line.startsWith("}"));
  const last = plainIf(no);
  if (last) return [`if (${test.code}) {`, yes, `} else if (${last.test.code}) {`, last.body, "}"];
  if (isChain && rest.length > 0) return [`if (${test.code}) {`, yes, `} else ${head}`, ...rest];
  return [`if (${test.code}) {`, yes, "} else {", no, "}"];
}
