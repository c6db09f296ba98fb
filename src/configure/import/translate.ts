import { UserError } from "../../support/errors.ts";
import { CHECK_MACROS } from "./check-macros.ts";
import { DEFINES, expansionOf } from "./definitions.ts";
import type { Draft } from "./draft.ts";
import { conditionOf, constantOf, expressionOf, literal, matchOf, type Part, partsOf } from "./expressions.ts";
import type { Call, M4, Passage } from "./m4.ts";
import { CannotCarry, required, type Translator, wordsIn } from "./macro.ts";
import { PROJECT_MACROS } from "./project-macros.ts";
import { NEEDLESS, RECIPES } from "./recipes.ts";
import { MAX_NESTING, nestedTooDeep, parseShell, type Statement, textOf } from "./shell-syntax.ts";
import { TOOL_MACROS } from "./tool-macros.ts";

const TRANSLATORS = new Map<string, Translator>([
  ...Object.entries(RECIPES).map(([name, { code, macros, variables = [] }]): [string, Translator] => [
    name,
    ({ draft }) => {
      for (const line of code) draft.code(line);
      for (const macro of macros) draft.macros.add(macro);
      for (const variable of variables) draft.assigned(variable);
    },
  ]),
  ...Object.entries({ ...CHECK_MACROS, ...TOOL_MACROS, ...PROJECT_MACROS }),
]);

/** The macros that ask or decide something, as opposed to saying or listing it. */
const DECIDES =
  /^(AC_(CHECK|SEARCH|REPLACE|PATH|PROG|DEFINE|TYPE|HEADER|FUNC|STRUCT|C_|SYS|USE|GNU|TRY|\w+_IFELSE)|PKG_CHECK)/;

/** Characters that the project's own macros may expand to, in all. */
const MOST_EXPANDED = 4_000_000;

const STANDARD_ANSWER = /^ac_cv_(func|header|type|lib|have_decl|member|sizeof|prog|path|search)_/;

/** A branch of an `if` or `case`: its test in shell and, where that is understood, in TypeScript. */
interface Fork {
  shell: string | undefined;
  test: () => string | undefined;
  body: Statement[];
}

/** Walks the statements of `configure.ac`, and writes each as calls or as a marked comment. */
export class Translation {
  private readonly draft: Draft;
  private readonly m4: M4;
  private depth = 0;
  private readonly expanding = new Set<string>();
  private expanded = 0;
  /** The variable of the `AC_CACHE_CHECK` being read, which is the project's own whatever its name. */
  private cached: string | undefined;

  constructor(draft: Draft, m4: M4) {
    this.draft = draft;
    this.m4 = m4;
  }

  passage(passage: Passage | undefined): void {
    if (passage) this.statements(parseShell(this.m4, passage, this.draft.file, this.depth));
  }

  private statements(statements: readonly Statement[]): void {
    if (++this.depth > MAX_NESTING) throw nestedTooDeep(this.draft.file, statements[0]?.line ?? 1);
    let previous = 0;
    for (const statement of statements) {
      if (this.depth === 1 && statement.line > previous + 1) this.draft.paragraph();
      previous = statement.line + (statement.type === "macro" ? statement.call.source.split("\n").length - 1 : 0);
      this.statement(statement);
    }
    this.depth--;
  }

  private statement(statement: Statement): void {
    const { draft } = this;
    const { line } = statement;
    if (statement.type === "macro") this.macro(statement.call);
    else if (statement.type === "command")
      this.command(
        statement.tokens.map(({ text }) => text),
        textOf(statement.tokens),
        line,
      );
    else if (statement.type === "if") {
      this.forks(
        line,
        statement.branches.map(({ condition, body }) => ({
          shell: condition && textOf(condition),
          test: () => condition && conditionOf(condition, draft.lookup),
          body,
        })),
      );
    } else if (statement.type === "case") {
      const { subject, arms } = statement;
      const reached = arms.slice(0, arms.findIndex(({ patterns }) => patterns.includes("*")) + 1 || undefined);
      this.forks(
        line,
        reached.map(({ patterns, body }, index) => ({
          shell: patterns.includes("*") && index > 0 ? undefined : `case ${subject} in ${patterns.join(" | ")})`,
          test: () => matchOf(subject, patterns, draft.lookup),
          body,
        })),
      );
    } else {
      draft.todo("not carried", line, "a shell loop, function or subshell.", textOf(statement.header));
      draft.lost(statement.header[1]?.text ?? "");
      draft.commented(() => this.underCondition(statement.body));
    }
  }

  private macro(call: Call): void {
    const { draft, m4 } = this;
    if (NEEDLESS.test(call.name) || (DEFINES.test(call.name) && this.onlyDefines(call))) return;
    const needed = call.name === "AC_REQUIRE" ? call.args[0]?.text.trim() : undefined;
    if (needed !== undefined) {
      if (!draft.called.has(needed)) this.macro({ ...call, name: needed, args: [], source: needed });
      return;
    }
    draft.called.add(call.name);
    try {
      if (!TRANSLATORS.has(call.name) && m4.definitions.has(call.name)) {
        this.expand(call);
        return;
      }
      const translator = required(TRANSLATORS.get(call.name), "the importer does not know it");
      if (draft.conditions > 0 && DECIDES.test(call.name))
        draft.todo("conditional", call.line, `${call.name} stood under a shell condition.`);
      const arg = (index: number): string =>
        required(m4.plain(call.args[index]), "its argument is made by another macro");
      if (call.name.startsWith("AC_CACHE_")) this.cached = arg(call.name === "AC_CACHE_CHECK" ? 1 : 0);
      translator({ draft, m4, call, arg, block: (passage) => this.passage(passage) });
      if (draft.isLive) draft.carried++;
    } catch (error) {
      if (!(error instanceof CannotCarry)) throw error;
      draft.todo("not carried", call.line, `${call.name}: ${error.message}.`, call.args.length > 0 ? call.source : "");
      // Whatever it names, it may set.
      for (const [, assigned] of call.source.matchAll(/(\w+)=/g)) draft.lost(assigned ?? "");
      draft.lost(call.args[0]?.text.trim() ?? "");
    }
  }

