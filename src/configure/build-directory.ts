import { resolve } from "node:path";
import { UserError } from "../support/errors.ts";
import { waitForLock } from "../support/lock.ts";
import { Runner, type RunnerSettings } from "./toolchain/runner.ts";
import { Scratch } from "./toolchain/scratch.ts";

type Work<T> = (tools: { runner: Runner; scratch: Scratch }) => Promise<T>;

/** Does work that runs tools, and leaves none running and no scratch file however it ends. */
export async function withTools<T>(settings: RunnerSettings, work: Work<T>): Promise<T> {
  const scratch = new Scratch();
  // The compilers' own temporary files go there too, so that they are removed with it.
  const runner = new Runner({ ...settings, environment: { ...settings.environment, TMPDIR: resolve(scratch.path) } });
  try {
    return await work({ runner, scratch });
  } finally {
    await runner.stop();
    scratch.remove();
  }
}

/**
 * As `withTools`, with the build directory locked. `waitSeconds` is for `config.status`, which a parallel make may
 * start several times at once.
 */
export async function inBuildDirectory<T>(
  settings: RunnerSettings,
  work: Work<T>,
  { waitSeconds = 0 } = {},
): Promise<T> {
  settings.signal.throwIfAborted();
  const lock = await waitForLock(process.cwd(), "xe-configure", waitSeconds, settings.signal);
  if ("heldBy" in lock) {
    throw new UserError(`another xe-configure (process ${lock.heldBy}) is running in this directory`, {
      next: "Wait for it to end, or configure in another directory with --srcdir.",
    });
  }
  try {
    return await withTools(settings, work);
  } finally {
    lock.release();
  }
}
