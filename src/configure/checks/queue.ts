import { setImmediate as nextTurn } from "node:timers/promises";
import type { Runner } from "../toolchain/runner.ts";
import { all, type Task } from "../toolchain/task.ts";
import { type Asking, type Probe, TOO_EARLY } from "./probe.ts";
import type { Solver } from "./solver.ts";
import type { State } from "./state.ts";

/** One call of `configure.ts`. */
export interface Step {
  /** The variables that its probes depend on, and those that it may change. */
  reads?: readonly string[];
  writes?: readonly string[];
  /** The macros that it may define. */
  macros?: readonly string[];
  /** It may change anything, so nothing after it starts before it is committed. */
  barrier?: boolean;
  /** It waits for code in `configure.ts`. */
  held?: boolean;
  ask?: () => Asking<unknown>;
  /** Changes the state. Steps commit strictly in order. */
  commit: (result: unknown) => void;
}

interface Progress {
  asking: Asking<unknown>;
  at: IteratorResult<Probe, unknown>;
  /** Its probe used an unsettled macro, so it waits until it is first in the queue. */
  waitsForTurn: boolean;
}

/**
 * Runs the calls of `configure.ts` so that each has the result it would have alone, in order.
 *
 * A step starts as soon as no step before it may still change a variable that it reads, and the
 * probes of all started steps go to the solver together, as one round. Macros are too many to wait
 * for: those still unsettled are poisoned, and the rare probe that touches one is asked again.
 */
export class Queue {
  /** Rejects with the first failure. After one, the promises of checks stay pending. */
  readonly failure: Promise<never>;
  private readonly steps: Step[] = [];
  private readonly progress = new Map<Step, Progress>();
  private readonly deliveries: (() => void)[] = [];
  private readonly parts: { state: State; solver: Solver; runner: Runner; batch: boolean };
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

  get length(): number {
    return this.steps.length;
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

  /** Forgets what uncommitted steps have found, because something that they assumed is not so. */
  restart(): void {
    this.progress.clear();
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
   * Blocks until no step in front of `before` can change the variables. Gives false if that cannot
   * be done, because one of those steps waits for code that cannot run meanwhile.
   */
  settleNow(names: readonly string[], before?: Step): boolean {
    try {
      for (;;) {
        this.commitReady();
        const earlier = this.steps.slice(0, this.positionOf(before));
        const last = earlier.findLastIndex((step) => step.barrier || step.writes?.some((name) => names.includes(name)));
        if (last < 0) return true;
        if (earlier[0]?.held) return false;
        this.parts.runner.performBlocking(this.round(earlier.slice(0, last + 1)));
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
      } else if (this.steps[0] && !this.steps[0].held) await this.parts.runner.perform(this.round([...this.steps]));
      else break;
    }
    this.pumping = false;
    if (this.steps.length === 0 && !this.failed) this.onIdle?.();
  }

  private commitReady(): void {
    for (let step = this.steps[0]; step && !step.held; step = this.steps[0]) {
      const at = this.progress.get(step)?.at;
      if (step.ask && !at?.done) return;
      this.steps.shift();
      this.progress.delete(step);
      step.commit(at?.value);
    }
  }

  private *round(steps: readonly Step[]): Task<void> {
    const written = new Set<string>();
    const macros: string[] = [];
    const exact = new Map<Probe, Progress>();
    const early = new Map<Probe, Progress>();
    let unsettled = 0;
    for (const [index, step] of steps.entries()) {
      if (index > 0 && (step.barrier || steps[index - 1]?.barrier || !this.parts.batch)) break;
      const progress = step.reads?.some((name) => written.has(name)) ? undefined : this.start(step);
      if (progress && !progress.at.done) {
        if (!progress.waitsForTurn) {
          early.set(progress.at.value, progress);
          unsettled = macros.length;
        } else if (index === 0) exact.set(progress.at.value, progress);
      }
      for (const name of step.writes ?? []) written.add(name);
      macros.push(...(step.macros ?? []));
    }
    yield* all([this.answer(exact, []), this.answer(early, macros.slice(0, unsettled))]);
  }

  private start(step: Step): Progress | undefined {
    if (step.ask && !this.progress.has(step)) {
      const asking = step.ask();
      this.progress.set(step, { asking, at: asking.next(), waitsForTurn: false });
    }
    return this.progress.get(step);
  }

  private *answer(asked: ReadonlyMap<Probe, Progress>, unsettled: readonly string[]): Task<void> {
    if (asked.size === 0) return;
    const answers = yield* this.parts.solver.solve([...asked.keys()], { defined: this.parts.state.macros, unsettled });
    for (const [probe, progress] of asked) {
      // A blocking round may have overtaken this one.
      if (progress.at.value !== probe) continue;
      const answer = answers.get(probe);
      if (answer === TOO_EARLY && unsettled.length > 0) progress.waitsForTurn = true;
      // With nothing unsettled, whatever looked like poison is a plain failure.
      else progress.at = progress.asking.next(answer === TOO_EARLY ? false : answer);
    }
  }
}
