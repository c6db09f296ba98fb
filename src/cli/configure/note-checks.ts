// The trial run of `import`, which notes a project's checks so that later runs can start them early.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { execa } from "execa";

const MOST_RUNS = 4;
const LAST_LINES = 25;

/**
 * Configures in a temporary directory, and gives whether that got to the end. A project that stops for want of a package
 * often names the option that does without it, so the run is repeated with that.
 */
export async function noteChecks(srcdir: string, script: string, signal: AbortSignal): Promise<boolean> {
  const options = new Set<string>();
  for (let run = 0; run < MOST_RUNS; run++) {
    const { failed, all } = await configureAside([script, `--srcdir=${resolve(srcdir)}`, ...options], signal);
    if (!failed) return true;
    const ending = all
      .split("\n")
      .slice(-LAST_LINES)
      .filter((line) => !line.startsWith("checking "));
    const before = options.size;
    for (const option of ending.join("\n").match(/--(disable|without)-\w[\w-]*/g) ?? []) options.add(option);
    if (options.size === before) break;
  }
  return false;
}

async function configureAside(args: readonly string[], signal: AbortSignal): Promise<{ failed: boolean; all: string }> {
  const cwd = mkdtempSync(join(tmpdir(), "xe-import-"));
  try {
    const settings = { cwd, stdin: "ignore", all: true, reject: false, cancelSignal: signal } as const;
    return await execa(process.execPath, [...args, "--note-checks", "--no-create"], settings);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
