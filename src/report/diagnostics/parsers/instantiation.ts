import type { Line, Place } from "../parser.ts";

const PLACE = String.raw`^\s*((?:[A-Za-z]:)?[^:]+?)(?::(\d+)(?::(\d+))?|\((\d+)(?:,(\d+))?\) ?): +`;
/** gcc lists the chain of instantiations before the error; clang and MSVC list it after. Outermost is last in each. */
const BEFORE = new RegExp(`${PLACE}(?:recursively )?(?:required|instantiated) (?:from|by) `);
const AFTER = new RegExp(
  `${PLACE}(?:note: |message : )?(?:in instantiation of|while substituting|in implicit .* first required here|see (?:the first )?reference to .*(?:instantiation|being compiled|' in '))`,
);
const ANOTHER_MESSAGE = /: +(?:fatal )?(?:error|warning)\b|\*\*\* /;
const SYSTEM =
  /^\/(?:usr|opt|Library|Applications|nix\/store)\/(?!src\/)|[\\/]include[\\/]c\+\+[\\/]|Program Files|[\\/]MSVC[\\/]/;

/** For an error inside a C++ template, the outermost line of its instantiation that is in no system header. */
export function templateOrigin(line: Line): Place | undefined {
  const chain = [...linksOf(line, -1, BEFORE).reverse(), ...linksOf(line, 1, AFTER)];
  return chain.findLast(({ file }) => !SYSTEM.test(file));
}

function linksOf(line: Line, step: number, form: RegExp): Place[] {
  const places: Place[] = [];
  for (let offset = step; ; offset += step) {
    const text = line.at(offset);
    // The chain is next to its error, but for a few lines of source.
    const isTooFar = places.length === 0 && Math.abs(offset) > 8;
    if (text === undefined || isTooFar || ANOTHER_MESSAGE.test(text)) return places;
    const [, file, number, column, otherNumber = "", otherColumn] = form.exec(text) ?? [];
    if (file) places.push({ file, line: number ?? otherNumber, column: column ?? otherColumn });
  }
}
