import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileError } from "./errors.ts";
import { isRunning } from "./pid.ts";

export interface FileToWrite {
  path: string;
  content: string | Uint8Array;
  mode?: number | undefined;
  /** Flush to the disk before the rename, for data that must outlive a power cut. */
  durable?: boolean | undefined;
}

export function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError(error, "read", path);
  }
}

/** The file's status, or undefined where it cannot be seen for any reason. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return statOf(path)?.isFile() ?? false;
}

export function isDirectory(path: string): boolean {
  return statOf(path)?.isDirectory() ?? false;
}

/** The names in a directory; none where it cannot be read. */
export function listDirectory(path: string): string[] {
  try {
    return readdirSync(path);
  } catch {
    return [];
  }
}

export function makeDirectory(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw fileError(error, "create", path);
  }
}

/** Where this process prepares the new content of `path`, before renaming it into place. */
export function stagingPath(path: string): string {
  return join(dirname(path), `.${basename(path)}.xe-${process.pid}.tmp`);
}

/** Removes the staging files that killed processes left in a directory. */
export function removeAbandonedStaging(directory: string): void {
  for (const name of listDirectory(directory)) {
    const pid = /^\..*\.xe-(\d+)\.tmp$/.exec(name)?.[1];
    if (pid && !isRunning(Number(pid))) rmSync(join(directory, name), { recursive: true, force: true });
  }
}

/**
 * Replaces files atomically. All are written beside their places before any is renamed, so a full
 * disk or a read-only directory leaves every previous file as it was.
 */
export function writeFiles(files: readonly FileToWrite[]): void {
  const staged: string[] = [];
  let current = "";
  try {
    for (const { path, content, mode, durable } of files) {
      current = path;
      makeDirectory(dirname(path));
      if (isDirectory(path)) closeSync(openSync(path, "w")); // Fails now, and not halfway through the renames.
      const descriptor = openSync(stagingPath(path), "w", mode);
      staged.push(stagingPath(path));
      try {
        writeFileSync(descriptor, content);
        if (durable) fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
    }
    for (const { path } of files) {
      current = path;
      renameSync(stagingPath(path), path);
    }
  } catch (error) {
    for (const path of staged) rmSync(path, { force: true });
    throw fileError(error, "write", current);
  }
}
