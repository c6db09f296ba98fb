import { distance } from "fastest-levenshtein";
import { UserError } from "./errors.ts";

/** The candidate that `word` is most likely a misspelling of, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.toLowerCase();
  let best: string | undefined;
  let least = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    const abbreviated = typed.length > 2 && known.startsWith(typed);
    const edits = Math.min(distance(typed, known), abbreviated ? 2 : Number.POSITIVE_INFINITY);
    if (edits < least && edits < Math.max(typed.length, known.length)) [best, least] = [candidate, edits];
  }
  return best;
}

/** A sentence that suggests the nearest candidate, with a space after it; or nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const best = nearest(word, candidates);
  return best === undefined ? "" : `Did you mean "${best}"? `;
}

/** Stops at a key that is not one of `known`, naming the nearest right one. */
export function rejectUnknownKeys(object: object, known: readonly string[], what: string, place?: string): void {
  const key = Object.keys(object).find((name) => !known.includes(name));
  if (key === undefined) return;
  throw new UserError(`unknown key "${key}" in ${what}`, {
    place,
    next: `${didYouMean(key, known)}The keys are: ${known.join(", ")}.`,
  });
}
