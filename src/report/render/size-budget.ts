import { shorten } from "../logs/lines.ts";

/** It holds every kept line that a report has, and more diagnostics than anyone reads. JSON has them all. */
const LARGEST_BUDGET = 36_000;

/** Ever larger budgets to try when a text has to fit a size. A budget is about the number of log lines shown. */
const BUDGETS = [16, 40, 80, 150, 300, 600, 2500, 10_000, LARGEST_BUDGET];

/** Cuts the parts of a view down to a size, and remembers whether it had to. */
export class SizeBudget {
  isCut = false;
  private readonly lines: number;

  constructor(lines = LARGEST_BUDGET) {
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
export function fit(
  render: (budget: SizeBudget) => string,
  fits: (text: string) => boolean,
): { text: string; isCut: boolean } {
  const within = (budget: SizeBudget) => ({ text: render(budget), isCut: budget.isCut });
  let best = within(new SizeBudget(0));
  for (const lines of BUDGETS) {
    const next = best.isCut ? within(new SizeBudget(lines)) : undefined;
    if (!next || !fits(next.text)) break;
    best = next;
  }
  return best;
}
