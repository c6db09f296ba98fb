import type { Language } from "../toolchain/dialects.ts";
import { literal } from "./expressions.ts";

export type Mark = "not carried" | "conditional" | "inferred";

export interface Todo {
  mark: Mark;
  place: string;
  text: string;
}

/** The variables that have a value before `configure.ts` runs. */
const STANDARD =
  /^(CC|CXX|CPP|(C|CPP|CXX|LD)FLAGS|LIBS|LIBOBJS|AR|RANLIB|STRIP|INSTALL\w*|EXEEXT|OBJEXT|SHELL|PKG_CONFIG|PACKAGE(_(NAME|TARNAME|VERSION|STRING|BUGREPORT|URL))?|VERSION|cross_compiling|(build|host|target)(_(cpu|vendor|os|alias))?|(exec_)?prefix|(s?bin|lib(exec)?|(old)?include|sysconf|(shared|local|run)state|data(root)?|info|locale|man|doc|html|dvi|pdf|ps)dir)$/;

const MOST_QUOTED_LINES = 6;

/** The `configure.ts` being written, and what is known at the point that it has reached. */
export class Draft {
  readonly file: string;
  readonly lines: string[] = [];
  readonly todos: Todo[] = [];
  /** The keys of `defineProject` that come before `options`. */
  readonly project: Record<string, string> = {};
  readonly options = new Map<string, string>();
  readonly outputs: string[] = [];
  /** The templates of the configuration headers. */
  readonly headerTemplates: string[] = [];
  /** Macros that a call defines, whether it is live or stands in a comment. */
  readonly macros = new Set<string>();
  /** The variables of `AC_SUBST`, each with its line. */
  readonly substituted = new Map<string, number>();
  readonly languages: Language[] = ["c"];
  /** What `$enableval` or a loop's variable stands for just now. */
  readonly aliases = new Map<string, string>();
  /** The macros that have been met, for `AC_REQUIRE`. */
  readonly called = new Set<string>();
  /** While one of the project's own macros is written out, the line of its call. */
  lineOfCall: number | undefined;
  carried = 0;
  /** The shell conditions around the present point. */
  conditions = 0;
  private readonly known = new Map<string, Set<string>>();
  private readonly doubtful = new Set<string>();
  private readonly alwaysSet = new Set<string>();
  private indentation = 0;
  private commentedAt: number | undefined;

  constructor(file: string) {
    this.file = file;
  }

  get isLive(): boolean {
    return this.commentedAt === undefined;
  }

  /** Gives a function that takes back everything written or learnt from now on. */
  checkpoint(): () => void {
    const { lookup: _, lines, todos, ...knowledge } = this;
    const saved = structuredClone(knowledge);
    const lengths = [lines.length, todos.length] as const;
    return () => {
      Object.assign(this, saved);
      [lines.length, todos.length] = lengths;
    };
  }

  code(text: string): void {
    // Lines after the first are inside a template literal, where indenting would change the text.
    const [first, ...rest] = text.split(/[\n\u2028\u2029]/);
    const comment = this.commentedAt === undefined ? "" : `${"  ".repeat(this.commentedAt + 2)}// `;
    const indent = "  ".repeat(
      this.commentedAt === undefined ? this.indentation + 2 : this.indentation - this.commentedAt,
    );
    this.lines.push(comment + indent + first, ...rest.map((line) => comment + line));
  }

  /** Writes `c.append` or `c.prepend`. An append joins the one on the line before, where there is room. */
  extend(method: "append" | "prepend", variable: string, words: readonly string[]): void {
    const start = `c.${method}(${literal(variable)}`;
    const last = this.lines.at(-1) ?? "";
    this.code(`${[start, ...words].join(", ")});`);
    const joined = [last.slice(0, -2), ...words].join(", ");
    const prefix = this.lines.at(-1)?.split(start)[0] ?? "";
    if (method === "append" && last.startsWith(prefix + start) && joined.length < 118)
      this.lines.splice(-2, 2, `${joined});`);
  }

  paragraph(): void {
    if (this.indentation === 0 && this.lines.at(-1)) this.lines.push("");
  }

  indented(write: () => void): void {
    this.indentation++;
    write();
    this.indentation--;
  }

  /** Writes code that is only a comment, for the maintainer to take up. */
  commented(write: () => void): void {
    const outer = this.commentedAt;
    this.commentedAt ??= this.indentation;
    write();
    this.commentedAt = outer;
  }

  comment(text: string): void {
    for (const line of text.split(/[\r\n\u2028\u2029]/)) this.code(`// ${line}`.trimEnd());
  }

  todo(mark: Mark, line: number | string, text: string, quoted = ""): void {
    const place = typeof line === "number" ? `${this.file}:${this.lineOfCall ?? line}` : line;
    // Inside a comment, the TODO at its head speaks for all but the checks.
    if (this.isLive || mark === "conditional") {
      this.todos.push({ mark, place, text });
      this.comment(`TODO(${place}): ${text}`);
    }
    const lines = quoted
      .split("\n")
      .map((each) => each.trim().slice(0, 110))
      .filter(Boolean);
    for (const each of lines.slice(0, MOST_QUOTED_LINES)) this.comment(`  ${each}`);
    if (lines.length > MOST_QUOTED_LINES) this.comment(`  ... and ${lines.length - MOST_QUOTED_LINES} more lines`);
  }

  /** Notes that the variable was set by a call just written, to text that may hold these words. */
  assigned(variable: string, words: readonly string[] = []): void {
    if (!this.isLive) {
      this.lost(variable);
      return;
    }
    this.known.set(variable, new Set([...(this.known.get(variable) ?? []), ...words]));
    if (this.indentation > 0) return;
    this.doubtful.delete(variable);
    this.alwaysSet.add(variable);
  }

  /** Notes that the variable is set by something that was not carried over. */
  lost(variable: string): void {
    this.doubtful.add(variable);
  }

  /** Whether it is set on every path to the present point. */
  isAlwaysSet(variable: string): boolean {
    return this.alwaysSet.has(variable) || STANDARD.test(variable);
  }

  possibleWords(variable: string): string[] {
    return [...(this.known.get(variable) ?? [])];
  }

  /** In a comment any variable may be read, since a person will look at it first. */
  readonly lookup = (variable: string): string | undefined => {
    if (variable === "srcdir") return "c.srcdir";
    // Autoconf sets these from the command line even where no option is declared.
    const isSet = /^(with|enable)_/.test(variable) ? this.alwaysSet.has(variable) : this.known.has(variable);
    const isExact = STANDARD.test(variable) || (isSet && !this.doubtful.has(variable));
    return this.aliases.get(variable) ?? (isExact || !this.isLive ? `c.get(${literal(variable)})` : undefined);
  };
}
