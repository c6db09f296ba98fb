// `if` in the form that a person would write: with `else if`, `&&` or `? :` where the branches allow.
import { and, block, type Code, choice, type Expression, FALSE, isComment, not, primary, TRUE, WIDTH } from "./code.ts";

/** An `if` on one line, where it is plain which `)` ends its test. */
const ONE_LINE = /^if \(((?:[^()"'`/]|"[^"\\]*"|\((?:[^()"'`/]|"[^"\\]*")*\))*)\) (.*;)$/;
const PLAIN = /^if \(([\s\S]*)\) \{$/;

/** The test and body of lines that are one `if` with no `else`. */
function plainIf(lines: readonly Code[]): { test: Expression; body: Code[] } | undefined {
  const [head, body, end] = lines;
  const [, short, statement] = (lines.length === 1 && ONE_LINE.exec(String(head))) || [];
  if (short && statement) return plainIf([`if (${short}) {`, [statement], "}"]);
  const code = lines.length === 3 && end === "}" && typeof head === "string" ? PLAIN.exec(head)?.[1] : undefined;
  // The test has become text, so it is taken only if it plainly binds as tightly as `&&`.
  if (code === undefined || !Array.isArray(body) || /\|\||\?|\n| = /.test(code)) return undefined;
  return { test: { code, level: code.startsWith("await") ? 14 : 5 }, body };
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
    return [
      ...(inner ? block(`if (${and(test, inner.test).code})`, inner.body) : block(`if (${test.code})`, yes)),
      ...no,
    ];
  }
  const [[target, first = ""], [other, second = ""]] = [assignmentIn(yes), assignmentIn(no)];
  if (target && target === other && `${target}${first}${second}`.length <= WIDTH / 2)
    return [`${target} = ${choice(test, primary(first), primary(second)).code};`];
  const decided = /^c\.conditional\(("\w+"), true\);$/.exec(yes.length === 1 ? String(yes[0]) : "")?.[1];
  if (decided && String(no) === `c.conditional(${decided}, false);`)
    return [`c.conditional(${decided}, ${test.code});`];
  const [head, ...rest] = no;
  const isChain =
    typeof head === "string" &&
    head.startsWith("if (") &&
    rest.every((line) => typeof line !== "string" || line.startsWith("}"));
  const [, inner, statement] = (isChain && rest.length === 0 && ONE_LINE.exec(head)) || [];
  if (statement) return [`if (${test.code}) {`, yes, `} else if (${inner}) {`, [statement], "}"];
  if (isChain && rest.length > 0) return [`if (${test.code}) {`, yes, `} else ${head}`, ...rest];
  return [`if (${test.code}) {`, yes, "} else {", no, "}"];
}
