import { UserError } from "../support/errors.ts";

/** What the printed form of a range table can hold. */
export type Datum = string | number | boolean | Datum[];

const MAX_DEPTH = 100;
const TOKEN = /\s*(?:([()])|"((?:[^"\\]|\\[\s\S])*)"|((?:[^\s()"\\]|\\[\s\S])+))/y;
const NUMBER = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;

/** A string is printed as a symbol wherever it would be read back as the same string. */
export function printDatum(value: unknown): string {
  if (Array.isArray(value)) return `(${value.map(printDatum).join(" ")})`;
  if (typeof value === "number") return String(value);
  if (value === true) return "t";
  if (value === false || value === null || value === undefined) return "nil";
  const text = typeof value === "object" ? JSON.stringify(value) : String(value);
  const isSymbol = /^[\w+*/<>=!$%&:-]+$/.test(text) && readAtom(text) === text;
  return isSymbol ? text : `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** Reads `#s(NAME key value ...)`. */
export function readStructure(text: string, name: string, keys: readonly string[]): Map<string, Datum> {
  const fail = (cause: string): UserError =>
    new UserError(`cannot read the ${name}: ${cause}`, { next: `The form is #s(${name} data (...)).` });
  const source = text.trim();
  if (!source.startsWith("#s(")) throw fail("it does not start with #s(");
  const lists: Datum[][] = [[]];
  let structure: Datum[] | undefined;
  for (let index = 3; index < source.length; index = TOKEN.lastIndex) {
    TOKEN.lastIndex = index;
    const [, bracket, quoted, atom] = TOKEN.exec(source) ?? [];
    if (structure || (bracket ?? quoted ?? atom) === undefined) throw fail(`unexpected text at character ${index + 1}`);
    if (bracket === "(") {
      if (lists.push([]) > MAX_DEPTH) throw fail(`lists nest more than ${MAX_DEPTH} deep`);
      continue;
    }
    const datum = bracket ? (lists.pop() as Datum[]) : atom ? readAtom(atom) : withoutEscapes(quoted ?? "");
    if (lists.length === 0) structure = datum as Datum[];
    lists.at(-1)?.push(datum);
  }
  if (!structure) throw fail("a parenthesis is never closed");
  if (structure[0] !== name) throw fail("it is another kind of structure");
  const fields = new Map<string, Datum>();
  for (let index = 1; index < structure.length; index += 2) {
    const [key, value] = [String(structure[index]).replace(/^:/, ""), structure[index + 1]];
    if (!keys.includes(key) || value === undefined) throw fail(`"${key}" is not a known key with a value`);
    fields.set(key, value);
  }
  return fields;
}

function readAtom(text: string): Datum {
  if (text === "t" || text === "nil") return text === "t";
  return NUMBER.test(text) ? Number(text) : withoutEscapes(text);
}

function withoutEscapes(text: string): string {
  return text.replace(/\\([\s\S])/g, (_, escaped: string) => ({ n: "\n", t: "\t" })[escaped] ?? escaped);
}
