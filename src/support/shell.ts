import { UserError } from "./errors.ts";

const PIECE = /([ \t\r\n]+)|'([^']*)'|"((?:[^"\\]|\\[\s\S])*)"|\\([\s\S]?)|([^ \t\r\n'"\\]+)/y;

/** Splits text into words as a POSIX shell does, with quotes and backslashes but no expansion of any kind. */
export function splitWords(text: string, place?: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  for (let index = 0; index < text.length; index = PIECE.lastIndex) {
    PIECE.lastIndex = index;
    const piece = PIECE.exec(text);
    if (!piece)
      throw new UserError(`a quote is never closed in: ${text}`, { place, next: "Close it, or put \\ before it." });
    const [whole, space, single, double, escaped] = piece;
    if (space !== undefined) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else if (escaped !== "\n") {
      const unescaped = double?.replace(/\\([$`"\\])|\\\n/g, "$1");
      word = (word ?? "") + (single ?? unescaped ?? (escaped || whole));
    }
  }
  return word === undefined ? words : [...words, word];
}

/** Always in single quotes. */
export function singleQuote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** The word as a shell must see it: quoted only where needed. */
export function quoteWord(word: string): string {
  return /^[\w@%+=:,./\u00a1-\uffff-]+$/.test(word) ? word : singleQuote(word);
}

export function joinWords(words: readonly string[]): string {
  return words.map(quoteWord).join(" ");
}
