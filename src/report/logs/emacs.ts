/**
 * Emacs's regular expressions, translated token by token. What differs from JavaScript is context: `^`, `$` and `*` are
 * operators only where they could be, and repetitions may be stacked. So the loop remembers where the last operand
 * started. A construct with no exact translation is refused by name, never approximated.
 */
import { UserError } from "../../support/errors.ts";

const LETTER = String.raw`A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff\u3040-\ufdff`;
const WORD = `${LETTER}0-9$%`;
const SYMBOL = String.raw`_\-+*/&|<>=`;
const SPACE = String.raw`\t\n\v\f\r `;

/** The standard syntax table, as the insides of bracket expressions. */
const SYNTAX_CLASSES: Record<string, string> = {
  "-": SPACE,
  " ": SPACE,
  w: WORD,
  _: SYMBOL,
  ".": String.raw`.,;:?!#@~\^'\x60`,
  "(": String.raw`(\[{`,
  ")": String.raw`)\]}`,
  '"': '"',
  "\\": "\\\\",
};

const NAMED_CLASSES: Record<string, string> = {
  alpha: LETTER,
  alnum: `${LETTER}0-9`,
  digit: "0-9",
  xdigit: "0-9A-Fa-f",
  upper: String.raw`A-Z\u00c0-\u00d6\u00d8-\u00de`,
  lower: String.raw`a-z\u00df-\u00f6\u00f8-\u00ff`,
  space: SPACE,
  blank: String.raw`\t `,
  word: WORD,
  punct: String.raw`!-/:-@\[-\x60{-~`,
  cntrl: String.raw`\x00-\x1f`,
  graph: String.raw`!-~\u00a1-\uffff`,
  print: String.raw` -~\u00a0-\uffff`,
  ascii: String.raw`\x00-\x7f`,
  nonascii: String.raw`\u0080-\uffff`,
};

const startOf = (set: string): string => `(?<![${set}])(?=[${set}])`;
const endOf = (set: string): string => `(?<=[${set}])(?![${set}])`;
const WORD_EDGE = `${startOf(WORD)}|${endOf(WORD)}`;

/** JavaScript's own `\b` will not do: to Emacs, `_` is no part of a word, and `$`, `%` and `é` are. */
const EDGES: Record<string, string> = {
  b: `(?:${WORD_EDGE})`,
  B: `(?!${WORD_EDGE})`,
  "<": startOf(WORD),
  ">": endOf(WORD),
  "_<": startOf(WORD + SYMBOL),
  "_>": endOf(WORD + SYMBOL),
  "`": "(?<![^])",
  "'": "(?![^])",
};

const TOKEN = /\\\((?:\?\d*:?)?|\\\{[^\\]*\\\}|\\[sScC_].?|\\.?|\[\^?\]?(?:\[:[a-z]+:\]|[^\]])*\]?|[*+?]+|./gsy;

