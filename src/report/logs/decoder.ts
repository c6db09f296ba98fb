import { isAscii, isUtf8, transcode } from "node:buffer";
import { TextDecoder } from "node:util";
import { decodeMixed, detectMarking, firstForeignLine } from "../../support/text.ts";
import { asDisplayed } from "./terminal.ts";

/** A longer line keeps its first three quarters and its last quarter of this, around a mark. */
export const MAX_LINE_BYTES = 64 * 1024;
const HEAD_BYTES = (MAX_LINE_BYTES / 4) * 3;
const TAIL_BYTES = MAX_LINE_BYTES / 4;
const MARKING_BYTES = 1024;
const [LF, CR, SPACE] = [10, 13, 32];

/** Blocks that are not UTF-8 are slow to judge, and a log in another encoding soon shows it. */
const MAX_FOREIGN_CHECKS = 16;

/** What the bytes showed and the text does not. It is filled in as they are read. */
export interface LogNotes {
  endsInMidLine?: boolean;
  /** The first line that looks like neither UTF-8 nor Latin-1: its block, from 0, and its line there, from 1. */
  foreign?: { block: number; line: number };
}

interface LongLine {
  head: Buffer;
  tail: Buffer;
  length: number;
}

/**
 * Turns a log's bytes into blocks of whole lines, each line ending in `\n`. Bytes are gathered in a
 * buffer of fixed size before anything is decided, so the blocks do not depend on how they arrive.
 */
export class LogDecoder {
  private readonly notes: LogNotes;
  private emitted = 0;
  private foreignChecks = 0;
  private start: Buffer | undefined = Buffer.alloc(0);
  private utf16: TextDecoder | undefined;
  private readonly buffer = Buffer.allocUnsafe(MAX_LINE_BYTES + 1);
  private filled = 0;
  private long: LongLine | undefined;
  private lineEnd: number | undefined;
  private readonly blocks: string[] = [];
  private inspect: ((block: string) => void) | undefined;

  /** `inspect` is shown the first block, and may throw. */
  constructor(inspect?: (block: string) => void, notes: LogNotes = {}) {
    this.inspect = inspect;
    this.notes = notes;
  }

  push(bytes: Buffer): string[] {
    if (this.start === undefined) this.gather(bytes);
    else {
      this.start = Buffer.concat([this.start, bytes]);
      if (this.start.length >= MARKING_BYTES) this.begin(this.start);
    }
    return this.blocks.splice(0);
  }

  end(): string[] {
    if (this.start) this.begin(this.start);
    this.drain(true);
    this.notes.endsInMidLine = this.filled > 0;
    if (this.long) this.endLongLine(this.long, this.filled);
    else if (this.filled > 0) this.emit(this.buffer.subarray(0, this.filled), "\n");
    return this.blocks.splice(0);
  }

  private begin(start: Buffer): void {
    const { encoding, skip } = detectMarking(start);
    this.start = undefined;
    this.utf16 = encoding && new TextDecoder(encoding);
    this.gather(start.subarray(skip));
  }

  /** NUL bytes go first, so that the hole that log rotation leaves does not count as a long line. */
  private gather(input: Buffer): void {
    const bytes = this.utf16 ? Buffer.from(this.utf16.decode(input, { stream: true })) : input;
    if (bytes[0] === 0 && bytes.equals(Buffer.alloc(bytes.length))) return;
    for (let from = 0; from < bytes.length; ) {
      const zero = bytes.indexOf(0, from);
      const to = zero < 0 ? bytes.length : zero;
      while (from < to) {
        const copied = bytes.copy(this.buffer, this.filled, from, to);
        from += copied;
        this.filled += copied;
        if (this.filled === this.buffer.length) this.drain(false);
      }
      while (bytes[from] === 0) from++;
    }
  }

