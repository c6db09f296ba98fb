/**
 * Searches a text for many patterns at once. The scanner lists where each pattern's needles stand (`needles.ts`). The
 * pattern itself is then tried, anchored, at each place from which it could reach one of them. So the regular expression
 * alone decides what matches, and the needles only decide where it is not worth asking.
 */
import { planSearch, type SearchPlan } from "./needles.ts";
import type { Pattern } from "./patterns.ts";
import { Scanner } from "./scanner.ts";

const NONE = 2 ** 30;

/** One pattern's way through a text: it is tried only where a match could hold one of its needles. */
class Search {
  readonly pattern: Pattern;
  readonly plan: SearchPlan;
  hits: number[] = [];
  /** The next match. Its start is -1 before it is looked for, and `NONE` if there is none. */
  start = -1;
  end = -1;
  private nextHit = 0;
  private readonly regex: RegExp;

  constructor(pattern: Pattern) {
    this.pattern = pattern;
    this.plan = planSearch(pattern.regex);
    this.regex = new RegExp(pattern.regex, pattern.regex.flags + (this.plan.needles.length > 0 ? "y" : "g"));
  }

  reset(): void {
    this.hits = [];
    this.nextHit = 0;
    this.start = -1;
  }

  add(position: number): void {
    let index = this.hits.length;
    for (; index > 0 && (this.hits[index - 1] as number) > position; index--) {
      this.hits[index] = this.hits[index - 1] as number;
    }
    this.hits[index] = position;
  }

  /** The farthest place for the needle of a match that starts before `limit`. */
  reach(text: string, limit: number): number {
    let at = limit;
    while (at < text.length && at - limit < this.plan.lead && this.canLead(text, at)) at++;
    return at;
  }

  advance(text: string, from: number, limit: number): void {
    const { regex, hits, plan } = this;
    this.start = NONE;
    if (!regex.sticky) {
      regex.lastIndex = from;
      const match = regex.exec(text);
      if (match && match.index < limit) this.settle(match.index);
      return;
    }
    for (let untried = from; this.nextHit < hits.length; this.nextHit++) {
      const hit = hits[this.nextHit] as number;
      let at = hit;
      while (at > untried && hit - at < plan.lead && this.canLead(text, at - 1)) at--;
      // One past the hit, since a needle that stands for ^ starts with the newline before the match.
      for (at = Math.max(at, untried); at <= hit + 1 && at < limit; at++) {
        regex.lastIndex = at;
        if (regex.test(text)) {
          this.settle(at);
          return;
        }
        if (!plan.head) continue;
        plan.head.lastIndex = at;
        if (plan.head.test(text)) at = Math.max(at, text.indexOf("\n", at));
      }
      untried = at;
    }
  }

  private settle(start: number): void {
    this.start = start;
    this.end = this.regex.lastIndex;
  }

  private canLead(text: string, at: number): boolean {
    const code = text.charCodeAt(at);
    return code > 127 || this.plan.leadCharacters[code] === 1;
  }
}

export interface Match {
  readonly pattern: Pattern;
  readonly start: number;
  readonly end: number;
}

/** Matches as the patterns would if they were joined into one: the leftmost match wins, then the first pattern. */
export class PatternSet {
  /** The pattern that is being tried, for when it has to be stopped. */
  busy: Pattern | undefined;
  readonly looksFar: boolean;
  private readonly searches: Search[];
  private readonly scanner: Scanner;
  private text = "";
  private limit = 0;

  constructor(patterns: readonly Pattern[]) {
    this.searches = patterns.map((pattern) => new Search(pattern));
    this.scanner = new Scanner(this.searches.map(({ plan }) => plan.needles));
    this.looksFar = this.searches.some(({ plan }) => plan.looksFar);
  }

  /** Starts on a text, for matches that start from `from` up to but not at `limit`. */
  load(text: string, from = 0, limit = text.length): void {
    const { searches } = this;
    this.text = text;
    this.limit = limit;
    let reach = limit;
    for (const search of searches) {
      search.reset();
      if (search.plan.lead > 0) reach = Math.max(reach, search.reach(text, limit));
    }
    this.scanner.scan(text, from - 1, reach, (owner, position) => searches[owner]?.add(position));
  }

  /** The first match at or after `from`, which may not decrease. The result is valid until the next call. */
  next(from: number): Match | undefined {
    let first: Search | undefined;
    let start = NONE;
    for (const search of this.searches) {
      if (search.start < from) {
        this.busy = search.pattern;
        search.advance(this.text, from, this.limit);
      }
      if (search.start < start) {
        first = search;
        start = search.start;
      }
    }
    this.busy = undefined;
    return first;
  }
}
