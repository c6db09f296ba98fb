import { lineStart } from "./lines.ts";
import type { PatternSet } from "./pattern-set.ts";

/** How far a pattern can always see past the line on which its match starts. */
const NEAR_SPAN = 16 * 1024;
/** The same, for patterns that repeat over lines; and the length at which any match is ended. */
const FAR_SPAN = 1024 * 1024;

/** Takes the next whole lines, `text` from `start` up to `end`, and whether a match touches them. */
export type LineRuns = (text: string, start: number, end: number, isTouched: boolean) => void;

/**
 * Sorts a stream of lines into those that a match touches and the rest. As in Emacs, matches do not
 * overlap, and one that ends with a newline touches the line after it.
 */
export class LineSelector {
  private readonly patterns: PatternSet;
  private readonly resume: "after-match" | "next-line";
  private readonly emit: LineRuns;
  private readonly span: number;
  private text = "";
  /** The lines before this are sorted. A few stay in `text`, for patterns that look behind. */
  private sorted = 0;
  private searched = 0;

  /** Emacs's `keep-lines` searches on from the end of a match, and its `flush-lines` from the next line. */
  constructor(patterns: PatternSet, resume: "after-match" | "next-line", emit: LineRuns, span?: number) {
    this.patterns = patterns;
    this.resume = resume;
    this.emit = emit;
    this.span = span ?? (patterns.looksFar ? FAR_SPAN : NEAR_SPAN);
  }

  push(lines: string): void {
    this.text += lines;
    if (this.text.length - this.searched < 2 * this.span) return;
    this.sort(lineStart(this.text, this.text.length - this.span), false);
    const behind = this.patterns.looksFar ? this.span : 256;
    const dropped = lineStart(this.text, Math.max(0, this.searched - behind));
    this.text = this.text.slice(dropped);
    this.sorted -= dropped;
    this.searched -= dropped;
  }

  end(): void {
    this.sort(this.text.length, true);
  }

  private sort(limit: number, atEnd: boolean): void {
    const { text, patterns } = this;
    if (limit <= this.searched) return;
    patterns.load(text, this.searched, limit);
    for (let match = patterns.next(this.searched); match; match = patterns.next(this.searched)) {
      const { start, end } = match;
      // A match that runs into the text held back may grow once more has been read.
      if (!atEnd && end > limit + this.span / 2 && end - start < FAR_SPAN + this.span) {
        this.searched = start;
        return;
      }
      if (start >= this.sorted) this.pass(lineStart(text, start), false);
      this.pass(text.indexOf("\n", end) + 1 || text.length, true);
      this.searched = this.resume === "next-line" ? this.sorted : Math.max(end, start + 1);
    }
    this.pass(limit, false);
    this.searched = Math.max(this.searched, limit);
  }

  private pass(end: number, isTouched: boolean): void {
    if (end <= this.sorted) return;
    this.emit(this.text, this.sorted, end, isTouched);
    this.sorted = end;
  }
}
