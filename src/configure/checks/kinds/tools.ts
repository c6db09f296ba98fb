// The checks that need no compiler.
import { UserError } from "../../../support/errors.ts";
import { splitWords } from "../../../support/shell.ts";
import { findProgram, hostToolNames } from "../../toolchain/find-program.ts";
import { type PackageFlags, queryPackage } from "../../toolchain/pkg-config.ts";
import type { PackageOptions, ProgramOptions, Words } from "../api.ts";
import { type Check, macroFor } from "../check.ts";
import { toWords } from "../compile-flags.ts";
import { perform } from "../probe.ts";

export function pkgConfigPackage(modules: string, options: PackageOptions): Check<PackageFlags> {
  const name = /^\s*([^\s<>=!,-][^\s<>=!,]*)/.exec(modules)?.[1];
  if (name === undefined)
    throw new UserError(`${JSON.stringify(modules)} names no package`, { next: 'Write it as in "zlib >= 1.2".' });
  const { variable } = options;
  const [cflagsName, libsName] = variable ? [`${variable}_CFLAGS`, `${variable}_LIBS`] : ["CPPFLAGS", "LIBS"];
  return {
    kind: "package",
    subject: modules,
    question: `for ${modules}`,
    lacks: (found) => `the package ${modules}${"why" in found ? ` (${found.why})` : ""}`,
    macro: macroFor(options, "HAVE_", name),
    reads: [],
    writes: [cflagsName, libsName],
    *ask({ toolchain: { pkgConfig }, settings: { given } }) {
      const [cflags, libs] = [cflagsName, libsName].map((each) => {
        const text = variable ? given(each) : undefined;
        return text ? splitWords(text, each) : undefined;
      });
      if (cflags && libs) return { cflags, libs };
      if (!pkgConfig) return { why: "pkg-config is not installed" };
      const found = yield* perform(() => queryPackage(pkgConfig, modules));
      return "why" in found ? found : { cflags: cflags ?? found.cflags, libs: libs ?? found.libs };
    },
    isYes: (found) => !("why" in found),
    apply(found, state) {
      const { cflags, libs } = "why" in found ? { cflags: [], libs: [] } : found;
      if (variable) {
        state.set(cflagsName, cflags);
        state.set(libsName, libs);
      } else {
        state.append(cflagsName, cflags);
        state.prepend(libsName, libs);
      }
    },
  };
}

/** Finds a program's path, or takes the command that the user gave for it. */
export function program(variable: string, names: Words, options: ProgramOptions): Check<string | undefined> {
  const candidates = toWords(names);
  return {
    kind: "program",
    subject: variable,
    question: `for ${candidates.join(" or ")}`,
    lacks: `the program ${candidates.join(" or ")}`,
    reads: [],
    writes: [variable],
    // biome-ignore lint/correctness/useYield: looking along PATH needs no probe.
    *ask({ toolchain, settings: { given } }) {
      const chosen = given(variable) || given(`ac_cv_path_${variable}`) || given(`ac_cv_prog_${variable}`);
      if (chosen) return chosen;
      const commands = [...(options.forHost ? hostToolNames(candidates, toolchain.hostPrefixes) : []), ...candidates];
      for (const command of commands) {
        // A candidate may carry arguments, as "bison -y" does.
        const [name = "", ...args] = command.split(/ (?=-)/);
        const path = findProgram(name, toolchain.searchPath);
        if (path) return [path, ...args].join(" ");
      }
      return undefined;
    },
    shown: (path) => path ?? "no",
    apply: (path, state) => state.set(variable, path ?? options.fallback ?? ""),
  };
}
