// The headers that a compile read, from the rule that the compiler writes for make.
import { readFileSync } from "node:fs";
import { basename, isAbsolute, resolve } from "node:path";
import { isFile } from "../../support/files.ts";
import { runCompiler } from "../toolchain/compiler.ts";
import type { Task } from "../toolchain/task.ts";
import type { CompileCommand } from "./alone.ts";

/** A source file, and the command that compiled it with -MD. */
export interface Listed {
  /** Its path with no suffix. */
  stem: string;
  /** Its name on the command line. */
  file: string;
}

function prerequisites(rule: string, { scratch }: CompileCommand, cwd: string): string[] {
  const own = basename(scratch.path);
  const words = rule.slice(rule.search(/:(\s|$)/) + 1).match(/(?:\\[ #]|[^\s\\]|\\(?!\r?\n))+/g) ?? [];
  return words
    .map((word) => (word.includes("\\") || word.includes("$") ? word.replace(/\\([ #])|\$(\$)/g, "$1$2") : word))
    .map((path) => (isAbsolute(path) ? path : resolve(cwd, path)))
    .filter((path) => !path.includes(own));
}

function ruleFor(stem: string): string | undefined {
  try {
    return readFileSync(`${stem}.d`, "utf8");
  } catch {
    return undefined;
  }
}

/**
 * The headers of each file; undefined where they are not known. A compiler that meets a missing header writes no
 * rule, so those files go through the preprocessor once more, which is told to pass over what is missing.
 */
export function* headersRead(
  command: CompileCommand,
  { words, cwd }: { words: readonly string[]; cwd?: string | undefined },
  files: readonly Listed[],
): Task<(string[] | undefined)[]> {
  if (!command.listsHeaders) return files.map(() => undefined);
  const lists = files
    .map(({ stem }) => ruleFor(stem))
    .map((rule) => (rule ? prerequisites(rule, command, cwd ?? ".") : undefined));
  const unlisted = files.filter((_, index) => !lists[index]);
  if (unlisted.length === 0) return lists;
  const again = { words: [...words, "-w", "-M", "-MG", ...unlisted.map(({ file }) => file)], cwd, env: command.env };
  const rules = (yield* runCompiler(command.compiler, again)).stdout.split(/(?<!\\)\n/);
  return files.map(({ stem }, index) => {
    const rule = rules.find((text) => text.startsWith(`${basename(stem)}.o:`));
    return lists[index] ?? (rule ? prerequisites(rule, command, cwd ?? ".").filter(isFile) : undefined);
  });
}
