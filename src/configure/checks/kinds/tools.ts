import { findProgram, hostToolNames } from "../../toolchain/find-program.ts";
import type { ProgramOptions, Words } from "../api.ts";
import type { Check } from "../check.ts";
import { toWords } from "../compile-flags.ts";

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
