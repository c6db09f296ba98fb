import { accessSync, constants } from "node:fs";
import { delimiter, resolve } from "node:path";
import { isFile } from "../../support/files.ts";

function isProgram(path: string): boolean {
  if (!isFile(path)) return false;
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The absolute path of a program, as a shell would find it. */
export function findProgram(name: string, searchPath: string | undefined): string | undefined {
  const directories = name.includes("/") ? ["."] : (searchPath ?? "/usr/bin:/bin").split(delimiter);
  return directories.map((directory) => resolve(directory, name)).find(isProgram);
}

/** The names under which to look for tools that work on the host's files: with the host's prefix first. */
export function hostToolNames(names: readonly string[], hostPrefixes: readonly string[]): string[] {
  return hostPrefixes.flatMap((prefix) => names.map((name) => `${prefix}-${name}`));
}
