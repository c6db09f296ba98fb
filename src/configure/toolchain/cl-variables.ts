// The standard variables where the compiler is cl: their defaults, and their last values in cl's words.
import { UserError } from "../../support/errors.ts";
import { clFlags, clLinkWords } from "./cl.ts";
import { type Compiler, runCompiler } from "./compiler.ts";
import { lastWords } from "./failure.ts";
import { findProgram } from "./find-program.ts";
import type { Scratch } from "./scratch.ts";
import type { Task } from "./task.ts";
import { textOf, type Value, wordsOf } from "./variables.ts";

/** The variables of the environment in which cl and link find the SDK, and more flags. */
export const CL_ENVIRONMENT = ["INCLUDE", "LIB", "CL", "_CL_", "LINK", "_LINK_"];

/** The values for the variables that the user did not give. With -MD, a program and its DLLs share one C library. */
export function clDefaults(cc: readonly string[], searchPath: string | undefined): Map<string, Value> {
  const beside = cc.map(
    (word) => /clang-cl(-[\d.]+)?(\.exe)?$/i.test(word) && word.replace(/clang-cl(?=[^\\/]*$)/i, "llvm-lib"),
  );
  const librarians = [...beside.filter((name) => name !== false), "lib", "llvm-lib"];
  return new Map<string, Value>([
    ["CXX", cc],
    ["CFLAGS", ["-O2", "-MD"]],
    ["CXXFLAGS", ["-O2", "-MD", "-EHsc"]],
    ["AR", librarians.find((name) => findProgram(name, searchPath)) ?? "lib"],
    ["RANLIB", ":"],
    ["STRIP", ":"],
  ]);
}

/** Whether AR is Microsoft's librarian, or one that takes its words. */
export function isLibrarian(words: readonly string[]): boolean {
  return words.some((word) => /(^|[\\/])(llvm-)?lib(-[\d.]+)?(\.exe)?$/i.test(word));
}

/** cl links an empty program with no headers at all, and would then answer no for every one. */
export function* proveClHeaders(compiler: Compiler, flags: readonly string[], scratch: Scratch): Task<void> {
  const [stem, source] = [scratch.name("headers"), "#include <stdio.h>\n"];
  const words = [...compiler.words, ...flags, "-w", "-c", scratch.write(`${stem}.c`, source), "-o", `${stem}.o`];
  const outcome = yield* runCompiler(compiler, { words, source });
  if (outcome.status === 0) return;
  throw new UserError(`${compiler.words[0]} cannot compile <stdio.h>`, {
    next: `${lastWords(outcome)}Set INCLUDE and LIB, as vcvarsall.bat and the Developer Command Prompt do.`,
  });
}

/**
 * Rewrites the variables for make. What is meant for the linker ends `LIBS`, after `-link`, so that the usual
 * `$(CC) $(CFLAGS) $(LDFLAGS) objects $(LIBS)` stays right.
 */
export function spellVariablesForCl(variables: Map<string, Value>, given: (name: string) => string | undefined): void {
  const words = (name: string): readonly string[] => wordsOf(variables.get(name), name);
  const [ldflags, libs] = [clFlags(words("LDFLAGS")), clFlags(words("LIBS"))];
  variables.set("LDFLAGS", [...ldflags.compiler, ...libs.compiler.filter((word) => /^[-/]/.test(word))]);
  variables.set("LIBS", [
    ...libs.compiler.filter((word) => !/^[-/]/.test(word)),
    ...clLinkWords({
      libraries: [...ldflags.libraries, ...libs.libraries],
      linker: [...ldflags.linker, ...libs.linker],
    }),
  ]);
  for (const [name, value] of variables) {
    if (typeof value === "object" && "verbatim" in value) continue;
    if (/^(CPP|C|CXX)FLAGS$|_CFLAGS$|^SH_LDFLAGS$/.test(name)) variables.set(name, clFlags(words(name)).compiler);
    else if (name.endsWith("_LIBS")) variables.set(name, clLinkWords(clFlags(words(name))));
    else if (name === "extra_objs" || name === "LIBOBJS") variables.set(name, textOf(value).replace(/\.o\b/g, ".obj"));
  }
  // Asking for them also records them for `config.status --recheck`.
  for (const name of CL_ENVIRONMENT) if (given(name) !== undefined) variables.set(name, given(name) ?? "");
  for (const name of ["CC", "CXX"])
    variables.set(name, [...words(name).filter((word) => word !== "-nologo"), "-nologo"]);
}
