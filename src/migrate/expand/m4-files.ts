// The project's own m4 files: those that Autoconf would read with configure.ac.
import { dirname, resolve } from "node:path";
import { isFile, listDirectory } from "../../support/files.ts";
import { readText } from "../../support/text.ts";

/** Their texts, starting with these files and following every include and macro directory that is named outright. */
export function m4Files(source: string, ...others: string[]): Map<string, string> {
  const directory = dirname(source);
  const texts = new Map<string, string>();
  const read = (name: string): void => {
    const path = resolve(directory, name);
    if (texts.has(path) || !isFile(path)) return;
    const text = readText(path).replaceAll("\r\n", "\n");
    texts.set(path, text);
    for (const [, included = ""] of text.matchAll(/\b(?:m4_)?s?include\]?[(,]\s*\[?([\w./+-]+)/g)) read(included);
    for (const [, folder = ""] of text.matchAll(/^\s*AC_CONFIG_MACRO_DIRS?\(\[?([\w./+-]+)/gm))
      for (const file of listDirectory(resolve(directory, folder))) if (file.endsWith(".m4")) read(`${folder}/${file}`);
  };
  for (const name of [resolve(source), "aclocal.m4", "acinclude.m4", ...others]) read(name);
  return texts;
}

/** The offset after the `]` that closes the `[` at `start`; undefined if none does. */
export function afterQuote(text: string, start: number): number | undefined {
  const bracket = /[[\]]/g;
  let depth = 0;
  bracket.lastIndex = start;
  for (let found = bracket.exec(text); found; found = bracket.exec(text)) {
    depth += found[0] === "[" ? 1 : -1;
    if (depth === 0) return bracket.lastIndex;
  }
  return undefined;
}

/** The body of each macro that the texts define. An alias has the name that it stands for. */
export function definitionsIn(texts: Iterable<string>): Map<string, string> {
  const definitions = new Map<string, string>();
  for (const text of texts) {
    for (const found of text.matchAll(
      /\b(?:\w*A[CU]_DEFUN(?:_ONCE)?|AU_ALIAS|m4_defun\w*|(?:m4_)?define)\(\[?(\w+)\]?\s*,\s*/g,
    )) {
      const start = found.index + found[0].length;
      const end = text[start] === "[" ? afterQuote(text, start) : undefined;
      definitions.set(found[1] ?? "", end === undefined ? "" : text.slice(start + 1, end - 1));
    }
  }
  return definitions;
}
