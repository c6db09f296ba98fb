// Runs the calls of `configure.ts` one by one, in the order made. That alone gives every answer, so each is what the
// call would get by itself.
//
// The speed comes from guessing. When the first step needs a compiler, the steps behind it are asked, as a rehearsal,
// which probes they would want if the state stayed as it is, and those are built along with it. A rehearsal changes
// nothing and its answers are thrown away: it only leaves findings, which the solver tests when the real turn comes. So
// what a step declares that it reads, and which macros it may define, serve only to avoid wasted work.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Runner } from "../toolchain/runner.ts";
import type { Task } from "../toolchain/task.ts";
import type { Value } from "../toolchain/variables.ts";
import { variablesBehind } from "./compile-flags.ts";
import type { Asking, CompilerProbe } from "./probe.ts";
import type { Solver } from "./solver.ts";
import type { Assignments, State } from "./state.ts";

/** One call of `configure.ts`. */
export interface Step {
  /** The variables that its probes depend on. */
  reads?: readonly string[];
  /** Those that it may change. A read of one waits for this step, so the list must be complete. */
  writes?: readonly string[];
  /** Those of `writes` whose values are known already. Nothing has to wait for them. */
  assigns?: Readonly<Record<string, Value | undefined>>;
  /** The macros that it may define. */
  macros?: readonly string[];
  /** It may change anything, so nothing after it starts before it is committed. */
  barrier?: boolean;
  /** It waits for code in `configure.ts`. */
  held?: boolean;
  /** It may be called many times, so it must change nothing. Effects belong in a task probe, or in `commit`. */
  ask?: () => Asking<unknown>;
  /** Changes the state. Steps commit strictly in order. */
  commit: (result: unknown) => void;
}

export class Queue {
  /** Rejects with the first failure. After one, the promises of checks stay pending. */
  readonly failure: Promise<never>;
  private readonly steps: Step[] = [];
  /** The steps whose rehearsal found an answer to every probe. */
  private readonly rehearsed = new Set<Step>();
  private readonly deliveries: (() => void)[] = [];
  private readonly parts: { state: State; solver: Solver; runner: Runner };
  private fail: (error: unknown) => void = () => {};
  private failed = false;
  private pumping = false;
  private onIdle: (() => void) | undefined;

  constructor(parts: Queue["parts"]) {
    this.parts = parts;
    this.failure = new Promise((_, reject) => {
      this.fail = (error) => {
        this.failed = true;
        reject(error);
      };
    });
    this.failure.catch(() => {});
  }

  /** Adds a step at the end, or in front of another. */
  add(step: Step, before?: Step): void {
    this.steps.splice(this.positionOf(before), 0, step);
    this.wake();
  }

  /** Runs code of `configure.ts` that waits for an answer. Each gets a turn of its own, so order never depends on timing. */
  deliver(action: () => void): void {
    this.deliveries.push(action);
  }

  wake(): void {
    if (this.pumping || this.failed) return;
    this.pumping = true;
    this.pump().catch(this.fail);
  }

  /** Resolves when every step is committed and has delivered its answer. */
  drained(): Promise<void> {
    return new Promise((resolve) => {
      this.onIdle = resolve;
      this.wake();
    });
  }

  /**
   * Blocks until it is known what the steps in front of `before` will leave in the variables. Gives the values
   * that are still to be assigned; undefined if one of those steps waits for code that cannot run meanwhile.
   */
  settleNow(names: readonly string[], before?: Step): Assignments | undefined {
    try {
      for (;;) {
        this.commitReady();
        const earlier = this.steps.slice(0, this.positionOf(before));
        const assigned = new Map<string, Value | undefined>();
        const last = earlier.findLastIndex(({ barrier, writes = [], assigns = {} }) => {
          if (barrier && !(names.length > 0 && names.every((name) => assigned.has(name)))) return true;
          const open = writes.filter((name) => names.includes(name) && !assigned.has(name));
          for (const name of open) assigned.set(name, assigns[name]);
          return open.some((name) => !Object.hasOwn(assigns, name));
        });
        if (last < 0) return assigned;
        if (earlier[0]?.held) return undefined;
        this.parts.runner.performBlocking(this.takeTurn(last + 1));
      }
    } catch (error) {
      this.fail(error);
      throw error;
    }
  }

