import { inClWords } from "./cl.ts";

/** Compilers; tools whose output is read; and a script's commands, whose output is only shown. */
export type LauncherGroup = "compiler" | "query" | "script";

/** One run of a tool. */
export interface Command {
  words: readonly string[];
  /** Where it runs, if not in the build directory. */
  cwd?: string | undefined;
  env?: Readonly<Record<string, string>>;
  /** A program that a check built. It gets a shorter time limit than a tool. */
  isProbe?: boolean;
  /** It may be started by a shell that also starts others of this group; see `launchers.ts`. */
  launcher?: LauncherGroup | undefined;
  /** It must not be run a second time. */
  hasEffects?: boolean;
  /** For output whose bytes must be taken apart before they are decoded. */
  encoding?: "latin1";
  /** The program text that it reads, for the log. */
  source?: string | undefined;
}

export interface Outcome {
  /** The exit status; undefined when a signal ended it or it could not be started. */
  status: number | undefined;
  /** The signal that ended it, or the error code (such as ENOENT) that kept it from starting. */
  fate: string | undefined;
  stdout: string;
  stderr: string;
}

/**
 * Work that runs tools, written as a generator so that one text serves two drivers: the usual
 * parallel one, and a blocking one for `c.get`, which cannot wait for a promise.
 */
export type Task<T> = Generator<Command | Task<unknown>[] | Promise<unknown>, T, unknown>;

export function isTask(value: unknown): value is Task<unknown> {
  return Object.prototype.toString.call(value) === "[object Generator]";
}

/** A compiler's command is written as for gcc, whichever compiler it is. */
export function* run(command: Command): Task<Outcome> {
  const forCl = inClWords(command);
  return forCl ? forCl.read((yield forCl.command) as Outcome) : ((yield command) as Outcome);
}

/** Waits for work that is going on elsewhere. The blocking driver cannot, and gives false at once. */
export function* waitFor(work: Promise<unknown>): Task<boolean> {
  return (yield work) === true;
}

/** Runs tasks side by side, where the driver can. */
export function* all<T extends readonly unknown[]>(tasks: { [K in keyof T]: Task<T[K]> }): Task<T> {
  return (yield [...tasks]) as T;
}

export function outputOf({ stdout, stderr }: Outcome): string {
  return stderr + stdout;
}
