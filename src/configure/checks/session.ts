import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import { UserError, usageError } from "../../support/errors.ts";
import type { Runner } from "../toolchain/runner.ts";
import { macroName } from "./c-text.ts";
import type { Check, View } from "./check.ts";
import { defaultIncludes } from "./kinds/facts.ts";
import type { Asking } from "./probe.ts";
import { Queue, type Step } from "./queue.ts";
import { MACROS } from "./setup.ts";
import type { Solver } from "./solver.ts";
import type { State } from "./state.ts";

/** A check and its answer, as they stand in `config.json`. */
export interface CheckRecord {
  kind: string;
  subject: string;
  question: string;
  macro: string | null;
  answer: string;
  /** The variable with which the user gave the answer. */
  preset?: string;
}

/** Where the calls of `configure.ts` report to. */
export interface Listener {
  checked(question: string, answer: string): void;
  /** A change to a variable or macro. */
  changed(change: string): void;
  print(text: string): void;
  warn(text: string): void;
}

/** A call that bears on a macro, at the moment before it takes effect. */
export interface Sighting {
  place: string | undefined;
  record?: CheckRecord;
  /** Asks the check's probes afresh. */
  ask?: () => Asking<unknown>;
}

export interface SessionParts {
  view: View;
  solver: Solver;
  runner: Runner;
  listener: Listener;
  batch: boolean;
  /** The line of `configure.ts` that is running now. */
  place: () => string | undefined;
  /** For `explain`: is told of each call that bears on the name. */
  watcher?: { name: string; saw: (sighting: Sighting) => void } | undefined;
}

/** The calls of one `detect`, or the outermost ones. */
export interface Scope {
  parent: Scope | undefined;
  /** The step in front of which its calls go; undefined for the end of the queue. */
  end: Step | undefined;
  askedDefaults: boolean;
  /** What its checks did not find. */
  lacks: string[];
}

/** Turns the calls of `configure.ts` into steps of the queue, each in its place. */
export class Session {
  readonly parts: SessionParts;
  readonly state: State;
  readonly queue: Queue;
  readonly records: CheckRecord[] = [];
  private readonly root: Scope = { parent: undefined, end: undefined, askedDefaults: false, lacks: [] };
  private readonly scopes = new AsyncLocalStorage<Scope>();
  private ended = false;

  constructor(parts: SessionParts) {
    this.parts = parts;
    this.state = parts.view.state;
    this.queue = new Queue({ ...parts, state: this.state });
  }

  /** Runs `configure`, then all that it left unawaited. A failure of an earlier call wins over what it throws. */
  async run(configure: () => unknown): Promise<void> {
    const whole = async (): Promise<void> => {
      try {
        await configure();
      } finally {
        await this.queue.drained();
      }
    };
    try {
      await Promise.race([this.queue.failure, whole(), abortion(this.parts.runner.settings.signal)]);
    } finally {
      this.ended = true;
      this.scopes.disable();
    }
  }

  get scope(): Scope {
    let scope = this.scopes.getStore() ?? this.root;
    while (scope.parent && !scope.end?.held) scope = scope.parent;
    return scope;
  }

  /** Runs code whose calls, even after an `await`, go in front of `end`. */
  within<T>(end: Step, lacks: string[], code: () => T): T {
    const parent = this.scope;
    return this.scopes.run({ parent, end, askedDefaults: parent.askedDefaults, lacks }, code);
  }

  add(step: Step): void {
    if (this.ended)
      throw new UserError("a call was made after configure() had ended", { next: "Await the code that makes it." });
    const macros = step.macros?.map(macroName) ?? [];
    if (!macros.every(canBePoisoned)) step.writes = [...(step.writes ?? []), MACROS];
    step.macros = macros.filter(canBePoisoned);
    this.queue.add(step, this.scope.end);
  }

  define(macro: string, value: string): void {
    const { watcher } = this.parts;
    const sighting = watcher?.name === macroName(macro) ? { place: this.parts.place() } : undefined;
    this.add({
      macros: [macro],
      commit: () => {
        if (sighting) watcher?.saw(sighting);
        this.state.define(macro, value);
      },
    });
  }

