// The structure of the shell code around the macros: enough to know what stands under which condition.
import { UserError } from "../../support/errors.ts";
import { CALL_MARK, type Call, type M4, type Passage } from "./m4.ts";
import { type Token, tokenize } from "./shell-tokens.ts";

export const MAX_NESTING = 100;

export interface Branch {
  /** Undefined for `else`. */
  condition: Token[] | undefined;
  body: Statement[];
}

export interface Arm {
  patterns: string[];
  body: Statement[];
}

export type Statement = { line: number } & (
  | { type: "macro"; call: Call }
  | { type: "command"; tokens: Token[] }
  | { type: "if"; branches: Branch[] }
  | { type: "case"; subject: string; arms: Arm[] }
  /** A loop, a function or a subshell. */
  | { type: "block"; header: Token[]; body: Statement[] }
);

/** The tokens as they were written, on one line. */
export function textOf(tokens: readonly Token[]): string {
  const spelt = ({ text, calls }: Token): string => {
    const sources = calls.map(({ source }) => source);
    return text.replaceAll(CALL_MARK, () => sources.shift() ?? "");
  };
  return tokens
    .map(spelt)
    .join(" ")
    .replace(/\\\n|\s+/g, " ")
    .replace(/ ;$/, "")
    .trim();
}

/** Parses a whole file, or a macro's argument. Shell that makes no sense comes back as plain commands. */
export function parseShell(m4: M4, passage: Passage, file: string, depth = 0): Statement[] {
  return new Parser(m4, tokenize(m4.scan(passage)), file, depth).list([]);
}

export function nestedTooDeep(file: string, line: number): UserError {
  return new UserError(`conditions and macro calls are nested more than ${MAX_NESTING} deep`, {
    place: `${file}:${line}`,
    next: "Flatten them, and import again.",
  });
}

class Parser {
  private readonly m4: M4;
  private readonly tokens: readonly Token[];
  private readonly file: string;
  private depth: number;
  private position = 0;

  constructor(m4: M4, tokens: readonly Token[], file: string, depth: number) {
    this.m4 = m4;
    this.tokens = tokens;
    this.file = file;
    this.depth = depth;
  }

  /** Statements up to one of the closing words, which is left to be read. */
  list(closers: readonly string[]): Statement[] {
    if (++this.depth > MAX_NESTING) throw nestedTooDeep(this.file, this.next?.line ?? 1);
    const statements: Statement[] = [];
    for (this.skip("\n", ";"); this.next && !closers.includes(this.next.text); this.skip("\n", ";")) {
      statements.push(...this.statement(this.next, closers));
    }
    this.depth--;
    return statements;
  }

  private get next(): Token | undefined {
    return this.tokens[this.position];
  }

  private skip(...texts: string[]): void {
    while (this.next && texts.includes(this.next.text)) this.position++;
  }

  private take(text: string): boolean {
    const isThere = this.next?.text === text;
    if (isThere) this.position++;
    return isThere;
  }

  private until(...stops: string[]): Token[] {
    const start = this.position;
    while (this.next && !stops.includes(this.next.text)) this.position++;
    return this.tokens.slice(start, this.position);
  }

  private block(header: Token[], line: number, closer: string): Statement {
    const body = this.list([closer]);
    this.take(closer);
    return { type: "block", header, body, line };
  }

  private statement(first: Token, closers: readonly string[]): Statement[] {
    const { text, line } = first;
    const [call] = first.calls;
    if (text === CALL_MARK && call) {
      this.position++;
      return [this.macro(call)];
    }
    if (text === "if") return [this.ifStatement(line)];
    if (text === "case") return [this.caseStatement(line)];
    if (["for", "while", "until"].includes(text)) {
      const header = this.until("do");
      this.take("do");
      return [this.block(header, line, "done")];
    }
    if (this.take("(")) return [this.block([first], line, ")")];
    if (this.take("{")) {
      const body = this.list(["}"]);
      this.take("}");
      return body;
    }
    if (this.tokens[this.position + 1]?.text === "(" && this.tokens[this.position + 2]?.text === ")") {
      const header = this.until("{");
      this.take("{");
      return [this.block(header, line, "}")];
    }
    return [this.command(line, closers)];
  }

  /** `test && command` and `test || command` are conditions too. */
  private command(line: number, closers: readonly string[]): Statement {
    const start = this.position++;
    const stops = ["\n", ";", ";;", "&&", "||", ...(closers.includes(")") ? [")"] : [])];
    for (;;) {
      this.until(...stops);
      const tokens = this.tokens.slice(start, this.position);
      const operator = this.next;
      if (!operator || !["&&", "||"].includes(operator.text)) return { type: "command", tokens, line };
      this.position++;
      this.skip("\n");
      if (!this.next || /^(test|\[|!)$/.test(this.next.text)) continue;
      if (++this.depth > MAX_NESTING) throw nestedTooDeep(this.file, line);
      const body = this.statement(this.next, closers);
      this.depth--;
      const branches =
        operator.text === "&&"
          ? [{ condition: tokens, body }]
          : [
              { condition: tokens, body: [] },
              { condition: undefined, body },
            ];
      return { type: "if", branches, line };
    }
  }

  private ifStatement(line: number): Statement {
    const branches: Branch[] = [];
    while (this.take(branches.length === 0 ? "if" : "elif")) {
      const condition = this.until("then");
      this.take("then");
      branches.push({ condition, body: this.list(["elif", "else", "fi"]) });
    }
    if (this.take("else")) branches.push({ condition: undefined, body: this.list(["fi"]) });
    this.take("fi");
    return { type: "if", branches, line };
  }

  private caseStatement(line: number): Statement {
    this.position++;
    const subject = textOf(this.until("in"));
    this.take("in");
    const arms: Arm[] = [];
    for (this.skip("\n"); this.next && !this.take("esac"); this.skip("\n", ";;")) {
      const patterns = this.until(")")
        .filter(({ isOperator }) => !isOperator)
        .map(({ text }) => text);
      this.take(")");
      arms.push({ patterns, body: this.list([";;", "esac"]) });
    }
    return { type: "case", subject, arms, line };
  }

  /** `AS_IF` and `AS_CASE` are the shell's own statements in other clothes. */
  private macro(call: Call): Statement {
    const { name, args, line } = call;
    if (name !== "AS_IF" && name !== "AS_CASE") return { type: "macro", call, line };
    const tokensOf = (passage: Passage | undefined): Token[] => (passage ? tokenize(this.m4.scan(passage)) : []);
    const bodyOf = (passage: Passage): Statement[] => parseShell(this.m4, passage, this.file, this.depth);
    const branches: Branch[] = [];
    for (let index = name === "AS_IF" ? 0 : 1; index < args.length; index += 2) {
      const [head, body] = [args[index], args[index + 1]];
      if (head)
        branches.push(
          body ? { condition: tokensOf(head), body: bodyOf(body) } : { condition: undefined, body: bodyOf(head) },
        );
    }
    if (name === "AS_IF") return { type: "if", branches, line };
    const arms = branches.map(({ condition, body }) => ({
      patterns: condition?.filter(({ isOperator }) => !isOperator).map(({ text }) => text) ?? ["*"],
      body,
    }));
    return { type: "case", subject: textOf(tokensOf(args[0])), arms, line };
  }
}
