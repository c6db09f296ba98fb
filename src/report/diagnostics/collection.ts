import { detached, shorten } from "../logs/lines.ts";
import type { Diagnostic } from "../model.ts";
import { Fingerprints } from "./fingerprints.ts";

/** How many distinct diagnostics are listed. Those past it are only counted. */
export const MAX_LISTED = { error: 2_000, warning: 20_000 };
const MAX_CHARACTERS = { error: 2_000_000, warning: 6_000_000 };
const MAX_CONTEXT_CHARACTERS = 3_000_000;
const MAX_CONTEXT_LINES = 16;
const MAX_CONTEXT_WIDTH = 300;

/** The distinct diagnostics of a build, in bounded memory. */
export class Collection {
  readonly counts = { error: 0, warning: 0 };
  private readonly listed = new Map<string, Diagnostic>();
  private readonly characters = { error: 0, warning: 0 };
  private contextCharacters = 0;
  private readonly unlisted = new Fingerprints();

  get diagnostics(): Diagnostic[] {
    return [...this.listed.values()];
  }

  has(key: string): boolean {
    return this.listed.has(key);
  }

  hasRoom(severity: Diagnostic["severity"]): boolean {
    return this.counts[severity] < MAX_LISTED[severity] && this.characters[severity] < MAX_CHARACTERS[severity];
  }

  /** Counts one more occurrence, if the diagnostic is listed already. */
  repeat(key: string): boolean {
    const known = this.listed.get(key);
    if (known) known.occurrences++;
    return known !== undefined;
  }

  /** Adds a diagnostic that is not listed yet, and says whether there was room for it. */
  add(key: string, diagnostic: Diagnostic): boolean {
    const { severity, message, code, scope } = diagnostic;
    if (!this.hasRoom(severity)) {
      if (this.unlisted.add(key)) this.counts[severity]++;
      return false;
    }
    const hasContext = severity === "error" ? this.counts.error < 200 : this.contextCharacters < MAX_CONTEXT_CHARACTERS;
    const context = hasContext ? trimContext(diagnostic.context) : [];
    for (const line of context) this.contextCharacters += line.length + 32;
    this.counts[severity]++;
    this.characters[severity] += key.length;
    this.listed.set(detached(key), {
      ...diagnostic,
      message: detached(message),
      code: code && detached(code),
      scope: scope && detached(scope),
      context,
    });
    return true;
  }
}

export function keyOf({ severity, file, line, column, message }: Diagnostic): string {
  return `${severity}\n${file}\n${line}\n${column}\n${message}`;
}

export function trimContext(lines: readonly string[]): string[] {
  return lines.slice(0, MAX_CONTEXT_LINES).map((line) => detached(shorten(line, MAX_CONTEXT_WIDTH)));
}
