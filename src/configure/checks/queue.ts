import { setImmediate as nextTurn } from "node:timers/promises";
import type { Runner } from "../toolchain/runner.ts";
import { all, type Task } from "../toolchain/task.ts";
import type { Value } from "../toolchain/variables.ts";
import { variablesBehind } from "./compile-flags.ts";
import { type Asking, type Probe, TOO_EARLY } from "./probe.ts";
import type { Solver } from "./solver.ts";
import type { Assignments, State } from "./state.ts";

/** One call of `configure.ts`. */
export interface Step {
  /** The variables that its probes depend on, and those that it may change. */
  reads?: readonly string[];
  writes?: readonly string[];
  /** Those of `writes` whose values are known already. Nothing has to wait for them. */
  assigns?: Readonly<Record<string, Value | undefined>>;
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
  at: IteratorResult<Probe | Probe[], unknown>;
  /** What the steps before it will have assigned. */
  assumed: Assignments;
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
    const { state, batch } = this.parts;
    const written = new Set<string>();
    const macros: string[] = [];
    const exact: Progress[] = [];
    const early: Progress[] = [];
    let assumed: Assignments = new Map();
    let unsettled = 0;
    for (const [index, step] of steps.entries()) {
      if (index > 0 && (step.barrier || steps[index - 1]?.barrier || !batch)) break;
      const waits = step.reads?.some((name) => variablesBehind(name, state).some((each) => written.has(each)));
      const progress = waits ? undefined : this.start(step, assumed);
      if (progress && !progress.at.done) {
        if (!progress.waitsForTurn) {
          early.push(progress);
          unsettled = macros.length;
        } else if (index === 0) exact.push(progress);
      }
      for (const name of step.writes ?? []) written.add(name);
      for (const name in step.assigns) written.delete(name);
      if (step.assigns) assumed = new Map([...assumed, ...Object.entries(step.assigns)]);
      macros.push(...(step.macros ?? []));
    }
    yield* all([this.answer(exact, []), this.answer(early, macros.slice(0, unsettled))]);
  }

  private start(step: Step, assumed: Assignments): Progress | undefined {
    const { ask } = step;
    if (ask && !this.progress.has(step)) {
      this.parts.state.assuming(assumed, () => {
        const asking = ask();
        this.progress.set(step, { asking, at: asking.next(), assumed, waitsForTurn: false });
      });
    }
    const progress = this.progress.get(step);
    if (progress) progress.assumed = assumed;
    return progress;
  }

  private *answer(waiting: readonly Progress[], unsettled: readonly string[]): Task<void> {
    if (waiting.length === 0) return;
    const { solver, state } = this.parts;
    const asked = new Map(waiting.map((progress) => [progress, progress.at.value as Probe | Probe[]]));
    const answers = yield* solver.solve([...asked.values()].flat(), { defined: state.macros, unsettled });
    for (const [progress, probes] of asked) {
      // A blocking round may have overtaken this one.
      if (progress.at.value !== probes) continue;
      const found = [probes].flat().map((probe) => answers.get(probe));
      if (found.includes(TOO_EARLY) && unsettled.length > 0) {
        progress.waitsForTurn = true;
        continue;
      }
      // With nothing unsettled, whatever looked like poison is a plain failure.
      const plain = found.map((answer) => (answer === TOO_EARLY ? false : answer));
      progress.at = state.assuming(progress.assumed, () =>
        progress.asking.next(Array.isArray(probes) ? plain : plain[0]),
      );
    }
  }
}
