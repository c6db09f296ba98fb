import { type NumberedLine, REACH_LINES } from "./parser.ts";

/** Consecutive lines of a log, by number. Those after a failure are seldom read, so they are split off on demand. */
export class Passage {
  readonly first: number;
  private readonly raw: string[];
  private readonly lines: string[] = [];
  private readonly read: (raw: string) => string;
  /** The text after `raw`, how much of it has been moved there, and how many lines `raw` may come to hold. */
  private readonly rest: string;
  private taken = 0;
  private readonly maxLines: number;

  constructor(first: number, before: string[], rest: string, read: (raw: string) => string) {
    this.first = first;
    this.raw = before;
    this.rest = rest;
    this.maxLines = before.length + 1 + REACH_LINES;
    this.read = read;
  }

  get last(): number {
    this.splitUpTo(this.maxLines);
    return this.first + this.raw.length - 1;
  }

  text(number: number): string {
    return this.at(number) ?? "";
  }

  /** The lines from `number` on that hold a text. */
  holding(text: string, number: number): string[] {
    this.splitUpTo(this.maxLines);
    return this.raw.filter((line, index) => index >= number - this.first && line.includes(text)).map(this.read);
  }

  line(number: number): NumberedLine {
    const at = (offset: number): string | undefined =>
      Math.abs(offset) > REACH_LINES ? undefined : this.at(number + offset);
    return { number, text: this.text(number), at };
  }

  private at(number: number): string | undefined {
    const index = number - this.first;
    this.splitUpTo(index);
    const raw = this.raw[index];
    if (raw !== undefined) this.lines[index] ??= this.read(raw);
    return this.lines[index];
  }

  private splitUpTo(index: number): void {
    const { raw, rest } = this;
    while (raw.length <= index && raw.length < this.maxLines && this.taken < rest.length) {
      const end = rest.indexOf("\n", this.taken);
      raw.push(rest.slice(this.taken, end));
      this.taken = end + 1;
    }
  }
}
