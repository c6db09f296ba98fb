// TypeScript as the translator builds it: expressions that know how tightly they bind, and nested lines.

export interface Expression {
  code: string;
  /** How tightly it binds, from `LEVEL`. */
  level: number;
  /** Its value, if that is a constant string. */
  literal?: string;
  /** The pieces of a string that is put together: constant text, and expressions. */
  pieces?: readonly (string | Expression)[];
  /** The opposite, where a condition has one that reads better than `!`. */
  negated?: Expression;
  /** For `&&` and `||`: the operands, so that a long condition can be broken between them. */
  operands?: readonly Expression[];
}

export const LEVEL = { choice: 2, or: 3, and: 4, equality: 8, order: 9, sum: 11, product: 12, unary: 14, primary: 20 };

/** A line, or lines that are indented one step further. A line may itself have line breaks. */
export type Code = string | readonly Code[];

/** In a line, a break inside a string's text, after which nothing may be indented. */
export const EXACT_BREAK = "\0";
export const WIDTH = 100;

export const TRUE: Expression = primary("true");
export const FALSE: Expression = primary("false");

export function primary(code: string): Expression {
  return { code, level: LEVEL.primary };
}

export function awaited(code: string): Expression {
  return { code: `await ${code}`, level: LEVEL.unary };
}

/** The code, in parentheses if it binds less tightly than `level`. */
export function atLevel({ code, level }: Expression, wanted: number): string {
  return level < wanted ? `(${code})` : code;
}

export function method(object: Expression, name: string, ...args: string[]): Expression {
  return primary(`${atLevel(object, LEVEL.primary)}.${name}(${args.join(", ")})`);
}

