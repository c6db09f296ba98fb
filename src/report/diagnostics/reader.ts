import { lineStart } from "../logs/lines.ts";
import { Scanner } from "../logs/scanner.ts";
import { DIRECTORY_TRIGGERS, type Directories } from "./directories.ts";
import type { Judge } from "./judge.ts";
import { PARSERS } from "./parsers/index.ts";
import type { LogWindow } from "./window.ts";

const DIRECTORY_BIT = 1 << PARSERS.length;

/** Shows each parser the lines that hold one of its triggers, and passes on what they find. */
export class DiagnosticReader {
  private readonly window: LogWindow;
  private readonly directories: Directories;
  private readonly judge: Judge;
  private readonly scanner = new Scanner([...PARSERS.map(({ triggers }) => triggers), DIRECTORY_TRIGGERS]);

  constructor(window: LogWindow, directories: Directories, judge: Judge) {
    this.window = window;
    this.directories = directories;
    this.judge = judge;
  }

  push(lines: string): void {
    this.window.append(lines);
    this.readUpTo(this.window.ready);
  }

  end(): void {
    this.readUpTo(this.window.content.length);
    this.judge.end();
  }

  private readUpTo(limit: number): void {
    const { window } = this;
    const { content } = window;
    // Each is a line's start and the parsers that it may interest.
    const candidates: number[] = [];
    let lineEnd = -1;
    this.scanner.scan(content, window.position - 1, limit - 1, (owner, position) => {
      // To the scanner a newline looks like a star, so a trigger may seem to start on one.
      if (position < window.position || content.charCodeAt(position) === 10) return;
      if (position > lineEnd) {
        candidates.push(lineStart(content, position), 0);
        lineEnd = content.indexOf("\n", position);
      }
      (candidates[candidates.length - 1] as number) |= 1 << owner;
    });
    for (let index = 0; index < candidates.length; index += 2) {
      const start = candidates[index] as number;
      if (start < window.position) continue;
      window.moveTo(start);
      this.readLine(candidates[index + 1] as number);
    }
    if (limit > window.position) window.moveTo(limit);
  }

  private readLine(interested: number): void {
    const { window } = this;
    if (interested & DIRECTORY_BIT && this.directories.follow(window.text)) return;
    for (let index = 0; index < PARSERS.length; index++) {
      const parser = PARSERS[index];
      const finding = interested & (1 << index) ? parser?.parse(window) : undefined;
      if (!parser || !finding) continue;
      this.judge.take(finding, parser.tool);
      window.moveTo(window.startOf(1 + (finding.context?.length ?? 0)));
      return;
    }
  }
}
