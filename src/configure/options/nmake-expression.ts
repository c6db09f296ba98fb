import { UserError } from "../../support/errors.ts";
import { statOf } from "../../support/files.ts";

type Value = number | string;
type Operator = (left: Value, right: Value) => boolean | number;

export const MAX_NESTING = 100;

/** Binary operators, the loosest first. */
const LEVELS: Record<string, Operator>[] = [
  { "||": (a, b) => Boolean(a || b) },
  { "&&": (a, b) => Boolean(a && b) },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<": (a, b) => a < b, ">": (a, b) => a > b, "<=": (a, b) => a <= b, ">=": (a, b) => a >= b },
  { "+": (a, b) => Number(a) + Number(b), "-": (a, b) => Number(a) - Number(b) },
];

const TOKEN = /"[^"]*"|(?:defined|exists?)\s*\([^)]*\)|\w+|&&|\|\||[=!<>]=|\S/gi;

/** Evaluates the condition of an nmake `!if`, whose macros are already expanded. It runs no commands. */
export function evaluateCondition(text: string, isDefined: (name: string) => boolean): boolean {
  const tokens = text.match(TOKEN) ?? [];
  let position = 0;
  const fail = (): never => {
    const found = tokens[position];
    throw new UserError(
      `cannot read the condition "${text.trim().slice(0, 80)}" at ${found ? `"${found}"` : "its end"}`,
      {
        next: 'Compare numbers or quoted strings, as in !if "$(NAME)" == "1". An unset $(NAME) is empty.',
      },
    );
  };

  const operand = (depth: number): Value => {
    if (depth > MAX_NESTING)
      throw new UserError(`the condition is nested more than ${MAX_NESTING} deep`, { next: "Simplify it." });
    const token = tokens[position] ?? "";
    const [, test, argument = ""] = /^(defined|exists?)\s*\(\s*"?(.*?)"?\s*\)$/i.exec(token) ?? [];
    if (!test && !/^(".*"|\d+|0x[\da-f]+|[!(-])$/i.test(token)) fail();
    position++;
    if (test) return Number(/^d/i.test(test) ? isDefined(argument) : Boolean(statOf(argument.replaceAll("\\", "/"))));
    if (token === "!") return Number(!operand(depth + 1));
    if (token === "-") return -operand(depth + 1);
    if (token !== "(") return token.startsWith('"') ? token.slice(1, -1) : Number(token);
    const inner = expression(0, depth + 1);
    if (tokens[position] !== ")") fail();
    position++;
    return inner;
  };

  const expression = (level: number, depth: number): Value => {
    const operators = LEVELS[level];
    if (!operators) return operand(depth);
    let left = expression(level + 1, depth);
    while (Object.hasOwn(operators, tokens[position] ?? "")) {
      left = Number(operators[tokens[position++] ?? ""]?.(left, expression(level + 1, depth)));
    }
    return left;
  };

  const result = expression(0, 0);
  if (position < tokens.length) fail();
  return Boolean(result);
}
