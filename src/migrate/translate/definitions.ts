// AC_DEFINE appends `#define NAME VALUE` to confdefs.h, and some scripts do so themselves. Such text becomes `c.define`.
import { concatenation, type Expression } from "./code.ts";

type Piece = string | Expression;

/** Splits pieces at the first match in their constant text. */
function splitAt(pieces: readonly Piece[], separator: RegExp): [Piece[], Piece[]] | undefined {
  for (const [index, piece] of pieces.entries()) {
    const found = typeof piece === "string" ? separator.exec(piece) : null;
    if (!found || typeof piece !== "string") continue;
    const [before, after] = [piece.slice(0, found.index), piece.slice(found.index + found[0].length)];
    return [
      [...pieces.slice(0, index), before],
      [after, ...pieces.slice(index + 1)],
    ];
  }
  return undefined;
}

function definition(line: readonly Piece[]): string | undefined {
  const [first, ...rest] = line;
  const start = typeof first === "string" ? /^\s*#\s*define\s+/.exec(first) : null;
  if (!start || typeof first !== "string") return undefined;
  const pieces = [first.slice(start[0].length), ...rest];
  // The name ends at the first space that is not among its parameters.
  const [namePieces, valuePieces] = splitAt(pieces, /(?<!\([^)]*)[ \t]+/) ?? [pieces, []];
  const [name, value] = [concatenation(namePieces), concatenation(valuePieces)];
  if (name.literal !== undefined && !/^[A-Za-z_]\w*(\([\w\s,.]*\))?$/.test(name.literal)) return undefined;
  const literal = value.literal?.trim();
  if (literal === "1") return `c.define(${name.code});`;
  return `c.define(${name.code}, ${/^(0|-?[1-9]\d{0,8})$/.test(literal ?? "") ? literal : value.code});`;
}

/** The calls that have the effect of appending this text; undefined if it holds anything but definitions. */
export function definitionsIn(text: Expression): string[] | undefined {
  const calls: (string | undefined)[] = [];
  let rest: readonly Piece[] | undefined = text.pieces ?? [text];
  while (rest) {
    const [line, others]: [readonly Piece[], Piece[]?] = splitAt(rest, /(?<!\\)\n/) ?? [rest];
    if (concatenation(line).literal?.trim() !== "") calls.push(definition(concatenation(line).pieces ?? line));
    rest = others;
  }
  return calls.every((call) => call !== undefined) ? calls : undefined;
}
