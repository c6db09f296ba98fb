import { shorten } from "../logs/lines.ts";

/** Ever smaller rooms to try when a text has to fit a size. A room is about the number of log lines shown. */
const ROOMS = [Number.POSITIVE_INFINITY, 10_000, 2500, 600, 300, 150, 80, 40, 16, 0];

/** Cuts the parts of a view down to a size, and remembers whether it had to. */
export class Room {
  isCut = false;
  private readonly lines: number;

  constructor(lines = Number.POSITIVE_INFINITY) {
    this.lines = lines;
  }

  /** How many items of a list fit, if each weighs as much as `weight` lines. */
  count(weight: number): number {
    return Math.floor(this.lines / weight);
  }

  list<T, R>(items: readonly T[], weight: number, show: (item: T) => R): { total: number; shown: R[]; more: number } {
    const shown = items.slice(0, this.count(weight)).map(show);
    this.isCut ||= shown.length < items.length;
    return { total: items.length, shown, more: items.length - shown.length };
  }

  line(text: string): string {
    return this.cut(text, 120 + this.lines);
  }

  text(text: string): string {
    return this.cut(text, 400 + this.lines * 50);
  }

  private cut(text: string, length: number): string {
    this.isCut ||= text.length > length;
    return shorten(text, length);
  }
}

/** The fullest rendering that passes a test of size, or else the smallest that there is. */
export function fit(render: (room: Room) => string, fits: (text: string) => boolean): { text: string; isCut: boolean } {
  let result = { text: "", isCut: false };
  for (const lines of ROOMS) {
    const room = new Room(lines);
    result = { text: render(room), isCut: room.isCut };
    if (fits(result.text)) break;
  }
  return result;
}
