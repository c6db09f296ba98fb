import { createReadStream, createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { LogSource } from "../../report/logs/source.ts";
import { fileError } from "../../support/errors.ts";
import { isDirectory, isFile } from "../../support/files.ts";

/** The directory is the user's alone, since a raw log may hold secrets. */
export async function inTemporaryDirectory<T>(work: (directory: string) => Promise<T>): Promise<T> {
  let directory: string;
  try {
    directory = mkdtempSync(join(tmpdir(), "xe-build-report-"));
  } catch (error) {
    throw fileError(error, "create a directory in", tmpdir());
  }
  const remove = (): void => rmSync(directory, { recursive: true, force: true });
  // A second interrupt ends the process at once.
  process.once("exit", remove);
  try {
    return await work(directory);
  } finally {
    process.off("exit", remove);
    remove();
  }
}

/** The same logs, with each pipe saved to a file, so that they can be read more than once. */
export async function rereadable(logs: LogSource[], directory: string, signal: AbortSignal): Promise<LogSource[]> {
  const saved: LogSource[] = [];
  for (const log of logs) {
    const { from } = log;
    const isPipe = typeof from !== "string" || !(isFile(from) || isDirectory(from));
    const copy = join(directory, `${saved.length}.log`);
    if (isPipe) {
      const source = typeof from === "string" ? createReadStream(from) : from;
      await pipeline(source, createWriteStream(copy), { signal }).catch((error) => {
        throw fileError(error, `copy ${log.name} to`, copy);
      });
    }
    saved.push(isPipe ? { ...log, from: copy } : log);
  }
  return saved;
}
