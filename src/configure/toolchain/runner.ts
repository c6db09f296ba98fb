import { stripVTControlCharacters } from "node:util";
import { execa, execaSync } from "execa";
import { UserError } from "../../support/errors.ts";
import { killGroup } from "../../support/pid.ts";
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
  private readonly waiting: (() => void)[] = [];
  private busy = 0;
  private stopped = false;

  constructor(settings: RunnerSettings) {
    this.settings = settings;
    settings.signal.addEventListener("abort", () => void this.stop(), { once: true });
  }

  async perform<T>(task: Task<T>): Promise<T> {
    let step = task.next();
    while (!step.done) {
      const wanted = step.value;
      step = task.next(
        await (Array.isArray(wanted) ? Promise.all(wanted.map((part) => this.perform(part))) : this.queue(wanted)),
      );
    }
    return step.value;
  }

  performBlocking<T>(task: Task<T>): T {
    let step = task.next();
    while (!step.done) {
      const wanted = step.value;
      step = task.next(
        Array.isArray(wanted) ? wanted.map((part) => this.performBlocking(part)) : this.runBlocking(wanted),
      );
    }
    return step.value;
  }

  /** Ends every tool that is running, and starts no more. */
  async stop(): Promise<void> {
    this.stopped = true;
    for (const pid of this.running.keys()) killGroup(pid);
    await Promise.allSettled(this.running.values());
  }

  private async queue(command: Command): Promise<Outcome> {
    if (this.busy < this.settings.jobs) this.busy++;
    else await new Promise<void>((wake) => this.waiting.push(wake));
    try {
      return await this.runNow(command);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  private async runNow(command: Command): Promise<Outcome> {
    this.throwIfStopped();
    const [file = "", ...args] = command.words;
    // A process group of its own, so that a driver's children end with it.
    const child = execa(file, args, { ...this.optionsFor(command), detached: true });
    let timedOut = false;
    const timer = setTimeout(() => {
      timedOut = true;
      killGroup(child.pid);
      // A descendant that left the group could hold the pipes open for ever.
      for (const stream of [child.stdout, child.stderr]) stream?.destroy();
    }, this.secondsFor(command) * 1000);
    if (command.isProbe) child.once("exit", () => killGroup(child.pid));
    this.running.set(child.pid, child);
    const ended = await child;
    clearTimeout(timer);
    this.running.delete(child.pid);
    if (ended.signal) killGroup(child.pid);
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
