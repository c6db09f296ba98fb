/**
 * Notices a misspelt name among a helper's arguments, as in `{{#if faild}}`. Handlebars's strict mode checks only the
 * names that are printed. What a name means depends on the blocks around it, so it cannot be checked from the text:
 * instead each such name is rewritten into a call of a helper, which looks it up when the template runs.
 */
import type Handlebars from "handlebars";

type Path = hbs.AST.PathExpression;
type Call = Pick<hbs.AST.SubExpression, "params" | "hash">;

export const LOOK_UP = "checked-name";

/** Rewrites `a.b` as `(checked-name this "a.b" LINE)`, in place. */
export function checkArguments(program: hbs.AST.Program, { Visitor }: typeof Handlebars): void {
  const visitor = new Visitor();
  const accept = visitor.accept.bind(visitor);
  const blockParameters: string[][] = [];
  const rewrite = (node: hbs.AST.Expression): hbs.AST.Expression =>
    node.type === "PathExpression" ? checked(node as Path, blockParameters.flat()) : node;
  visitor.accept = (node) => {
    const { params, hash, blockParams = [] } = (node ?? {}) as Partial<Call & hbs.AST.Program>;
    blockParameters.push(blockParams);
    accept(node);
    blockParameters.pop();
    params?.splice(0, params.length, ...params.map(rewrite));
    for (const pair of hash?.pairs ?? []) pair.value = rewrite(pair.value);
  };
  visitor.accept(program);
}

function checked(path: Path, blockParameters: string[]): hbs.AST.Expression {
  const { loc, parts, data } = path;
  // `@root` and a block's parameter are not looked up in the context, but what follows them is looked up in them.
  const isRooted = data || blockParameters.includes(path.original.split(/[./]/)[0] ?? "");
  const names = parts.slice(isRooted ? 1 : 0);
  if (names.length === 0) return path;
  const root = isRooted ? { ...path, parts: parts.slice(0, 1) } : { ...path, parts: [], original: "this" };
  const literal = (type: string, value: string | number) => ({ type, value, original: value, loc });
  return {
    type: "SubExpression",
    path: { ...path, data: false, depth: 0, parts: [LOOK_UP], original: LOOK_UP },
    params: [root, literal("StringLiteral", names.join("\n")), literal("NumberLiteral", loc.start.line)],
    loc,
  } as hbs.AST.Expression;
}

/** The helper. A name under a value that is null is no mistake, as `cause.file` is none on a good night. */
export function lookUpWith(onUnknown: (name: string, line: number, known: string[]) => void) {
  return (root: unknown, names: string, line: number): unknown =>
    names.split("\n").reduce((value, name) => {
      if (value === null || value === undefined) return undefined;
      if (Object.hasOwn(Object(value), name)) return (value as Record<string, unknown>)[name];
      onUnknown(name, line, typeof value === "object" ? Object.keys(value) : []);
      return undefined;
    }, root);
}
