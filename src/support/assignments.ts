import { splitWords } from "./shell.ts";
import { readText } from "./text.ts";

export interface Assignments {
  values: Map<string, string>;
  /** The lines that are more than a plain assignment, and so were not read. */
  skipped: number[];
}

const VALUE = String.raw`(?:'[^']*'|"(?:[^"\\$\x60]|\\.)*"|\\.|[^\s'"\\$\x60;&|<>()])*`;
const PLAIN = new RegExp(String.raw`^(?:export\s+)?([A-Za-z_]\w*)=(${VALUE})\s*;?(?:\s+#.*)?$`);
const DEFAULTED = [
  new RegExp(String.raw`^([A-Za-z_]\w*)="?\$\{\1:?[=-](${VALUE})\}"?$`),
  new RegExp(String.raw`^:\s+"?\$\{([A-Za-z_]\w*):?=(${VALUE})\}"?$`),
];

/**
 * Reads the plain `NAME=value` and `NAME=${NAME=value}` lines of a shell file without running it.
 * An assignment inside a condition, loop, function or here-document is skipped, since it may not apply.
 */
export function readAssignments(path: string): Assignments {
  const result: Assignments = { values: new Map(), skipped: [] };
  let depth = 0;
  let isContinued = false;
  /** The word that ends the here-document that is open. */
  let terminator: string | undefined;
  for (const [index, raw] of readText(path).split("\n").entries()) {
    const line = raw.trim();
    if (terminator !== undefined) {
      if (line === terminator) terminator = undefined;
      continue;
    }
    if (line === "" || line.startsWith("#")) continue;
    const plain = PLAIN.exec(line);
    const [, name, value] = plain ?? DEFAULTED.map((form) => form.exec(line)).find(Boolean) ?? [];
    if (name === undefined) depth = Math.max(0, depth + nestingChange(line));
    if (name === undefined || depth > 0 || isContinued) result.skipped.push(index + 1);
    else if (plain || !result.values.has(name)) result.values.set(name, splitWords(value ?? "")[0] ?? "");
    isContinued = name === undefined && /(\\|&&|\|)$/.test(line);
    if (name === undefined) terminator = /(?<!<)<<-?\s*['"\\]?([A-Za-z_]\w*)/.exec(line)?.[1];
  }
  return result;
}

function nestingChange(line: string): number {
  const opened = line.match(/(?:^|[;&|]\s*)(?:if|case|for|while|until)\s|(?:^|[\s)])\{(?=\s|$)/g)?.length ?? 0;
  const closed = line.match(/(?:^|;\s*)(?:fi|esac|done|\})(?=[\s;]|$)/g)?.length ?? 0;
  return opened - closed;
}
