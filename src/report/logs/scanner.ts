/** The scanner looks at three bytes at every second position, so a shorter needle could slip between. */
export const MIN_NEEDLE = 4;

const SLOTS = 2 ** 15;
const PADDING = 64;
const SHORT_TEXT = 100;
const SAMPLE_SIZE = 16 * 1024;

interface Needle {
  bytes: Buffer;
  owner: number;
}

/** Text as the scanner sees it. Letters lose their case, and a few other characters become alike too. */
export function fold(text: string): string {
  let folded = "";
  for (let index = 0; index < text.length; index++)
    folded += String.fromCharCode((text.charCodeAt(index) & 0xff) | 0x20);
  return folded;
}

/**
 * Finds many short strings in one pass, several times as fast as a regular expression that lists
 * them. It never misses one, but it may report a place that only looks alike once folded.
 */
export class Scanner {
  private readonly needles: Needle[];
  /** For each hash of three bytes, where in `entries` its list starts; 0 for none. */
  private readonly table = new Int32Array(SLOTS);
  /** Threes: a needle's index, where in it the three bytes are, and the next entry of the list. */
  private entries = new Int32Array(0);
  /** Whether `table` has a list, packed so that it stays in the processor's nearest cache. */
  private readonly marks = new Uint8Array(SLOTS);
  private readonly frequencies = new Uint32Array(SLOTS);
  private longTexts = 0;
  private bytes = Buffer.alloc(0);
  private view = new DataView(this.bytes.buffer);

  /** Each owner has its own list of needles. */
  constructor(owners: readonly (readonly string[])[]) {
    this.needles = owners.flatMap((needles, owner) =>
      [...new Set(needles.map(fold))].map((text) => ({ bytes: Buffer.from(text, "latin1"), owner })),
    );
    this.index();
  }

  /**
   * Calls `found` for the needles that start from `from` to `to`, in roughly ascending order. The
   * text counts as having a newline at position -1.
   */
  scan(text: string, from: number, to: number, found: (owner: number, position: number) => void): void {
    if (this.needles.length === 0) return;
    const end = Math.min(text.length, to + PADDING);
    this.load(text, end);
    const { bytes, view, table, marks, entries, needles } = this;
    for (let at = nextCandidate(view, marks, from + 1, end); at < end; at = nextCandidate(view, marks, at + 2, end)) {
      let entry = table[hash(view.getInt32(at, true))] as number;
      for (; entry !== 0; entry = entries[entry + 2] as number) {
        const needle = needles[entries[entry] as number] as Needle;
        const start = at - (entries[entry + 1] as number);
        if (start > from && start <= to + 1 && holds(bytes, start, needle.bytes)) found(needle.owner, start - 1);
      }
    }
  }

  private load(text: string, end: number): void {
    if (this.bytes.length < end + 2 * PADDING) {
      this.bytes = Buffer.alloc(2 * (end + PADDING));
      this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset);
      this.bytes[0] = 10;
    }
    const { bytes } = this;
    // For one short line, a call into Node costs more than the copying.
    if (end < SHORT_TEXT) for (let at = 0; at < end; at++) bytes[at + 1] = text.charCodeAt(at);
    else bytes.write(text, 1, end, "latin1");
    for (let at = end + 1; at < end + PADDING; at += 4) this.view.setInt32(at, 0);
    // Learn from the 1st, 2nd, 4th, 8th... long text which parts of the needles are rare in this log.
    if (end < SAMPLE_SIZE || ++this.longTexts & (this.longTexts - 1)) return;
    for (let at = 0; at < end; at += 3) (this.frequencies[hash(this.view.getInt32(at, true))] as number)++;
    this.index();
  }

  /** Enters each needle under the two overlapping threes of its rarest four bytes. */
  private index(): void {
    const entries = [0];
    this.table.fill(0);
    this.marks.fill(0);
    for (const [index, { bytes }] of this.needles.entries()) {
      const slotAt = (offset: number): number => hash(bytes.readUIntLE(offset, 3));
      const costAt = (offset: number): number =>
        (this.frequencies[slotAt(offset)] as number) + (this.frequencies[slotAt(offset + 1)] as number);
      let rarest = 0;
      for (let offset = 1; offset + MIN_NEEDLE <= bytes.length; offset++) {
        if (costAt(offset) < costAt(rarest)) rarest = offset;
      }
      for (const offset of [rarest, rarest + 1]) {
        const slot = slotAt(offset);
        this.table[slot] = entries.push(index, offset, this.table[slot] as number) - 3;
        this.marks[slot] = 1;
      }
    }
    this.entries = Int32Array.from(entries);
  }
}

/** Fifteen bits from the three low bytes, folded. A bundler makes named constants variables, which are slow here. */
function hash(word: number): number {
  return Math.imul(word | 0x202020, 0x9e377900) >>> 17;
}

function nextCandidate(view: DataView, marks: Uint8Array, from: number, end: number): number {
  let at = from;
  for (; at < end; at += 8) {
    const first = marks[hash(view.getInt32(at, true))] as number;
    const second = marks[hash(view.getInt32(at + 2, true))] as number;
    const third = marks[hash(view.getInt32(at + 4, true))] as number;
    const fourth = marks[hash(view.getInt32(at + 6, true))] as number;
    // Without branches, which the processor could not predict: two for each miss before the first mark.
    if ((first | second | third | fourth) !== 0)
      return at + 2 * (3 - first - (first | second) - (first | second | third));
  }
  return at;
}

function holds(bytes: Buffer, start: number, needle: Buffer): boolean {
  for (let index = needle.length - 1; index >= 0; index--) {
    if (((bytes[start + index] as number) | 0x20) !== needle[index]) return false;
  }
  return true;
}