  /** An included file may also hold checks, which are not read. */
  private onlyDefines({ name, args }: Call): boolean {
    return name.startsWith("AC_DEFUN") || this.m4.filesOfDefinitions.has(args[0]?.text.trim() ?? "");
  }

  /** Writes out one of the project's own macros, if more of it can be carried over than not. */
  private expand(call: Call): void {
    const { draft } = this;
    const text = expansionOf(this.m4.definitions.get(call.name) ?? "", call);
    this.expanded += text.length;
    if (this.expanding.has(call.name) || this.expanded > MOST_EXPANDED) throw new CannotCarry("it expands without end");
    const undo = draft.checkpoint();
    const [carried, marked, outer] = [draft.carried, draft.todos.length, draft.lineOfCall];
    draft.lineOfCall ??= call.line;
    draft.comment(`From the project's macro ${call.name}:`);
    this.expanding.add(call.name);
    let gaps = Number.POSITIVE_INFINITY;
    const { depth } = this;
    try {
      this.passage({ text, line: call.line });
      gaps = draft.todos.slice(marked).filter(({ mark }) => mark === "not carried").length;
    } catch (error) {
      // Its quotes may balance only for m4 itself.
      if (!(error instanceof UserError)) throw error;
    }
    this.depth = depth;
    this.expanding.delete(call.name);
    draft.lineOfCall = outer;
    if (draft.isLive && gaps * 2 <= draft.carried - carried) return;
    undo();
    throw new CannotCarry("this macro of the project's own is mostly shell or m4");
  }

  private command(words: readonly string[], source: string, line: number): void {
    const { draft } = this;
    if (source === ":" || source === "true") return;
    if (source === "break" && draft.aliases.has("break")) {
      draft.code("break;");
      return;
    }
    const assignments = words.map((word) => /^([A-Za-z_]\w*)=([\s\S]*)/.exec(word));
    const calls = assignments.map((found) => found && this.assignment(found[1] ?? "", partsOf(found[2] ?? "")));
    if (calls.every(Boolean)) {
      for (const write of calls) write?.();
      return;
    }
    draft.todo(
      "not carried",
      line,
      /^\w*[A-Z]\w*_\w+$/.test(source) ? "a macro that the importer does not know." : "shell code.",
      source,
    );
    for (const [, assigned] of source.matchAll(/(\w+)=/g)) draft.lost(assigned ?? "");
  }

  /** Gives what writes the assignment; undefined if its value is not known, or it overrides one of Autoconf's answers. */
  private assignment(name: string, parts: Part[] | undefined): (() => void) | undefined {
    const { draft } = this;
    const value = expressionOf(parts, draft.lookup);
    if (!parts || value === undefined || (STANDARD_ANSWER.test(name) && this.cached !== name)) return undefined;
    // Libtool's script, which would stand in for the compiler, is not made here.
    if (name === "CC" && value.includes("libtool")) return undefined;
    const isSelf = (part: Part | undefined): boolean => typeof part === "object" && part.variable === name;
    const [appended, prepended] = [
      isSelf(parts[0]) && constantOf(parts.slice(1)),
      isSelf(parts.at(-1)) && constantOf(parts.slice(0, -1)),
    ];
    const extension =
      appended && /^\s[^'"\\]*$/.test(appended)
        ? "append"
        : prepended && /^[^'"\\]*\s$/.test(prepended)
          ? "prepend"
          : undefined;
    const words = parts.flatMap((part) =>
      typeof part === "string" ? wordsIn(part) : draft.possibleWords(part.variable),
    );
    return () => {
      if (extension) draft.extend(extension, name, wordsIn(appended || prepended || "").map(literal));
      else draft.code(`c.set(${literal(name)}, ${value});`);
      draft.assigned(name, words);
    };
  }

  /** Conditions that are wholly understood become live code; the others are written as a comment. */
  private forks(line: number, forks: readonly Fork[]): void {
    const { draft } = this;
    const [first] = forks;
    if (forks.length === 1 && first?.test() === "false") {
      draft.comment(`The block at ${draft.file}:${line} never runs.`);
      return;
    }
    const unknown = forks.find(({ shell, test }) => shell !== undefined && test() === undefined);
    // Later tests are taken now, as the shell takes them before any branch has run.
    const write = (): void => {
      const heads = forks.map(({ shell, test }) => shell && (test() ?? `/* ${shell.replaceAll("*/", "* /")} */`));
      for (const [index, { body }] of forks.entries()) {
        const head = heads[index];
        draft.code(`${index > 0 ? "} else " : ""}${head === undefined ? "" : `if (${head}) `}{`);
        draft.indented(() => this.underCondition(body));
      }
      if (forks.length > 0) draft.code("}");
    };
    if (unknown && draft.isLive) {
      draft.todo("not carried", line, "a shell condition, with all that stands under it.", unknown.shell);
      draft.commented(write);
    } else write();
  }

  private underCondition(body: readonly Statement[]): void {
    this.draft.conditions++;
    this.statements(body);
    this.draft.conditions--;
  }
}