  private positionOf(step: Step | undefined): number {
    return step ? this.steps.lastIndexOf(step) : this.steps.length;
  }

  private async pump(): Promise<void> {
    await nextTurn();
    while (!this.failed) {
      this.commitReady();
      const delivery = this.deliveries.shift();
      if (delivery) {
        delivery();
        await nextTurn();
      } else if (this.steps[0] && !this.steps[0].held)
        await this.parts.runner.perform(this.takeTurn(Number.POSITIVE_INFINITY));
      else break;
    }
    this.pumping = false;
    if (this.steps.length === 0 && !this.failed) this.onIdle?.();
  }

  private commitReady(): void {
    for (let step = this.steps[0]; step && !step.held && !step.ask; step = this.steps[0]) {
      this.steps.shift();
      step.commit(undefined);
    }
  }

  /** Asks the first step's probes, and commits it. Steps up to `horizon` are rehearsed. */
  private *takeTurn(horizon: number): Task<void> {
    const { solver, state } = this.parts;
    const step = this.steps[0] as Step;
    const asking = (step.ask as () => Asking<unknown>)();
    let at = asking.next();
    while (!at.done) {
      const answers = yield* solver.answer([at.value].flat(), state.macros, () => this.rehearse(horizon));
      // A blocking read may have overtaken this turn.
      if (this.steps[0] !== step) return;
      at = asking.next(Array.isArray(at.value) ? answers : answers[0]);
    }
    this.steps.shift();
    this.rehearsed.delete(step);
    step.commit(at.value);
  }

  /** The probes that the steps after the first are likely to ask, and that are not yet built. */
  private rehearse(horizon: number): CompilerProbe[] {
    const { state } = this.parts;
    // The first step's guess was wrong, so the same may go for the others.
    if (this.rehearsed.has(this.steps[0] as Step)) this.rehearsed.clear();
    const wanted: CompilerProbe[] = [];
    const written = new Set<string>();
    const unsettled = new Set<string>();
    let assumed: Assignments = new Map();
    for (const [index, step] of this.steps.entries()) {
      if (index >= horizon || step.held) break;
      const waits = (name: string): boolean => variablesBehind(name, state).some((each) => written.has(each));
      if (index > 0 && step.ask && !this.rehearsed.has(step) && !step.reads?.some(waits))
        wanted.push(
          ...state.assuming(assumed, () => this.rehearseStep(step, unsettled, horizon === Number.POSITIVE_INFINITY)),
        );
      if (step.barrier) break;
      for (const name of step.writes ?? []) written.add(name);
      for (const name in step.assigns) written.delete(name);
      if (step.assigns) assumed = new Map([...assumed, ...Object.entries(step.assigns)]);
      for (const macro of step.macros ?? []) unsettled.add(macro);
    }
    return wanted;
  }

  private rehearseStep(step: Step, unsettled: ReadonlySet<string>, canWait: boolean): CompilerProbe[] {
    const { solver, state } = this.parts;
    try {
      const asking = (step.ask as () => Asking<unknown>)();
      for (let at = asking.next(); !at.done; ) {
        const probes = [at.value].flat();
        const guesses = probes.map((probe) => solver.guess(probe, state.macros, unsettled, canWait));
        const answers = guesses.flatMap((guess) => (typeof guess === "object" ? [guess.answer] : []));
        if (answers.length < probes.length)
          return probes.filter((_, index) => guesses[index] === "build") as CompilerProbe[];
        at = asking.next(Array.isArray(at.value) ? answers : answers[0]);
      }
    } catch {
      // If it fails in its turn too, that is when to say so.
    }
    this.rehearsed.add(step);
    return [];
  }
}
