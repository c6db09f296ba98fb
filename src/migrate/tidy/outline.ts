// Gives the project's macros back as functions. m4 copies a macro's text to each use, and so would the import.
//
// The code of each use is cut into tokens. Uses that differ only in strings and in the names of variables become one
// function, with a parameter for each thing that differs. This works on the finished code, so it cannot change what
// the code does: putting the arguments back gives each use's own code again.
import { type Code, quote, render, templateText } from "../translate/code.ts";
import { functionName } from "../translate/functions.ts";

/** The fewest lines that are worth a function, when it is called once and when it is called more often. */
const FEWEST_LINES = { once: 16, often: 3 };

/** `value` is set for a token that a parameter can stand in for. */
interface Token {
  kind: "code" | "string" | "variable" | "template";
  code: string;
  value?: string;
}

interface Use {
  macro: string;
  lines: Code[];
  tokens: Token[];
  /** What stands in its place. */
  result: Code[];
}

function unescaped(code: string): string {
  return code.replace(/\\(u[\da-f]{4}|[\s\S])/g, (_, what: string) =>
    what.length > 1 ? String.fromCharCode(Number.parseInt(what.slice(1), 16)) : ({ n: "\n", t: "\t" }[what] ?? what),
  );
}

/** This reads only the code that the translator writes. */
function tokensOf(code: string): Token[] {
  const inCode =
    /\/\/.*|(?<![\w)\]] ?)\/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\\n])+\/|"(?:\\.|[^"\\])*"|'[^']*'|\bv\.\w+|\w+|[\s\S]/y;
  const inTemplate = /`|\$\{|[\n\0] *|(?:\\[\s\S]|\$(?!\{)|[^`$\\\n\0])+/y;
  const tokens: Token[] = [];
  // "`" for a template, "$" for an expression in one, and "{" for other braces.
  const open: string[] = [];
  for (let index = 0; index < code.length; ) {
    const isText = open.at(-1) === "`";
    const pattern = isText ? inTemplate : inCode;
    pattern.lastIndex = index;
    const text = pattern.exec(code)?.[0] ?? code.slice(index);
    index += text.length;
    if (text === "`" ? isText : text === "}" && !isText) open.pop();
    else if (text === "`" || text === (isText ? "${" : "{")) open.push(text[0] ?? "");
    // In the template of sh.words, the text is not a plain string.
    const isTagged = text === "`" && !isText && /^(words|test)$/.test(tokens.at(-1)?.code ?? "");
    if (isTagged) tokens.push({ kind: "code", code: "" });
    if (isText && !/^(`|\$\{|[\n\0] *)$/.test(text)) {
      const start = tokens.findLastIndex((token) => token.code === "`");
      tokens.push(
        tokens[start - 1]?.code === ""
          ? { kind: "code", code: text }
          : { kind: "template", code: text, value: unescaped(text) },
      );
    } else if (!isText && /^["']./.test(text))
      tokens.push({ kind: "string", code: text, value: unescaped(text.slice(1, -1)) });
    else
      tokens.push(
        !isText && /^v\.\w/.test(text)
          ? { kind: "variable", code: text, value: text.slice(2) }
          : { kind: "code", code: text },
      );
  }
  return tokens;
}

/** These take one of a few words, which a parameter of the type `string` is not. */
const TAKES_KEYWORD =
  /(\b(keyword|language|findCompiler|findTool|nameMachine|build|standard)\(|language: |\[\d, |strip\(.*, )$/;

function shapeOf({ macro, tokens }: Use): string {
  let before = "";
  const parts = tokens.map(({ kind, code }) => {
    const isFixed = kind === "code" || (kind === "string" && TAKES_KEYWORD.test(before));
    before = (before + code).slice(-60);
    return isFixed ? code : `\x01${kind}`;
  });
  return macro + parts.join("");
}

/** What all the values start and end with, in whole words. */
function frameOf(values: readonly string[]): [start: string, end: string] {
  const split = values.map((value) => value.match(/[A-Za-z0-9]+|-\S*|[\s\S]/g) ?? []);
  const [first = []] = split;
  const shortest = Math.min(...split.map(({ length }) => length));
  let [start, end] = [0, 0];
  while (start < shortest && split.every((words) => words[start] === first[start])) start++;
  while (start + end < shortest && split.every((words) => words.at(-1 - end) === first.at(-1 - end))) end++;
  return [first.slice(0, start).join(""), first.slice(first.length - end).join("")];
}

/** The body that serves all the uses, and each parameter's values. */
function merged(uses: readonly Use[]): { body: string; parameters: Map<string, string[]> } {
  const parameters = new Map<string, string[]>();
  const pieces = (uses[0]?.tokens ?? []).map(({ kind, code }, index) => {
    const values = uses.map(({ tokens }) => tokens[index]?.value ?? "");
    if (values.every((value) => value === values[0])) return code;
    const holding = (own: string[]): [string, string] | undefined => {
      const [start = "", end = ""] = own[0] ? (values[0] ?? "").split(own[0]) : [];
      return values.every((value, at) => value === start + own[at] + end) ? [start, end] : undefined;
    };
    const [start, end] = [...parameters.values()].map(holding).find(Boolean) ?? frameOf(values);
    const own = values.map((value) => value.slice(start.length, value.length - end.length));
    const name =
      [...parameters].find(([, others]) => others.join("\0") === own.join("\0"))?.[0] ?? parameterName(own, parameters);
    parameters.set(name, own);
    const inside = `${templateText(start, "\\n")}\${${name}}${templateText(end, "\\n")}`;
    const whole = start + end === "" ? name : `\`${inside}\``;
    return kind === "template" ? inside : kind === "variable" ? `v[${whole}]` : whole;
  });
  return { body: pieces.join(""), parameters };
}

function parameterName(values: readonly string[], taken: ReadonlyMap<string, unknown>): string {
  const kinds = { option: /^-/, header: /\.h$/, macro: /^[A-Z][A-Z\d_]*$/, word: /^\w+$/ };
  const stem =
    Object.entries(kinds).find(([, pattern]) => values.every((value) => pattern.test(value)))?.[0] ?? "phrase";
  let name = stem;
  for (let number = 2; taken.has(name); number++) name = `${stem}${number}`;
  return name;
}

function camelCase(macro: string): string {
  return functionName(
    macro
      .toLowerCase()
      .replace(/^_+/, "")
      .replace(/_+(.?)/g, (_, letter: string) => letter.toUpperCase()),
  );
}

export class Outliner {
  private readonly uses: Use[] = [];
  private readonly documents: ReadonlyMap<string, string[]>;

  constructor(documents: ReadonlyMap<string, string[]>) {
    this.documents = documents;
  }

  /** Takes the code of a use, and gives a line that stands for it until `finish`. A use inside it stays in place. */
  readonly take = (macro: string, code: Code[], canMove: boolean): Code[] => {
    const lines = this.filledIn(code, (use) => use.lines.splice(0));
    const text = render(lines);
    if (!canMove || /\breturn;/.test(text) || text.split("\n").length < FEWEST_LINES.often) return lines;
    return [`\x01${this.uses.push({ macro, lines, tokens: tokensOf(text), result: lines }) - 1}\x02\0`];
  };

  private filledIn(code: readonly Code[], linesOf: (use: Use) => Code[]): Code[] {
    const mark = /^( *)\x01(\d+)\x02\0$/gm;
    return code.flatMap((line): Code[] => {
      if (typeof line !== "string") return [this.filledIn(line, linesOf)];
      return [
        line.replace(mark, (_, indent: string, number: string) =>
          render(linesOf(this.uses[Number(number)] as Use), indent),
        ),
      ];
    });
  }

  /** The code with the calls in place, and all the functions. */
  finish(code: readonly Code[], declarations: readonly Code[][]): { code: Code[]; functions: Code[][] } {
    const groups = new Map<string, Use[]>();
    const whole = render([...code, ...declarations]);
    for (const [number, use] of this.uses.entries())
      if (whole.includes(`\x01${number}\x02`)) groups.set(shapeOf(use), [...(groups.get(shapeOf(use)) ?? []), use]);
    const functions: Code[][] = [];
    const names = new Set(declarations.map(([head]) => /(\w+)[(!]/.exec(String(head))?.[1]));
    for (const uses of groups.values()) {
      const [{ macro } = { macro: "" }] = uses;
      const { body, parameters } = merged(uses);
      if (uses.length === 1 && body.split("\n").length < FEWEST_LINES.once) continue;
      let name = camelCase(macro);
      for (let number = 2; names.has(name); number++) name = `${camelCase(macro)}${number}`;
      names.add(name);
      const list = [...parameters.keys()].map((parameter) => `${parameter}: string`).join(", ");
      const comments = (this.documents.get(macro) ?? []).map((line) => `// ${line}`);
      functions.push([...comments, `async function ${name}(${list}): Promise<void> {`, [body], "}"]);
      for (const [index, use] of uses.entries())
        use.result = [
          `await ${name}(${[...parameters.values()].map((values) => quote(values[index] ?? "")).join(", ")});`,
        ];
    }
    const fill = (lines: readonly Code[]): Code[] => this.filledIn(lines, (use) => use.result);
    // A variable must be declared before it is used, and a function need not be.
    const [variables, declared] = [true, false].map((isLet) =>
      declarations.filter(([head]) => String(head).startsWith("let ") === isLet),
    );
    return {
      code: fill([...(variables ?? []).flat(), ...code]),
      functions: [...(declared ?? []).map(fill), ...functions],
    };
  }
}