/** Translates an Emacs regular expression to JavaScript's syntax, for use with the `m` flag. */
export function translateEmacs(pattern: string): string {
  const tokens = pattern.match(TOKEN) ?? [];
  const open: { at: number; number: number | undefined }[] = [];
  const closed = new Set<number | undefined>();
  let groups = 0;
  let output = "";
  /** Where the operand of a repetition would start; undefined where there is none, and `*` is a plain star. */
  let operand: number | undefined;
  let isRepeated = false;

  const append = (text: string, isOperand: boolean): void => {
    operand = isOperand ? output.length : undefined;
    isRepeated = false;
    output += text;
  };
  const repeat = (from: number, quantifier: string): void => {
    output = isRepeated ? `${output.slice(0, from)}(?:${output.slice(from)})${quantifier}` : output + quantifier;
    isRepeated = true;
  };

  for (const [index, token] of tokens.entries()) {
    const [before, after] = [tokens[index - 1], tokens[index + 1]];
    if (token.startsWith("\\(")) {
      if (token !== "\\(" && token !== "\\(?:") throw refusal(`the group ${token} has no translation`);
      open.push({ at: output.length, number: token === "\\(" ? ++groups : undefined });
      append(token.slice(1), false);
    } else if (token === "\\)") {
      const group = open.pop();
      if (!group) throw refusal("\\) closes no group");
      closed.add(group.number);
      append(")", false);
      operand = group.at;
    } else if (token === "\\|") append("|", false);
    else if (token === "^" && (before === undefined || /^\\[(|]/.test(before))) append("^", false);
    else if (token === "$" && (after === undefined || /^\\[)|]/.test(after))) append("$", false);
    else if (/^[*+?]/.test(token)) {
      const operators = operand === undefined ? token.slice(1) : token;
      if (operand === undefined) append(literal(token.charAt(0)), true);
      if (operators) repeat(operand as number, quantifierOf(operators));
    } else if (token.startsWith("\\{")) {
      if (operand === undefined) throw refusal(`the interval ${token} has nothing to repeat`);
      repeat(operand, intervalOf(token));
    } else if (/^\\[1-9]$/.test(token)) {
      if (!closed.has(Number(token[1]))) throw refusal(`the back reference ${token} names no group before it`);
      append(`(?:${token})`, true);
    } else append(atomOf(token), token !== "\\`");
  }
  if (open.length > 0) throw refusal("\\( is never closed");
  return output;
}

function atomOf(token: string): string {
  if (token === ".") return ".";
  if (token.startsWith("[")) return bracketsOf(token);
  if (!token.startsWith("\\")) return literal(token);
  const name = token.slice(1);
  if (EDGES[name]) return `(?:${EDGES[name]})`;
  if (/^[wWsS]/.test(name)) {
    const set = /^w/i.test(name) ? WORD : SYNTAX_CLASSES[name.slice(1)];
    if (set === undefined) throw refusal(`the syntax class ${token} has no translation outside a major mode`);
    return `[${/^[WS]/.test(name) ? "^" : ""}${set}]`;
  }
  if (/^[cC]/.test(name)) throw refusal(`the character category ${token} has no translation`);
  if (name === "=") throw refusal("\\= (point) has no meaning in a log");
  if (name.startsWith("_")) throw refusal(`${token} is neither \\_< nor \\_>`);
  if (name === "") throw refusal("it ends in a backslash");
  return literal(name);
}

function bracketsOf(token: string): string {
  const [, negation, inside] = /^\[(\^|(?!\^))(.+)\]$/s.exec(token) ?? [];
  if (inside === undefined) throw refusal("[ is never closed");
  const members = inside.replace(/\[:([a-z]+):\]|(.)-(.)|./gs, (whole, name?: string, from?: string, to = "") => {
    if (from !== undefined) return from <= to ? `${member(from)}-${member(to)}` : "";
    if (name === undefined) return member(whole);
    if (!Object.hasOwn(NAMED_CLASSES, name)) throw refusal(`the character class ${whole} has no translation`);
    return NAMED_CLASSES[name] as string;
  });
  return `[${negation}${members}]`;
}

/** A run of operators acts as one; a `?` after another makes it lazy. */
function quantifierOf(operators: string): string {
  const [first, rest] = [operators.charAt(0), operators.slice(1)];
  const greedy = first + rest.replaceAll("?", "");
  const [none, many] = [/[*?]/.test(greedy), /[*+]/.test(greedy)];
  return (none && many ? "*" : many ? "+" : "?") + (rest.includes("?") ? "?" : "");
}

function intervalOf(token: string): string {
  const [, least, comma, most] = /^\\\{(\d*)(,?)(\d*)\\\}$/.exec(token) ?? [];
  if (least === undefined || (most && Number(most) < Number(least))) {
    throw refusal(`the interval ${token} is not of the form \\{MIN,MAX\\}`);
  }
  return `{${least || 0}${comma}${most}}`;
}

function literal(character: string): string {
  return character === "\n" ? "\\n" : character.replace(/[\\^$.*+?()[\]{}|]/, "\\$&");
}

function member(character: string): string {
  return character === "-" ? "\\-" : literal(character);
}

function refusal(cause: string): UserError {
  return new UserError(cause);
}
