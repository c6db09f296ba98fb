import { countLines, lineStart } from "../logs/lines.ts";
import type { Line } from "./parser.ts";
import { timestampRemover } from "./timestamps.ts";

const REACH_LINES = 64;
const REACH_CHARACTERS = 12 * 1024;
const MAX_MESSAGE = 2000;

/** A place in a streamed log from which the lines around can be seen. */
export class LogWindow implements Line {
  /** The part of the log at hand. */
  content = "";
  /** Where in `content` the present line starts. */
  position = 0;
  number = 1;
  private readonly after: Side = { lines: [], edge: 0 };
  private readonly before: Side = { lines: [], edge: 0 };
  private unstamp: ((line: string) => string) | undefined;

  get text(): string {
    return this.at(0) ?? "";
  }

  /** Adds lines, and lets go of those that are too far back. */
  append(lines: string): void {
    this.unstamp ??= timestampRemover(lines);
    const dropped = this.reachBack(this.position);
    this.content = this.content.slice(dropped) + lines;
    this.position -= dropped;
    this.moveTo(this.position);
  }

  /** The lines before this position have all their following lines at hand. */
  get ready(): number {
    return this.reachBack(this.content.length);
  }

  /** Moves on to the line that starts at a position. */
  moveTo(position: number): void {
    this.number += countLines(this.content, this.position, position);
    this.position = this.after.edge = this.before.edge = position;
    this.after.lines = [];
    this.before.lines = [];
  }

  /** Where the line starts that is so many further on. */
  startOf(offset: number): number {
    let position = this.position;
    for (let count = 0; count < offset; count++) position = this.content.indexOf("\n", position) + 1;
    return position;
  }

  at(offset: number): string | undefined {
    if (Math.abs(offset) > REACH_LINES) return undefined;
    const { content, after, before } = this;
    while (offset >= after.lines.length && after.edge < content.length) {
      const end = content.indexOf("\n", after.edge);
      after.lines.push(this.read(after.edge, end));
      after.edge = end + 1;
    }
    while (-offset > before.lines.length && before.edge > 0) {
      const start = lineStart(content, before.edge - 1);
      before.lines.push(this.read(start, before.edge - 1));
      before.edge = start;
    }
    return offset < 0 ? before.lines[-offset - 1] : after.lines[offset];
  }

  /** Short enough that no parser can be slow on it. The end stays, since a warning's code is there. */
  private read(start: number, end: number): string {
    const line = this.unstamp?.(this.content.slice(start, end)).trimEnd() ?? "";
    return line.length <= MAX_MESSAGE ? line : `${line.slice(0, MAX_MESSAGE - 207)} [...] ${line.slice(-200)}`;
  }

  private reachBack(from: number): number {
    let position = from;
    for (let count = 0; count < REACH_LINES && position > 0 && from - position < REACH_CHARACTERS; count++) {
      position = position < 2 ? 0 : this.content.lastIndexOf("\n", position - 2) + 1;
    }
    return position;
  }
}

interface Side {
  /** Nearest first. */
  lines: string[];
  /** Where in `content` those lines end, or start. */
  edge: number;
}
