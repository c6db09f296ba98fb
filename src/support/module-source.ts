// A user's TypeScript, JavaScript or JSON file as the text of an ES module. Every line keeps its number.
import { transform } from "sucrase";
import { errorMessage, placeOf, UserError } from "./errors.ts";
import { readText } from "./text.ts";

export function moduleSource(file: string): string {
  const text = readText(file);
  if (file.endsWith(".json")) return jsonModule(text);
  const source = text.replace(/^#!/, "//");
  return /\.m?js$/.test(file) ? source : typeScriptModule(file, source);
}

/** Its keys can be imported by name, too. */
function jsonModule(text: string): string {
  const keys = Object.keys(JSON.parse(text) ?? {}).filter((key) => /^[A-Za-z_]\w*$/.test(key) && key !== "default");
  const named = keys.map((key) => `const _${key} = json.${key}; export { _${key} as ${key} };`);
  return `const json = JSON.parse(${JSON.stringify(text)}); export default json; ${named.join(" ")}`;
}

/** Gives each exported type an empty value, so that another file may pass it on with a plain `export { Type } from`. */
function withTypesExported(source: string, code: string): string {
  const declared = source.matchAll(/^\s*export\s+(?:declare\s+)?(?:type|interface)\s+(\w+)/gm);
  const names = new Set(
    [...declared]
      .map(([, name]) => name)
      .filter((name) => !new RegExp(`\\b${name}\\b`).test(code.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, ""))),
  );
  return code + [...names].map((name) => `\nexport let ${name};`).join("");
}

function withoutTypes(source: string): string {
  return transform(source, { transforms: ["typescript"], disableESTransforms: true }).code;
}

function typeScriptModule(file: string, source: string): string {
  let code: string;
  try {
    code = withoutTypes(source);
  } catch (error) {
    const line = (error as { loc?: { line: number } }).loc?.line;
    throw new UserError(`syntax error: ${errorMessage(error).replace(/ \(\d+:\d+\)$/, "")}`, {
      place: placeOf(file, line),
      next: line ? source.split("\n")[line - 1]?.trim().slice(0, 200) : undefined,
    });
  }
  const offset = namespaceWithValues(source);
  if (offset === undefined) return withTypesExported(source, code);
  throw new UserError("a namespace may hold only types here, and this one holds values", {
    place: placeOf(file, source.slice(0, offset).split("\n").length),
    next: 'Use a plain object, or move them to a file of their own and write: import * as Name from "./name.ts";',
  });
}

/** White space or a comment. */
const GAP = String.raw`(?:\s|//.*\n|/\*(?:[^*]|\*(?!/))*\*/)`;
const NAMESPACE = new RegExp(
  String.raw`(\bexport\s+)?(\bdeclare[ \t]+)?\b(?:namespace|module)[ \t]+[\p{ID_Continue}$.]+${GAP}*\{`,
  "gu",
);
const EMPTY_BLOCK = new RegExp(String.raw`xe_namespace_\d+: \{(?:${GAP}|;)*\}`);

/**
 * Where the first namespace that holds more than types starts. Sucrase drops every namespace whole, and gives no
 * syntax tree, so it is asked twice. First each match of `NAMESPACE` gets a name of ours: one that survives was only
 * text, such as C++ in a string. Then the others become labelled blocks: one that keeps any content held values.
 */
function namespaceWithValues(source: string): number | undefined {
  if (source.search(NAMESPACE) < 0) return undefined;
  const stripped = (rewrite: (whole: string, label: string) => string): string =>
    withoutTypes(
      source.replace(NAMESPACE, (whole, _, declare, offset) =>
        declare ? whole : rewrite(whole, `xe_namespace_${offset}`),
      ),
    );
  const named = stripped((whole, label) => whole.replace(/(?<=\b(?:namespace|module)[ \t]+)(?=\S)/, `${label}_`));
  let blocks = stripped((whole, label) => (named.includes(`${label}_`) ? whole : `${label}: {`));
  while (EMPTY_BLOCK.test(blocks)) blocks = blocks.replace(EMPTY_BLOCK, "");
  const offset = /xe_namespace_(\d+): \{/.exec(blocks)?.[1];
  return offset === undefined ? undefined : Number(offset);
}
