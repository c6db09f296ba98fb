import { CALL_MARK, type Call, type Scanned } from "./m4.ts";

export interface Token {
  /** A word with its quotes, an operator, or a newline. */
  text: string;
  isOperator: boolean;
  line: number;
  /** The macro calls that it holds. A call that starts a token is a token by itself. */
  calls: Call[];
}

const OPERATOR = /;;|&&|\|\||<<-?|\d?[<>][>&]?|[\n;|&()]/y;
const CLOSERS: Record<string, string> = { "'": "'", '"': '"', "`": "`", "$(": ")", "${": "}" };

/** Where the word that starts at `start` ends. A quote that is never closed ends with its line. */
function endOfWord(text: string, start: number): number {
  const awaited: string[] = [];
  for (let index = start; index < text.length; index++) {
    const character = text[index] ?? "";
    const inside = awaited.at(-1);
    const opener = CLOSERS[text.slice(index, index + 2)] ?? CLOSERS[character];
    if (inside === undefined && /[\s;|&()<>]/.test(character)) return index;
    if (character === inside) awaited.pop();
    else if (inside === "'") continue;
    else if (character === "\\") index++;
    else if (character === "(" && inside === ")") awaited.push(")");
    else if (opener && inside !== "`" && !(inside === '"' && character === "'")) {
      awaited.push(opener);
      if (character === "$") index++;
    }
  }
  const lineEnd = text.indexOf("\n", start);
  return awaited.length > 0 && lineEnd > start ? lineEnd : text.length;
}

/** Cuts shell text into words and operators. Comments and the bodies of here-documents are left out. */
export function tokenize({ text, lines, calls }: Scanned): Token[] {
  const tokens: Token[] = [];
  const documents: string[] = [];
  const blank = /(?:[^\S\n]|\\\n|#.*)+/y;
  for (let index = 0; index < text.length; ) {
    blank.lastIndex = OPERATOR.lastIndex = index;
    if (blank.test(text)) {
      index = blank.lastIndex;
      continue;
    }
    const isOperator = OPERATOR.test(text);
    const end = isOperator
      ? OPERATOR.lastIndex
      : text[index] === CALL_MARK
        ? index + 1
        : Math.max(endOfWord(text, index), index + 1);
    const word = text.slice(index, end);
    const held = [...word.matchAll(new RegExp(CALL_MARK, "g"))].flatMap((mark) => calls.get(index + mark.index) ?? []);
    if (tokens.at(-1)?.text.startsWith("<<") && !isOperator) documents.push(word.replace(/['"\\]/g, ""));
    tokens.push({ text: word, isOperator, line: lines[index] ?? 0, calls: held });
    index = end;
    if (word === "\n") for (const label of documents.splice(0)) index = endOfDocument(text, index, label);
  }
  return tokens;
}

function endOfDocument(text: string, start: number, label: string): number {
  for (let index = start; index < text.length; ) {
    const end = text.indexOf("\n", index) + 1 || text.length;
    if (text.slice(index, end).trim() === label) return end;
    index = end;
  }
  return start;
}
