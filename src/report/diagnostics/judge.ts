import { detached } from "../logs/lines.ts";
import { PatternSet } from "../logs/pattern-set.ts";
import type { Pattern } from "../logs/patterns.ts";
import type { Cause, Diagnostic } from "../model.ts";
import { type Collection, keyOf, trimContext } from "./collection.ts";
import type { Directories } from "./directories.ts";
import type { Excerpt } from "./excerpt.ts";
import { explainsFailure, isFatalAtEnd } from "./hints.ts";
import { baseName } from "./identity.ts";
import type { Finding } from "./parser.ts";
import type { LogWindow } from "./window.ts";

export interface JudgeParts {
  log: string;
  window: LogWindow;
  collection: Collection;
  directories: Directories;
  excerpt: Excerpt;
  mute: readonly Pattern[];
  /** How many lines to show on each side of an error. */
  context: number;
}

/** An error, held back until it is known whether make ignores the command that gave it. */
interface Held {
  diagnostic: Diagnostic;
  role: Finding["role"];
  isPardoned: boolean;
  cause: Cause;
  window: [number: number, text: string][];
}

const LEAD_UP_LINES = 12;
const MAX_HELD = 100;
const MAX_WINDOWS = 100;
/** Lines such as "compilation terminated." may stand between an error and make's word on it. */
const MAX_GAP = 3;

/** Decides which findings in one log count as diagnostics, and which is the cause if it shows a failure. */
export class Judge {
  cause: Cause | undefined;
  private readonly parts: JudgeParts;
  private readonly window: LogWindow;
  private readonly mute: PatternSet;
  private held: Held[] = [];
  private heading: Held | undefined;
  private lastFindingLine = 0;
  private pardonedLine = 0;
  private windows = 0;

  constructor(parts: JudgeParts) {
    this.parts = parts;
    this.window = parts.window;
    this.mute = new PatternSet(parts.mute);
  }

  get busy(): Pattern | undefined {
    return this.mute.busy;
  }

  end(): void {
    this.release();
    if (this.cause) return;
    const last = (isFatalAtEnd(this.window.at(-1) ?? "") && this.hintBefore()) || this.heading;
    if (last) this.record(last);
  }

  /** After `end`: for a failure that nothing in the log names, the end of the log has to speak. */
  blameEnd(failure: string, mayHaveHint: boolean): void {
    const hint = mayHaveHint ? this.hintBefore() : undefined;
    const held = hint ?? this.hold({ severity: "error", message: failure, role: "result" }, "step", 0);
    if (!hint) {
      held.cause.text = failure;
      held.cause.logLine = held.diagnostic.logLine = Math.max(1, this.window.number - 1);
    }
    this.cause = undefined;
    this.record(held);
  }

  /** Takes what a parser found on the window's present line. */
  take(finding: Finding, tool: string): void {
    const { number, text } = this.window;
    if (number - this.lastFindingLine > MAX_GAP || this.held.length >= MAX_HELD) this.release();
    this.lastFindingLine = number + (finding.context?.length ?? 0);
    if (finding.role === "pardon") {
      this.pardonedLine = number;
      for (const held of this.held) held.isPardoned = true;
    } else if (finding.severity === "warning") this.warn(this.describe(finding, tool, 0), text, finding);
    else if (finding.role === "heading") this.heading ??= this.hold(finding, tool, 0);
    else {
      // Under make -j the pardon may have been for another command: this result names the target that failed.
      for (const held of finding.role ? this.held : []) held.isPardoned &&= !isAbout(finding, held.diagnostic);
      const isUnexplained = finding.role === "result" && !this.cause && this.held.every((held) => held.isPardoned);
      if (!finding.role || isUnexplained) {
        this.held.push((isUnexplained && (this.hintBefore() ?? this.heading)) || this.hold(finding, tool, 0));
      }
      // make has given its word, so nothing before this can be pardoned any more.
      if (tool === "make") this.release();
    }
  }

  private release(): void {
    if (this.held.length === 0) return;
    for (const held of this.held.splice(0)) {
      if (!held.isPardoned) this.record(held);
      else if (!held.role) this.warn({ ...held.diagnostic, severity: "warning" }, held.cause.text);
    }
  }

