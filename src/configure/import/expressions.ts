// Shell words and tests as TypeScript expressions. Each function gives undefined for what it cannot say exactly.
import { CALL_MARK } from "./m4.ts";
import type { Token } from "./shell-tokens.ts";

/** A piece of a shell word: text, or a variable's value. */
export type Part = string | { variable: string };

/** The expression for a variable's value; undefined if the value is not known. */
export type Lookup = (variable: string) => string | undefined;

export function literal(text: string): string {
  if (!text.includes("\n")) {
    return JSON.stringify(text).replace(/[\u2028\u2029]/g, (separator) => `\\u${separator.charCodeAt(0).toString(16)}`);
  }
  return `\`${escapeForTemplate(text)}\``;
}

function escapeForTemplate(text: string): string {
  return text.replace(/[\\`]|\$(?=\{)/g, "\\$&");
}

export function list(words: readonly string[]): string {
  return `[${words.map(literal).join(", ")}]`;
}

/** An array of expressions, over several lines if it is long. */
export function wrapped(items: readonly string[]): string {
  if (items.join(", ").length < 70) return `[${items.join(", ")}]`;
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + item.length < 110) lines[lines.length - 1] = `${last} ${item},`;
    else lines.push(`      ${item},`);
  }
  return `[\n${lines.join("\n")}\n    ]`;
}

/** Takes a word apart. With `quotesAreText` it is read as a here-document is. */
export function partsOf(word: string, { quotesAreText = false } = {}): Part[] | undefined {
  const parts: Part[] = [];
  const add = (text: string): void => {
    const last = parts.at(-1);
    if (typeof last === "string") parts[parts.length - 1] = last + text;
    else if (text !== "") parts.push(text);
  };
  const piece = /\$\{([A-Za-z_]\w*)\}|\$([A-Za-z_]\w*)|\\([\s\S])|[\s\S]/g;
  let quote = quotesAreText ? '"' : "";
  for (let found = piece.exec(word); found; found = piece.exec(word)) {
    const [whole, braced, bare, escaped] = found;
    const variable = braced ?? bare;
    if (whole === CALL_MARK) return undefined;
    if (quote === "'" && whole !== "'") {
      add(whole[0] ?? "");
      piece.lastIndex = found.index + 1;
    } else if (variable) parts.push({ variable });
    else if (escaped)
      add(escaped === "\n" ? "" : quote && !(quotesAreText ? /[$`\\]/ : /[$`\\"]/).test(escaped) ? whole : escaped);
    else if (whole === "`" || (whole === "$" && /[\d({@*#?$!-]/.test(word[piece.lastIndex] ?? ""))) return undefined;
    else if (!quotesAreText && (quote ? whole === quote : /['"]/.test(whole))) quote = quote ? "" : whole;
    else add(whole);
  }
  return quote && !quotesAreText ? undefined : parts;
}

/** The text of parts that hold no variable. */
export function constantOf(parts: readonly Part[] | undefined): string | undefined {
  return parts?.every((part) => typeof part === "string") ? parts.join("") : undefined;
}

export function expressionOf(parts: readonly Part[] | undefined, lookup: Lookup): string | undefined {
  const constant = constantOf(parts);
  if (!parts || constant !== undefined) return constant === undefined ? undefined : literal(constant);
  const values = parts.map((part) => (typeof part === "string" ? "" : lookup(part.variable)));
  if (values.includes(undefined)) return undefined;
  if (parts.length === 1) return values[0];
  return `\`${parts.map((part, index) => (typeof part === "string" ? escapeForTemplate(part) : `\${${values[index]}}`)).join("")}\``;
}

const NUMERIC: Record<string, string> = {
  "-eq": "===",
  "-ne": "!==",
  "-lt": "<",
  "-le": "<=",
  "-gt": ">",
  "-ge": ">=",
};

/** Drops the `x` that scripts put before both sides of a comparison. */
function withoutPadding(sides: (Part[] | undefined)[]): (Part[] | undefined)[] {
  const firsts = sides.map((side) => (typeof side?.[0] === "string" ? side[0][0] : undefined));
  if (!/^[xX]$/.test(firsts[0] ?? "") || firsts.some((first) => first !== firsts[0])) return sides;
  return sides.map((side) => [String(side?.[0]).slice(1), ...(side ?? []).slice(1)].filter((part) => part !== ""));
}

function comparison(words: readonly string[], lookup: Lookup): string | undefined {
  const [first = "", second = "", third = ""] = words;
  if (first === "!" && words.length > 1 && words.length < 5) {
    const inner = comparison(words.slice(1), lookup);
    return inner && `!(${inner})`;
  }
  if (words.length === 1) return comparison([first, "!=", '""'], lookup);
  if (words.length === 2 && /^-[zn]$/.test(first))
    return comparison([second, first === "-z" ? "=" : "!=", '""'], lookup);
  const sides = withoutPadding([partsOf(first), partsOf(third)]);
  const [left, right] = sides.map((side) => expressionOf(side, lookup));
  if (words.length !== 3 || left === undefined || right === undefined) return undefined;
  if (Object.hasOwn(NUMERIC, second)) return `Number(${left}) ${NUMERIC[second]} Number(${right})`;
  if (!/^(==?|!=)$/.test(second)) return undefined;
  if (sides.every((side) => constantOf(side) !== undefined)) return String((left === right) === (second !== "!="));
  return `${left} ${second === "!=" ? "!==" : "==="} ${right}`;
}

/** The condition of an `if` that is made of `test` commands. */
export function conditionOf(tokens: readonly Token[], lookup: Lookup): string | undefined {
  const words = tokens.map(({ text }) => text).filter((text) => text !== "\n");
  if (words.at(-1) === ";") words.pop();
  const joiners = words.filter((word) => /^(&&|\|\||-a|-o)$/.test(word));
  // The shell's && and || have the same precedence, and JavaScript's do not.
  if (new Set(joiners).size > 1) return undefined;
  const groups = words
    .join("\n\n")
    .split(/\n\n(?:&&|\|\||-a|-o)\n\n/)
    .map((group) => group.split("\n\n"));
  const tests = groups.map((group, index) => {
    if (group.length === 1 && /^(true|false|:)$/.test(group[0] ?? "")) return String(group[0] !== "false");
    const isNegated = group[0] === "!" && joiners[0]?.startsWith("-") !== true;
    const [command, ...rest] = isNegated ? group.slice(1) : group;
    const continues = index > 0 && joiners[0]?.startsWith("-");
    if (!continues && command !== "test" && command !== "[") return undefined;
    const operands = (continues ? group : rest).filter((word, place, all) => word !== "]" || place < all.length - 1);
    return comparison(isNegated ? ["!", ...operands] : operands, lookup);
  });
  return tests.includes(undefined) ? undefined : tests.join(/^(&&|-a)$/.test(joiners[0] ?? "") ? " && " : " || ");
}

/** The condition of one arm of a `case`. */
export function matchOf(subject: string, patterns: readonly string[], lookup: Lookup): string | undefined {
  // A wildcard in quotes is no wildcard.
  if (patterns.some((pattern) => /['"\\]/.test(pattern) && /["'].*[*?[].*["']|\\[*?[]/.test(pattern))) return undefined;
  const [parts, ...rest] = withoutPadding([subject, ...patterns].map((word) => partsOf(word)));
  const value = expressionOf(parts, lookup);
  const globs = rest.map(constantOf);
  if (value === undefined || globs.length === 0 || globs.includes(undefined)) return undefined;
  const texts = globs.map(String);
  if (!texts.some((glob) => /[*?[]/.test(glob)))
    return texts.length === 1 ? `${value} === ${literal(texts[0] ?? "")}` : `${list(texts)}.includes(${value})`;
  const translate = (piece: string): string =>
    piece === "*" ? ".*" : piece === "?" ? "." : piece.length > 1 ? piece.replace(/^\[!/, "[^") : `\\${piece}`;
  const alternatives = texts.map((glob) => `^${glob.replace(/\[!?[\w.-]+\]|[*?.+^${}()|[\]\\/]/g, translate)}$`);
  const source = alternatives.map((each) => each.replace(/^\^\.\*(?!\$$)|(?<!^\^|\\)\.\*\$$/g, "")).join("|");
  try {
    return texts.some((glob) => /\[(?!!?[\w.-]+\])|\n/.test(glob)) ? undefined : `${new RegExp(source)}.test(${value})`;
  } catch {
    return undefined;
  }
}