function escapeControls(text: string): string {
  return text.replace(
    /[\x00-\x08\x0b-\x1f\x7f\u2028\u2029\ufeff]/g,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function quote(text: string): string {
  const mark = text.includes('"') && !text.includes("'") ? "'" : '"';
  const inside = text
    .replace(mark === '"' ? /["\\]/g : /\\/g, "\\$&")
    .replaceAll("\n", "\\n")
    .replaceAll("\t", "\\t");
  return mark + escapeControls(inside) + mark;
}

/** Text as it stands in a template literal. */
export function templateText(text: string, lineBreak: string): string {
  return escapeControls(text.replace(/[\\`]|\$(?=\{)/g, "\\$&")).replaceAll("\n", lineBreak);
}

export function constant(text: string): Expression {
  return concatenation([text]);
}

/** A string made of pieces. `lineBreak` is how a break in a long text is written. */
export function concatenation(given: readonly (string | Expression)[], lineBreak = EXACT_BREAK): Expression {
  const pieces: (string | Expression)[] = [];
  for (const piece of given.flatMap((each) => (typeof each === "string" ? each : (each.pieces ?? each)))) {
    const last = pieces.at(-1);
    if (typeof piece === "string" && typeof last === "string") pieces[pieces.length - 1] = last + piece;
    else if (piece !== "") pieces.push(piece);
  }
  const [first = ""] = pieces;
  const texts = pieces.filter((piece) => typeof piece === "string").join("");
  const isLong = texts.trim().includes("\n") && texts.length > 60;
  if (pieces.length <= 1 && typeof first !== "string") return first;
  const literal = pieces.length <= 1 ? { literal: texts } : {};
  if (pieces.length <= 1 && !isLong) return { ...primary(quote(texts)), ...literal, pieces };
  const inside = pieces.map((piece) =>
    typeof piece === "string" ? templateText(piece, isLong ? lineBreak : "\\n") : `\${${piece.code}}`,
  );
  return { ...primary(`\`${inside.join("")}\``), ...literal, pieces };
}

export function not(expression: Expression): Expression {
  if (expression === TRUE) return FALSE;
  if (expression === FALSE) return TRUE;
  const plain = {
    code: `!${atLevel(expression, expression.code.startsWith("await") ? LEVEL.primary : LEVEL.unary)}`,
    level: LEVEL.unary,
  };
  return { ...(expression.negated ?? plain), negated: expression };
}

export function equal(left: Expression, right: Expression): Expression {
  if (left.literal !== undefined && right.literal !== undefined) return left.literal === right.literal ? TRUE : FALSE;
  const [first, second] = (left.literal === undefined ? [left, right] : [right, left]).map((side) =>
    // The type of a choice between constants would rule out a comparison with any other.
    side.code.includes(" ? ") && side.level < LEVEL.primary ? `String(${side.code})` : atLevel(side, LEVEL.primary),
  );
  const level = LEVEL.equality;
  return { code: `${first} === ${second}`, level, negated: { code: `${first} !== ${second}`, level } };
}

function logical(operator: "&&" | "||", all: readonly Expression[]): Expression {
  const [neutral, decisive, level] = operator === "&&" ? [TRUE, FALSE, LEVEL.and] : [FALSE, TRUE, LEVEL.or];
  const flat = all
    .flatMap((each) => (each.level === level && each.operands) || each)
    .filter((each) => each !== neutral);
  const operands = flat.slice(0, flat.includes(decisive) ? flat.indexOf(decisive) + 1 : undefined);
  if (operands.length <= 1) return operands[0] ?? neutral;
  const codes = operands.map((each) => atLevel(each, each.code.startsWith("await") ? LEVEL.primary : LEVEL.and + 1));
  const isLong = codes.join(" && ").length > WIDTH;
  return { code: codes.join(isLong ? ` ${operator}\n  ` : ` ${operator} `), level, operands };
}

export function and(...all: Expression[]): Expression {
  // A variable that has some value is set.
  const isImplied = ({ code }: Expression, index: number): boolean => {
    const name = /^"(\w+)" in v$/.exec(code)?.[1];
    const next = all[index + 1];
    return (
      name !== undefined &&
      new RegExp(`^v\\.${name} (=== "[^"]+"|!== "")$`).test(
        (next?.level === LEVEL.and ? next.operands?.[0] : next)?.code ?? "",
      )
    );
  };
  return logical(
    "&&",
    all.filter((each, index) => !isImplied(each, index)),
  );
}

export function or(...all: Expression[]): Expression {
  return logical("||", all);
}

export function choice(test: Expression, yes: Expression, no: Expression): Expression {
  if (test === TRUE || test === FALSE) return test === TRUE ? yes : no;
  const [first, second, third] = [test, yes, no].map((each) =>
    atLevel(each, each.code.startsWith("await") ? LEVEL.primary : LEVEL.or),
  );
  return { code: `${first} ? ${second} : ${third}`, level: LEVEL.choice };
}

/** Items between commas: on one line if they fit, else filling several. */
export function commaList(open: string, items: readonly string[], close: string): string {
  if (items.join(", ").length <= WIDTH - 20) return open + items.join(", ") + close;
  const lines = [""];
  for (const item of items) {
    if (lines.at(-1) && `${lines.at(-1)} ${item}`.length > WIDTH) lines.push("");
    lines[lines.length - 1] += ` ${item},`;
  }
  return `${open}\n${lines.map((line) => ` ${line}`).join("\n")}\n${close}`;
}

export function propertyKey(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : quote(name);
}

export function isComment(code: Code): boolean {
  return typeof code === "string" && (code === "" || code.startsWith("//"));
}

/** `head { body }`, or `head body` where that is one short statement. */
export function block(head: string, body: readonly Code[]): Code[] {
  const [only, ...rest] = body;
  const fits = typeof only === "string" && rest.length === 0 && `${head} ${only}`.length <= WIDTH;
  return fits && !/^(if|for|while|const|\/\/)|[\n\0]/.test(only) && !head.includes("\n")
    ? [`${head} ${only}`]
    : [`${head} {`, body, "}"];
}

export function render(lines: readonly Code[], indent = ""): string {
  return lines
    .map((line) =>
      typeof line === "string" ? line.replace(/(^|\n)(?=[^\n])/g, `$1${indent}`) : render(trimmed(line), `${indent}  `),
    )
    .filter((text, index) => text !== "" || (lines[index] === "" && lines[index - 1] !== ""))
    .join("\n");
}

function trimmed(lines: readonly Code[]): readonly Code[] {
  return lines.slice(
    Math.max(
      0,
      lines.findIndex((line) => line !== ""),
    ),
    lines.findLastIndex((line) => line !== "") + 1,
  );
}

/** An async arrow function with this body. */
export function asyncFunction(body: readonly Code[]): string {
  return `async () => {\n${render([body])}\n}`;
}
