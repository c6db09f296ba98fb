import { splitWords } from "../../support/shell.ts";
import { LANGUAGES } from "../toolchain/dialects.ts";
import { computeRunpath, type RunpathPolicy } from "../toolchain/runpath.ts";
import type { CheckOptions, Words } from "./api.ts";
import type { CompileFlags } from "./probe.ts";
import type { State } from "./state.ts";

/** Names that stand, among the variables that a step reads or writes, for other parts of the state. */
export const MACROS = "<macros>";
export const RUNPATH = "<runpath>";
/** Programs that run may meet in the file system, so they run in the order asked. */
export const PROGRAM_RUNS = "<program runs>";

export const COMPILING: readonly string[] = ["CC", "CXX", "CPPFLAGS", "CFLAGS", "CXXFLAGS", MACROS];
export const LINKING: readonly string[] = [...COMPILING, "LDFLAGS", "LIBS", RUNPATH];

export function toWords(words: Words | undefined): readonly string[] {
  return typeof words === "string" ? splitWords(words) : (words ?? []);
}

/** `m` and `-lm` both name a library. */
function libraryWords(libs: Words | undefined): string[] {
  return toWords(libs).map((word, index, words) =>
    /^\w[\w+-]*$/.test(word) && !/^-(framework|l|L|u|Xlinker)$/.test(words[index - 1] ?? "") ? `-l${word}` : word,
  );
}

export interface Variation {
  links?: boolean;
  /** No warning may fail the probe. */
  lenient?: boolean;
  /** Flags to add for linking, and libraries that go before all others. */
  linkFlags?: readonly string[];
  firstLibs?: readonly string[];
  /** Flags of the variables to leave out. */
  without?: RegExp;
}

/** The command line of a probe, from the variables as they stand. */
export function compileFlagsFor(
  state: State,
  runpath: RunpathPolicy,
  { language = "c", cflags, libs }: CheckOptions,
  { links, lenient, linkFlags = [], firstLibs = [], without }: Variation,
): CompileFlags {
  const words = (name: string): string[] => state.words(name).filter((word) => !without?.test(word));
  const { compiler, flags } = LANGUAGES[language];
  const compile = [...words(flags), ...words("CPPFLAGS"), ...toWords(cflags), ...(lenient ? ["-w"] : [])];
  let link: CompileFlags["link"];
  if (links) {
    const own = words("LDFLAGS").map((word) =>
      lenient ? word.replace("--fatal-warnings", "--no-fatal-warnings") : word,
    );
    const all = { flags: [...own, ...linkFlags], libs: [...firstLibs, ...libraryWords(libs), ...words("LIBS")] };
    link = { ...all, runpath: computeRunpath(runpath, [...all.flags, ...all.libs], state.addedRunpath) };
  }
  const made = { language, compiler: state.words(compiler), compile, link };
  return { ...made, key: JSON.stringify(made) };
}