  private record({ diagnostic, cause, window }: Held): void {
    const { collection, excerpt } = this.parts;
    const key = keyOf(diagnostic);
    const isFirst = !collection.repeat(key) && collection.add(key, diagnostic);
    if (!this.cause || (isFirst && this.windows++ < MAX_WINDOWS)) {
      for (const [number, text] of window) excerpt.show(number, text);
    }
    this.cause ??= { ...cause, text: detached(cause.text), context: trimContext(cause.context) };
  }

  private warn(diagnostic: Diagnostic, text: string, finding?: Finding): void {
    const key = keyOf(diagnostic);
    const { collection } = this.parts;
    if (collection.repeat(key)) return;
    if (finding && collection.hasRoom("warning")) diagnostic.scope = scopeOf(finding);
    // Where the message is wrapped, or stands under a heading, no one line holds it.
    const isWhole = text.includes(diagnostic.message);
    if (!this.isMuted(isWhole ? text : `${text}\n${diagnostic.message}`)) collection.add(key, diagnostic);
  }

  private isMuted(text: string): boolean {
    this.mute.load(`${text}\n`);
    return this.mute.next(0) !== undefined;
  }

  /** The line just before that says why a command failed, in words that are no tool's error message. */
  private hintBefore(): Held | undefined {
    for (let offset = -1; offset >= -MAX_GAP; offset--) {
      const text = this.window.at(offset) ?? "";
      if (this.window.number + offset <= this.pardonedLine) break;
      if (explainsFailure(text)) return this.hold({ severity: "error", message: text.trim() }, "shell", offset, true);
    }
    return undefined;
  }

  private hold(finding: Finding, tool: string, offset: number, needsLeadUp = finding.role === "result"): Held {
    const diagnostic = this.describe(finding, tool, offset);
    const { log, logLine, file, line, message, context } = diagnostic;
    const text = this.window.at(offset) ?? "";
    const held: Held = {
      diagnostic,
      role: finding.role,
      isPardoned: false,
      cause: { log, logLine, text, file, line, message, context, before: [] },
      window: [],
    };
    const { collection } = this.parts;
    const isListable = collection.hasRoom("error") && !collection.has(keyOf(diagnostic));
    if (isListable) diagnostic.scope = scopeOf(finding);
    if (this.cause && (!isListable || this.windows >= MAX_WINDOWS)) return held;
    const first = offset - Math.max(this.parts.context, needsLeadUp ? LEAD_UP_LINES : 0);
    const last = offset + context.length + Math.max(this.parts.context, finding.role === "heading" ? LEAD_UP_LINES : 0);
    for (let at = first; at <= last; at++) {
      const neighbour = this.window.at(at);
      if (neighbour === undefined || (at !== offset && this.isMuted(neighbour))) continue;
      held.window.push([this.window.number + at, neighbour]);
    }
    const linesWhere = (test: (number: number) => boolean): string[] =>
      trimContext(held.window.filter(([number]) => test(number)).map(([, neighbour]) => neighbour));
    if (needsLeadUp) held.cause.before = linesWhere((number) => number < logLine && number >= logLine - LEAD_UP_LINES);
    if (finding.role === "heading") held.cause.context = linesWhere((number) => number > logLine);
    return held;
  }

  private describe(finding: Finding, tool: string, offset: number): Diagnostic {
    return {
      severity: finding.severity,
      file: finding.file ? this.parts.directories.resolve(finding.file) : null,
      line: finding.line ? Number(finding.line) : null,
      column: finding.column ? Number(finding.column) : null,
      message: finding.message.trim(),
      code: finding.code ?? null,
      log: this.parts.log,
      logLine: this.window.number + offset,
      occurrences: 1,
      isNew: false,
      tool,
      scope: null,
      context: finding.context ?? [],
    };
  }
}

function scopeOf({ scope }: Finding): string | null {
  return (typeof scope === "function" ? scope() : scope) ?? null;
}

/** Whether make's word on a failed target, such as `[Makefile:3: a.o] Error 1`, is about the file of an error. */
function isAbout({ message }: Finding, { file }: Diagnostic): boolean {
  const stem = (path: string | null): string => baseName(path).replace(/\..*/, "");
  return file !== null && stem(/([^\s[]+)\]/.exec(message)?.[1] ?? "") === stem(file);
}
