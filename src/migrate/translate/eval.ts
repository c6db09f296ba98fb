// `eval` whose text has a fixed shape, such as `eval "with_$name=yes"`, as code with computed names.
//
// Each expansion in the arguments is replaced by a placeholder that can be part of a name, and the text is parsed.
// That reads as the real text would if each expansion gives only such characters. It does where it is part of a
// variable's name, since the script would fail otherwise, or where its variable is known to hold one plain word.
import { tryParse } from "../shell/parse.ts";
import { everyNode, type Node, type Part, partsOf, type Word, wordsOf } from "../shell/syntax.ts";
import type { Context } from "./context.ts";
import { PLACEHOLDER, text } from "./words.ts";

function namesIn(nodes: readonly Node[]): string {
  return [...everyNode(nodes)]
    .flatMap((node) => [
      ...(node.kind === "command" ? node.assignments.map(({ name }) => name) : []),
      ...wordsOf(node)
        .flatMap(partsOf)
        .flatMap((part) => (part.kind === "variable" ? part.name : [])),
    ])
    .join(" ");
}

/** The commands that `eval` runs, with the context in which to translate them; undefined if their shape may vary. */
export function evaluated(words: readonly Word[], context: Context): { nodes: Node[]; context: Context } | undefined {
  const holes: (Part & { kind: "variable" })[] = [];
  const parts = words.flatMap((word) => word.parts);
  if (context.placeholders || parts.some((part) => part.kind !== "text" && (part.kind !== "variable" || part.operator)))
    return undefined;
  const placeholder = (part: Part): string => {
    if (part.kind !== "variable") return part.kind === "text" ? part.text : "";
    const known = holes.findIndex(({ name }) => name === part.name);
    return `XE_HOLE_${known < 0 ? holes.push(part) - 1 : known}_`;
  };
  const nodes = tryParse(words.map((word) => word.parts.map(placeholder).join("")).join(" "));
  if (!nodes) return undefined;
  const names = namesIn(nodes);
  const isSafe = ({ name }: Part & { kind: "variable" }, index: number): boolean =>
    names.includes(`XE_HOLE_${index}_`) || context.facts.holdsOneWord(name);
  // As a word by itself, an expansion may also be no word at all, a command's name or an operator of `test`.
  const standsAlone = [...everyNode(nodes)].some(
    (node) =>
      node.kind === "command" &&
      node.words.some(({ source }) => source.replace(new RegExp(PLACEHOLDER, "g"), "") === ""),
  );
  // `$$1` may be `$name` or a positional parameter, and a function's own variables are not placeholders.
  const mayBeNumber = holes.some(
    ({ name }, index) => names.split(" ").includes(`XE_HOLE_${index}_`) && /^[#?]$|^(i|n|argc)$/.test(name),
  );
  if (!holes.every(isSafe) || standsAlone || mayBeNumber || nodes.some(({ kind }) => kind === "function"))
    return undefined;
  const placeholders = holes.map((part) => text({ parts: [part], source: "" }, context));
  return { nodes, context: { ...context, placeholders } };
}
