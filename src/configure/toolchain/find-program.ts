import { accessSync, constants } from "node:fs";
import { delimiter, resolve, sep } from "node:path";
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

/** On Windows, a program's file has one of the endings in PATHEXT. */
function fileNamesOf(name: string): string[] {
  if (process.platform !== "win32") return [name];
  const endings = (process.env.PATHEXT || ".com;.exe;.bat;.cmd").toLowerCase().split(";").filter(Boolean);
  return endings.some((ending) => name.toLowerCase().endsWith(ending))
    ? [name]
    : endings.map((ending) => name + ending);
}

/** The absolute path of a program, as a shell would find it. */
export function findProgram(name: string, searchPath: string | undefined): string | undefined {
  const isPath = name.includes("/") || name.includes(sep);
  const directories = isPath ? ["."] : (searchPath ?? "/usr/bin:/bin").split(delimiter);
  const names = fileNamesOf(name);
  return directories.flatMap((directory) => names.map((each) => resolve(directory, each))).find(isProgram);
}

/** The names under which to look for tools that work on the host's files: with the host's prefix first. */
export function hostToolNames(names: readonly string[], hostPrefixes: readonly string[]): string[] {
  return hostPrefixes.flatMap((prefix) => names.map((name) => `${prefix}-${name}`));
}
