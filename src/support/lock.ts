import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileError } from "./errors.ts";
import { listDirectory, makeDirectory } from "./files.ts";
import { isRunning, startTime } from "./pid.ts";

type LockResult = { release: () => void } | { heldBy: number };

const ATTEMPTS = 6;

/**
 * Takes the lock called `name` in a directory, or says which process has it.
 *
 * Each contender leaves a claim named after its process and then looks for others, so a dead
 * process's claim can be removed without a race. Two that arrive together both step back and try
 * again. Processes on other machines that share the directory are not seen.
 */
export async function tryLock(directory: string, name: string): Promise<LockResult> {
  const prefix = `.${name}.lock.`;
  const own = `${prefix}${process.pid}.${startTime(process.pid)}`;
  const release = (): void => rmSync(join(directory, own), { force: true });
  makeDirectory(directory);
  for (let attempt = 1; ; attempt++) {
    try {
      writeFileSync(join(directory, own), "");
    } catch (error) {
      throw fileError(error, "write in", directory);
    }
    const rivals = listDirectory(directory).filter((entry) => entry.startsWith(prefix) && entry !== own);
    const heldBy = liveClaim(directory, prefix, rivals);
    if (heldBy === undefined) return { release };
    release();
    if (attempt === ATTEMPTS) return { heldBy };
    await sleep(5 + Math.random() * 40);
  }
}

/** As `tryLock`, but waits up to `seconds` for the holder to finish. */
export async function waitForLock(
  directory: string,
  name: string,
  seconds: number,
  signal: AbortSignal,
): Promise<LockResult> {
  const deadline = Date.now() + seconds * 1000;
  let lock = await tryLock(directory, name);
  while ("heldBy" in lock && Date.now() < deadline) {
    await sleep(100, undefined, { signal });
    lock = await tryLock(directory, name);
  }
  return lock;
}

function liveClaim(directory: string, prefix: string, claims: string[]): number | undefined {
  for (const claim of claims) {
    const [digits, started] = claim.slice(prefix.length).split(".");
    const pid = Number(digits);
    if (pid > 0 && isRunning(pid) && startTime(pid) === started) return pid;
    rmSync(join(directory, claim), { force: true });
  }
  return undefined;
}
