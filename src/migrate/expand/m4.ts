// As much of m4 as it takes to read a configure.ac where Autoconf is not installed: quotes, comments, arguments and
// rescanning, as POSIX describes them. The builtins are given from outside.
import { UserError } from "../../support/errors.ts";

export type Builtin = (args: string[], name: string) => string | undefined;
export type Definition = string | Builtin;

const MOST_NESTING = 100;
const MOST_CHARACTERS = 8_000_000;
const WORD = /[A-Za-z_]\w*/y;

interface Input {
  text: string;
  position: number;
}

export class M4 {
  /** The definitions of each name, the current one last. */
  readonly definitions = new Map<string, Definition[]>();
  quotes: [open: string, close: string] = ["[", "]"];
  /** Is asked about a word that has no definition, and may give one. */
  onUnknown: (word: string, next: string, before: string) => Builtin | undefined = () => undefined;
  private inputs: Input[] = [];
  private file = { name: "", input: { text: "", position: 0 } };
  private depth = 0;
  private characters = 0;

  define(name: string, definition: Definition): void {
    this.definitions.set(name, [...(this.definitions.get(name) ?? []).slice(0, -1), definition]);
  }

  definitionOf(name: string): Definition | undefined {
    return this.definitions.get(name)?.at(-1);
  }

  quote(text: string): string {
    return this.quotes.join("\0").replace("\0", () => text);
  }

  /** The file and line that are being read. */
  get place(): string {
    const { name, input } = this.file;
    return `${name}:${input.text.slice(0, input.position).split("\n").length}`;
  }

  /** Expands a text by itself, and hands each piece of the result to `write`. */
  run(text: string, write: (piece: string) => void, file?: string): void {
    const { inputs, file: outer } = this;
    this.inputs = [{ text, position: 0 }];
    if (file !== undefined) this.file = { name: file, input: this.inputs[0] as Input };
    this.nested(() => {
      let last = "\n";
      for (let piece = this.next(last); piece; piece = this.next(last)) {
        write(piece.text);
        last = (last + piece.text).slice(-40);
      }
    });
    Object.assign(this, { inputs, file: outer });
  }

  expand(text: string): string {
    let result = "";
    this.run(text, (piece) => {
      result += piece;
    });
    return result;
  }

  /** What a call gives, before that is read again. */
  call(name: string, args: string[], definition = this.definitionOf(name)): string {
    if (typeof definition !== "string") return definition?.(args, name) ?? "";
    return definition.replace(/\$(\d+|[#*@])/g, (_, what: string) => {
      if (what === "#") return String(args.length);
      if (what === "*" || what === "@") return args.map((arg) => (what === "@" ? this.quote(arg) : arg)).join(",");
      return what === "0" ? name : (args[Number(what) - 1] ?? "");
    });
  }

  /** Takes the rest of the line, and its end. */
  takeLine(): string {
    let line = "";
    while (!line.endsWith("\n") && this.peek()) line += this.take();
    return line;
  }

  private nested<T>(work: () => T): T {
    if (++this.depth > MOST_NESTING)
      throw new UserError(`its macros are nested more than ${MOST_NESTING} deep`, { place: this.place });
    const result = work();
    this.depth--;
    return result;
  }

  private top(): Input | undefined {
    for (let input = this.inputs.at(-1); input && input.position >= input.text.length; input = this.inputs.at(-1))
      this.inputs.pop();
    return this.inputs.at(-1);
  }

  private peek(): string {
    const input = this.top();
    return input?.text[input.position] ?? "";
  }

  private take(count = 1): string {
    const input = this.top();
    if (!input) return "";
    input.position += count;
    return input.text.slice(input.position - count, input.position);
  }

  private isAt(mark: string): boolean {
    const input = this.top();
    return mark !== "" && Boolean(input?.text.startsWith(mark, input.position));
  }

  private quoted(): string {
    const [open, close] = this.quotes;
    const { input } = this.file;
    const start = input.position;
    let text = this.take(open.length).slice(open.length);
    for (let depth = 1; this.peek(); ) {
      const mark = this.isAt(close) ? close : this.isAt(open) ? open : "";
      if (mark) depth += mark === close ? -1 : 1;
      const piece = this.take(mark.length || 1);
      if (depth === 0) return text;
      text += piece;
    }
    input.position = start;
    throw new UserError(`this ${open} is never closed`, {
      place: this.place,
      next: `Add its ${close}; Autoconf needs it too.`,
    });
  }

  private arguments(): string[] {
    const { input } = this.file;
    const start = input.position;
    const args: string[] = [];
    this.take();
    for (let depth = 0, arg: string | undefined; ; ) {
      while (arg === undefined && /^\s$/.test(this.peek())) this.take();
      arg ??= "";
      const piece = this.next(`(${arg.slice(-40)}`);
      if (!piece) break;
      const mark = piece.isBare ? piece.text : "";
      if (depth === 0 && (mark === "," || mark === ")")) {
        args.push(arg);
        if (mark === ")") return args;
        arg = undefined;
      } else {
        depth += Number(mark === "(") - Number(mark === ")");
        arg += piece.text;
      }
    }
    input.position = start;
    throw new UserError("this ( is never closed", { place: this.place, next: "Add its ); Autoconf needs it too." });
  }

  /** The next piece of output; an empty one after a macro, whose text is then the input. */
  private next(before: string): { text: string; isBare?: boolean } | undefined {
    const input = this.top();
    if (!input) return undefined;
    if (this.isAt(this.quotes[0])) return { text: this.quoted() };
    if (this.peek() === "#") return { text: this.takeLine() };
    WORD.lastIndex = input.position;
    const word = WORD.exec(input.text)?.[0];
    if (word === undefined) return { text: this.take(), isBare: true };
    this.take(word.length);
    const definition = this.definitionOf(word) ?? this.onUnknown(word, this.peek(), before);
    const hasArguments = this.peek() === "(";
    // A builtin with a plain name, such as `index`, is a word like any other unless it is given arguments.
    if (
      definition === undefined ||
      (typeof definition !== "string" && !hasArguments && /^(?!dnl|changequote)[a-z]+$/.test(word))
    )
      return { text: word };
    const text = this.call(word, hasArguments ? this.nested(() => this.arguments()) : [], definition);
    this.characters += text.length + 1;
    if (this.characters > MOST_CHARACTERS)
      throw new UserError(`${word} goes on expanding without end`, {
        place: this.place,
        next: "Install Autoconf, and import again.",
      });
    this.inputs.push({ text, position: 0 });
    return { text: "" };
  }
}
