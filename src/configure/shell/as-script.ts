// The calls that mean something else in an imported project, where variables are a shell's and every check is in the
// language that the script last chose.

import { rmSync, writeFileSync } from "node:fs";
import type { Configure } from "../api.ts";
import type { CheckOptions, RunOptions } from "../checks/api.ts";
import { compiling, text } from "../checks/arguments.ts";
import { sourceCheck } from "../checks/kinds/sources.ts";
import { CONFDEFS, definitionsIn, definitionsText } from "./confdefs.ts";
import type { Script } from "./script.ts";

/** The checks that follow the language, each with the place of its options among its arguments. */
const OPTIONS_AT = {
  ...{ header: 1, function: 1, replaceFunction: 1, declaration: 1, type: 1, member: 1, sizeof: 1, alignof: 1 },
  ...{ bigEndian: 0, library: 2, searchLibraries: 2, compute: 1, preprocess: 1 },
} as const;

/** Gives the calls that take the place of those that `c` has so far. */
export function callsAsScript(script: Script, c: Configure): Partial<Configure> {
  const { session, variables } = script;
  const { substitute, define } = c;
  const inLanguage = <T extends CheckOptions>(options: T | undefined): T =>
    (variables.get("ac_ext") === "cpp" ? { language: "c++", ...options } : (options ?? {})) as T;
  const checks = Object.entries(OPTIONS_AT).map(([name, place]) => {
    const check = c[name as keyof typeof OPTIONS_AT] as (...args: unknown[]) => unknown;
    return [
      name,
      (...args: unknown[]) =>
        check(...Array.from({ length: place }, (_, index) => args[index]), inLanguage(args[place] as CheckOptions)),
    ];
  });
  // The script says itself what it is checking.
  const program = (kind: "compiles" | "links" | "runs") => async (source: string, given?: RunOptions) => {
    const options = compiling(inLanguage(given), "label", "preset", "keep", "whenCross");
    const readsMacros = source.includes(CONFDEFS);
    if (readsMacros) void session.barrier(() => writeFileSync(CONFDEFS, definitionsText(session.state)));
    const asked = session.check({
      ...sourceCheck(kind, text(source, true), options, session),
      silent: options.label === undefined,
    });
    if (readsMacros) void session.barrier(() => rmSync(CONFDEFS, { force: true }));
    const found = await asked;
    if (kind === "runs") script.ended(found || Number(variables.get("ac_retval")) || 1);
    return found;
  };
  const get = (name: string): string => variables.get(name) ?? "";
  const append = (name: string, ...words: string[]): void => variables.set(name, [get(name), ...words].join(" "));
  return {
    ...Object.fromEntries(checks),
    compiles: program("compiles"),
    links: program("links"),
    runs: program("runs"),
    get,
    set: (name, value) =>
      variables.set(name, typeof value === "boolean" ? (value ? "yes" : "no") : [value ?? ""].flat().join(" ")),
    append,
    prepend: (name, ...words) => variables.set(name, [...words, get(name)].join(" ")),
    addObjs: (...files) => append("extra_objs", ...files),
    define(name, value = 1) {
      // The name and value are read as the line of confdefs.h that they make.
      const [[macro, body] = []] = definitionsIn(
        `#define ${name} ${typeof value === "boolean" ? Number(value) : value}`,
      );
      if (macro !== undefined) define(macro, body?.replace(/\\$/, "") ?? "");
    },
    substitute(...names) {
      const inherited = names.filter((name) => Object.hasOwn(session.settings.toolchain.environment, name));
      for (const name of inherited) variables.set(name, variables.get(name));
      substitute(...names);
    },
  };
}