  /** Passes on the whole lines in the buffer, and always makes room in a full one. */
  private drain(atEnd: boolean): void {
    const bytes = this.buffer.subarray(0, this.filled);
    this.lineEnd ??= endsLinesWithReturn(bytes, atEnd) ? CR : LF;
    const last = bytes.lastIndexOf(this.lineEnd);
    if (last < 0) {
      if (atEnd) return;
      this.long ??= { head: Buffer.from(bytes.subarray(0, HEAD_BYTES)), tail: Buffer.alloc(0), length: 0 };
      this.long.tail = Buffer.from(bytes.subarray(-TAIL_BYTES));
      this.long.length += bytes.length;
      this.filled = 0;
      return;
    }
    const first = this.long ? bytes.indexOf(this.lineEnd) + 1 : 0;
    if (this.long) this.endLongLine(this.long, first - 1);
    if (first <= last) this.emit(bytes.subarray(first, last + 1), "");
    this.filled = this.buffer.copy(this.buffer, 0, last + 1, this.filled);
  }

  private endLongLine(long: LongLine, rest: number): void {
    this.long = undefined;
    const end = Buffer.concat([long.tail, this.buffer.subarray(0, rest)]).subarray(-TAIL_BYTES);
    const redraw = end.subarray(0, -2).indexOf(CR);
    // A progress display has drawn over all that came before.
    if (redraw >= 0) {
      this.emit(end.subarray(redraw), "\n");
      return;
    }
    const head = long.head.subarray(0, cutNear(long.head, HEAD_BYTES - 1, -1));
    const tail = end.subarray(cutNear(end, 0, 1));
    const mark = ` [... ${long.length + rest - head.length - tail.length} bytes cut ...] `;
    this.emit(Buffer.concat([head, Buffer.from(mark), tail]), "\n");
  }

  private emit(bytes: Buffer, ending: string): void {
    const isPlain = isAscii(bytes);
    // Other text takes two bytes a character, and V8 is slow to allocate a string of more than 128 KiB.
    const half = isPlain || bytes.length < MAX_LINE_BYTES * 0.6 ? 0 : bytes.indexOf(LF, bytes.length >> 1) + 1;
    if (half > 0 && half < bytes.length) {
      this.emit(bytes.subarray(0, half), "");
      this.emit(bytes.subarray(half), ending);
      return;
    }
    const isUnicode = isPlain || isUtf8(bytes);
    const line =
      isUnicode || this.notes.foreign || this.foreignChecks++ > MAX_FOREIGN_CHECKS
        ? undefined
        : firstForeignLine(bytes);
    if (line) this.notes.foreign = { block: this.emitted, line };
    this.emitted++;
    const text = (isPlain ? bytes.toString("latin1") : decode(bytes, isUnicode)) + ending;
    const block = asDisplayed(this.lineEnd === CR ? text.replaceAll("\r", "\n") : text);
    this.inspect?.(block);
    this.inspect = undefined;
    this.blocks.push(block);
  }
}

/** Between words where one ends nearby, since half a token would not be recognised and masked. */
function cutNear(bytes: Buffer, from: number, step: 1 | -1): number {
  for (let at = from; Math.abs(at - from) < 512; at += step) if (bytes[at] === SPACE) return at;
  let at = from;
  while (((bytes[at] ?? 0) & 0xc0) === 0x80 && Math.abs(at - from) < 3) at += step;
  return at;
}

/** A progress display also has returns and no line feed, but it repeats itself apart from its figures. */
function endsLinesWithReturn(start: Buffer, isWhole: boolean): boolean {
  if (start.includes(LF) || start.includes("\x1b[K")) return false;
  const forms = new Set(
    start
      .toString("latin1")
      .replace(/[^a-z\r]+/gi, "")
      .split("\r"),
  );
  forms.delete("");
  return forms.size >= (isWhole && start.at(-1) === CR ? 2 : 4);
}

/** A compiler quotes Latin-1 source between UTF-8 quotation marks, so the choice is made for each character. */
function decode(bytes: Buffer, isUnicode: boolean): string {
  // By way of UTF-16 is four times as fast as V8's own UTF-8 decoder.
  const text = isUnicode ? transcode(bytes, "utf8", "utf16le").toString("utf16le") : decodeMixed(bytes);
  // Joined logs have marks in the middle; and to a pattern's ^ and $, the separators would end a line.
  return text.replaceAll("\ufeff", "").replaceAll("\u2028", " ").replaceAll("\u2029", " ");
}
