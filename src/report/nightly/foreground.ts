/**
 * Runs one command for someone who may be watching. Unlike a nightly step it keeps our standard input and our process
 * group, so that it can ask for a password and Ctrl-C reaches it.
 *
 * Both of its outputs go into one named pipe, which we copy to the log. Two pipes would lose the order of a command and
 * its errors. Node's own "pipes" are sockets, on which `echo > /dev/stderr` fails, and on a file it would erase the log.
 */
import { randomUUID } from "node:crypto";
import { appendFileSync, closeSync, constants, openSync } from "node:fs";
import { Socket } from "node:net";
import type { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { errorMessage, fileError } from "../../support/errors.ts";
import { startTime } from "../../support/pid.ts";
import { joinWords } from "../../support/shell.ts";
import type { StepResult } from "../model.ts";
import { endTree, MARK_VARIABLE } from "./process-tree.ts";
import { blankResult, openLog, stepEnvironment } from "./steps.ts";

export interface ForegroundCommand {
  name: string;
  words: readonly string[];
  /** Where its output is saved, in a directory that is ours alone. */
  log: string;
  environment: NodeJS.ProcessEnv;
  /** Shows a piece of the output, and calls back once that is done or has failed. */
  echo(bytes: Buffer, done: () => void): void;
  signal: AbortSignal;
}

export interface ForegroundResult {
  step: StepResult;
  /** Why the command could not be started, if so. */
  obstacle: string | undefined;
  notices: string[];
}

/** How long to go on reading once the command has ended. What it left in the background may never close the pipe. */
const LINGER_MILLISECONDS = 1000;

export async function runInForeground(command: ForegroundCommand): Promise<ForegroundResult> {
  const { name, words, log, signal } = command;
  const [program = "", ...args] = words;
  const descriptor = openLog(log);
  const notices: string[] = [];
  let isRunning = true;
  const record = (source: Readable, bytes: Buffer): void => {
    // A slow reader holds the command up, so that its output does not pile up here.
    if (isRunning) source.pause();
    command.echo(bytes, () => source.resume());
    try {
      if (notices.length === 0) appendFileSync(descriptor, bytes);
    } catch (error) {
      notices.push(`The log lacks its end: ${errorMessage(fileError(error, "write", log))}.`);
    }
  };
  const pipe = await openPipe(`${log}.pipe`);
  signal.throwIfAborted();
  const began = performance.now();
  const mark = randomUUID();
  // execa's types know only the first few descriptors; it passes any on.
  const output = (pipe?.writing ?? "pipe") as 1 | "pipe";
  const child = execa(program, args, {
    stdio: ["inherit", output, output],
    env: { ...stepEnvironment(command.environment), [MARK_VARIABLE]: mark },
    extendEnv: false,
    buffer: false,
    reject: false,
  });
  if (pipe) closeSync(pipe.writing);
  const sources = (pipe ? [pipe.reading] : [child.stdout, child.stderr]) as Readable[];
  const drained = Promise.allSettled(
    sources.map((source) => finished(source.on("data", (bytes) => record(source, bytes)))),
  );

  const tree = child.pid === undefined ? undefined : { leader: child.pid, started: startTime(child.pid), mark };
  let ending: Promise<void> | undefined;
  const interrupt = (): void => {
    ending = tree && endTree(tree, true);
  };
  signal.addEventListener("abort", interrupt);
  const ended = await child;
  const seconds = Math.round(performance.now() - began) / 1000;
  isRunning = false;
  for (const source of sources) source.resume();
  // The turn after the wait reads whatever the pipe still holds.
  await Promise.race([drained, sleep(LINGER_MILLISECONDS, undefined, { ref: false }).then(() => nextTurn())]);
  signal.removeEventListener("abort", interrupt);
  await ending;
  for (const source of sources) source.destroy();
  closeSync(descriptor);

  const outcome = signal.aborted ? "interrupted" : ended.exitCode === 0 ? "passed" : "failed";
  const how = signal.aborted ? {} : { exitCode: ended.exitCode ?? null, signal: ended.signal ?? null };
  const obstacle = tree ? undefined : `${program}: ${whyNotStarted(program, ended.code)}`;
  return { obstacle, step: { ...blankResult({ name, run: joinWords(words) }, outcome), ...how, seconds }, notices };
}

/** Nothing where there are no named pipes, as on Windows. */
async function openPipe(path: string): Promise<{ reading: Socket; writing: number } | undefined> {
  if (process.platform === "win32" || (await execa("mkfifo", [path], { reject: false })).failed) return undefined;
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  return { writing: openSync(path, "w"), reading: new Socket({ fd, readable: true, writable: false }) };
}

function whyNotStarted(program: string, code: string | undefined): string {
  if (code !== "ENOENT") return `cannot execute: ${code === "EACCES" ? "Permission denied" : code}`;
  const isShellLine = /[\s=;|&]/.test(program);
  return `command not found${isShellLine ? " (there is no shell; for one, write -- sh -c '...')" : ""}`;
}