  /**
   * Reads from the state what the calls so far will leave there. Behind a feature that was not
   * awaited this can only be a guess, which stops the run if it proves wrong.
   */
  read<T>(names: readonly string[], what: string, reader: () => T): T {
    const certain = this.queue.settleNow(names, this.scope.end);
    const value = reader();
    if (certain) return value;
    const place = this.parts.place();
    this.add({
      commit() {
        if (JSON.stringify(reader()) === JSON.stringify(value)) return;
        throw new UserError(`${what} was read while an earlier c.feature was still running`, {
          place,
          next: "Await the feature first.",
        });
      },
    });
    return value;
  }

  check<T>(check: Check<T>): Promise<T> {
    const { scope } = this;
    if (check.usesDefaultIncludes && !scope.askedDefaults) {
      scope.askedDefaults = true;
      if (!this.state.defaultIncludes) void this.check(defaultIncludes());
    }
    const { view, watcher } = this.parts;
    const macros = [...(check.macro === undefined ? [] : [check.macro]), ...(check.otherMacros ?? [])];
    const watched =
      watcher && [...macros, check.subject].includes(watcher.name) ? { place: this.parts.place() } : undefined;
    const preset = this.presetOf(check);
    const ask = (): Asking<T> => check.ask(view);
    return new Promise((resolve) => {
      const commit = (result: unknown): void => {
        const found = preset ? preset.found : (result as T);
        const record = this.conclude(check, found, preset?.name, scope);
        if (watched) watcher?.saw({ ...watched, record, ...(preset ? {} : { ask }) });
        this.apply(check, found);
        if (check.surprises?.(found)) this.queue.restart();
        this.queue.deliver(() => resolve(found));
      };
      const writes = [...(check.writes ?? []), ...(check.preset ? [check.preset.name] : [])];
      this.add({
        reads: check.reads,
        writes,
        macros: check.surprises ? macros.filter(canBePoisoned) : macros,
        commit,
        ...(preset ? {} : { ask }),
      });
    });
  }

  private presetOf<T>({ preset }: Check<T>): { name: string; found: T } | undefined {
    const given = preset && this.parts.view.given(preset.name);
    if (!preset || given === undefined) return undefined;
    const found = preset.parse(given);
    if (found === undefined)
      throw usageError(`${preset.name}=${given} makes no sense`, `Set it to ${preset.expected}.`);
    return { name: preset.name, found };
  }

  private conclude<T>(check: Check<T>, found: T, preset: string | undefined, scope: Scope): CheckRecord {
    const { kind, subject, question, lacks } = check;
    const answer = check.shown?.(found) ?? (isYes(check, found) ? "yes" : "no");
    const record = { kind, subject, question, macro: check.macro ?? null, answer, ...(preset ? { preset } : {}) };
    this.records.push(record);
    if (check.preset) this.state.answers.set(check.preset.name, answer);
    this.parts.listener.checked(question, preset ? `(preset) ${answer}` : answer);
    if (lacks && !isYes(check, found)) scope.lacks.push(typeof lacks === "string" ? lacks : lacks(found));
    return record;
  }

  private apply<T>(check: Check<T>, found: T): void {
    const value = check.macroValue ? check.macroValue(found) : isYes(check, found) ? "1" : undefined;
    if (check.macro !== undefined && value !== undefined) this.state.define(check.macro, value);
    check.apply?.(found, this.state);
  }
}

/** Poison suits names that headers hardly use. Later checks wait for any other, such as `_GNU_SOURCE` or `inline`. */
function canBePoisoned(macro: string): boolean {
  return /^[A-Z]/.test(macro);
}

async function abortion(signal: AbortSignal): Promise<never> {
  if (!signal.aborted) await once(signal, "abort");
  throw signal.reason;
}

export function isYes<T>(check: Check<T>, found: T): boolean {
  return check.isYes?.(found) ?? Boolean(found);
}
