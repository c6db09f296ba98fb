import { stripVTControlCharacters } from "node:util";
import { execa, execaSync } from "execa";
import { UserError } from "../../support/errors.ts";
import { HAS_GROUPS, killGroup } from "../../support/pid.ts";
import { joinWords } from "../../support/shell.ts";
import type { Environment } from "../options/environment.ts";
import type { Command, Outcome, Task } from "./task.ts";

export interface RunnerSettings {
  jobs: number;
  /** Seconds that one tool or probe may take; undefined for the defaults. */
  timeLimit: number | undefined;
  environment: Environment;
  signal: AbortSignal;
}

export interface Transcript {
  command: Command;
  outcome: Outcome;
}

/** Work that is done in advance. The lowest rank goes first. */
export interface Background {
  rank: number;
  isCancelled: boolean;
}

interface Ended {
  exitCode?: number | undefined;
  signal?: string | undefined;
  code?: string | undefined;
  isMaxBuffer: boolean;
  stdout: unknown;
  stderr: unknown;
}

const TOOL_SECONDS = 60;
const PROBE_SECONDS = 30;

/** Drives tasks: at most `jobs` tools at once, each within a time limit, and none left running. */
export class Runner {
  readonly transcripts: Transcript[] = [];
  readonly settings: RunnerSettings;
  /** Called after each tool ends. */
  onProgress: () => void = () => {};
  private readonly running = new Map<number | undefined, Promise<unknown>>();
  private readonly waiting: { background: Background | undefined; wake: () => void }[] = [];
  private busyInBackground = 0;
  private busy = 0;
  private stopped = false;

  constructor(settings: RunnerSettings) {
    this.settings = settings;
    settings.signal.addEventListener("abort", () => void this.stop(), { once: true });
  }

  /** With `background`, its tools run only when no other waits, and not at all once it is cancelled. */
  async perform<T>(task: Task<T>, background?: Background): Promise<T> {
    for (let step = task.next(); ; ) {
      if (step.done) return step.value;
      const wanted = step.value;
      const work =
        wanted instanceof Promise
          ? wanted.then(() => true)
          : Array.isArray(wanted)
            ? Promise.all(wanted.map((part) => this.perform(part, background)))
            : this.queue(wanted, background);
      step = await work.then(
        (result) => task.next(result),
        (error) => task.throw(error),
      );
    }
  }

  performBlocking<T>(task: Task<T>): T {
    for (let step = task.next(); ; ) {
      if (step.done) return step.value;
      const wanted = step.value;
      let result: unknown = false;
      try {
        if (Array.isArray(wanted)) result = wanted.map((part) => this.performBlocking(part));
        else if (!(wanted instanceof Promise)) result = this.runBlocking(wanted);
      } catch (error) {
        step = task.throw(error);
        continue;
      }
      step = task.next(result);
    }
  }

  /** Ends every tool that is running, and starts no more. */
  async stop(): Promise<void> {
    this.stopped = true;
    for (const pid of this.running.keys()) killGroup(pid);
    await Promise.allSettled(this.running.values());
  }

  private async queue(command: Command, background: Background | undefined): Promise<Outcome> {
    // What the project waits for now, if it is no compiler, does not wait for work done in advance.
    const goesAhead = !background && !command.isCompiler && this.busy === this.busyInBackground;
    if (this.busy < this.settings.jobs || goesAhead) this.take(background);
    else await new Promise<void>((wake) => this.waiting.push({ background, wake }));
    try {
      if (background?.isCancelled) throw new Error("the work is no longer wanted");
      return await this.runNow(command);
    } finally {
      this.busy--;
      if (background) this.busyInBackground--;
      if (this.busy < this.settings.jobs) this.wakeNext();
    }
  }

  private take(background: Background | undefined): void {
    this.busy++;
    if (background) this.busyInBackground++;
  }

  private wakeNext(): void {
    const rank = (index: number): number => this.waiting[index]?.background?.rank ?? -1;
    let best = 0;
    for (const index of this.waiting.keys()) if (rank(index) < rank(best)) best = index;
    const [next] = this.waiting.splice(best, 1);
    if (next) this.take(next.background);
    next?.wake();
  }

  private async runNow(command: Command): Promise<Outcome> {
    this.throwIfStopped();
    const [file = "", ...args] = command.words;
    // A process group of its own, so that a driver's children end with it.
    const child = execa(file, args, { ...this.optionsFor(command), detached: HAS_GROUPS });
    let timedOut = false;
    const timer = setTimeout(() => {
      timedOut = true;
      killGroup(child.pid);
      // A descendant that left the group could hold the pipes open for ever.
      for (const stream of [child.stdout, child.stderr]) stream?.destroy();
    }, this.secondsFor(command) * 1000);
    if (command.isProbe && HAS_GROUPS) child.once("exit", () => killGroup(child.pid));
    this.running.set(child.pid, child);
    const ended = await child;
    clearTimeout(timer);
    this.running.delete(child.pid);
    if (ended.signal && HAS_GROUPS) killGroup(child.pid);
    this.throwIfStopped();
    return this.conclude(command, ended, timedOut);
  }

  private runBlocking(command: Command): Outcome {
    this.throwIfStopped();
    const [file = "", ...args] = command.words;
    // Not detached: this process cannot act on an interrupt meanwhile, so the terminal's must reach the tool.
    const timeout = Math.ceil(this.secondsFor(command) * 1000);
    const ended = execaSync(file, args, {
      ...this.optionsFor(command),
      timeout,
      killSignal: "SIGKILL",
    });
    return this.conclude(command, ended, ended.timedOut);
  }

  private optionsFor({ cwd, env, encoding }: Command) {
    return {
      ...(cwd === undefined ? {} : { cwd }),
      env: { ...this.settings.environment, ...env },
      extendEnv: false,
      stdin: "ignore",
      encoding: encoding ?? "utf8",
      stripFinalNewline: false,
      reject: false,
    } as const;
  }

  private secondsFor(command: Command): number {
    return this.settings.timeLimit ?? (command.isProbe ? PROBE_SECONDS : TOOL_SECONDS);
  }

  private throwIfStopped(): void {
    this.settings.signal.throwIfAborted();
    if (this.stopped) throw new Error("a tool was wanted after the run had ended");
  }

  private conclude(command: Command, ended: Ended, timedOut: boolean): Outcome {
    const [stdout, stderr] = [String(ended.stdout ?? ""), stripVTControlCharacters(String(ended.stderr ?? ""))];
    const outcome = { status: ended.exitCode, fate: ended.signal ?? ended.code, stdout, stderr };
    this.transcripts.push({ command, outcome });
    this.onProgress();
    const what = command.isProbe ? "the program of a check" : command.words[0];
    if (timedOut) {
      throw new UserError(`${what} timed out: it did not end within ${this.secondsFor(command)} seconds`, {
        next: `It was run as: ${joinWords(command.words)}\nSee config.log. On a slow machine, raise --check-timeout.`,
      });
    }
    if (ended.isMaxBuffer)
      throw new UserError(`${what} printed more than 100 MB`, { next: "See config.log for its start." });
    return outcome;
  }
}
