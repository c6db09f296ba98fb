// What runs the host's programs on the build machine, such as Wine or qemu-user.
import { resolve } from "node:path";
import { joinWords } from "../../support/shell.ts";
import type { Compiler } from "./compiler.ts";
import { toolError } from "./failure.ts";
import { run, type Task } from "./task.ts";

/** The emulator's words, in a form that works from any directory. */
export function anchoredEmulator([program, ...args]: readonly string[]): string[] {
  return program === undefined ? [] : [program.includes("/") ? resolve(program) : program, ...args];
}

/**
 * Stops unless the emulator runs the empty program. One that cannot would make a "no" of every check that runs
 * something. It has a tool's time limit, since Wine sets itself up at its first start.
 */
export function* proveEmulator(emulator: readonly string[], { proof }: Compiler): Task<void> {
  const command = { words: [...emulator, resolve(proof.program)] };
  const outcome = yield* run(command);
  if (outcome.status === 0) return;
  const name = `the emulator "${joinWords(emulator)}"`;
  if (outcome.fate === "ENOENT")
    throw toolError(`${name} was not found`, command, outcome, "Install it, or correct --emulator.");
  const next = "Correct --emulator. qemu-user needs the host's libraries, as in 'qemu-s390x -L /usr/s390x-linux-gnu'.";
  throw toolError(`${name} cannot run the programs that are built`, command, outcome, next);
}
