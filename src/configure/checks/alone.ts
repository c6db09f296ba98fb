import { UserError } from "../../support/errors.ts";
import { readBytes } from "../../support/files.ts";
import { type Compiler, runCompiler } from "../toolchain/compiler.ts";
import { LANGUAGES } from "../toolchain/dialects.ts";
import { hasVerdict } from "../toolchain/failure.ts";
import type { Scratch } from "../toolchain/scratch.ts";
import { type Outcome, outputOf, type Task } from "../toolchain/task.ts";
import { callText, constantsIn, includeText, symbolsText, testText, USED_UNSETTLED_MACRO } from "./c-text.ts";
import { type Answer, type CompilerProbe, TOO_EARLY } from "./probe.ts";
import { useProgram } from "./run-program.ts";

/** All that is needed to build the probes of one setup. */
export interface CompileCommand {
  compiler: Compiler;
  scratch: Scratch;
  /** The words between the compiler and the source file. */
  flags: readonly string[];
  /** The words that follow when linking; undefined when only compiling. */
  libs: readonly string[] | undefined;
  /** The C text that defines the macros. */
  macros: string;
  preprocesses: boolean;
  werror: boolean;
  env: Readonly<Record<string, string>>;
}

export interface Built extends Outcome {
  /** The object file or program. */
  product: string;
  source: string;
}

/** Compiles one source text, and links it if the bench links. */
export function* build(bench: CompileCommand, text: string): Task<Built> {
  const { compiler, scratch, flags, libs, macros, preprocesses, env } = bench;
  const stem = scratch.name("check");
  const source = `${macros}#line 1\n${text}`;
  const file = scratch.write(stem + LANGUAGES[compiler.language].suffix, source);
  const product = stem + (libs ? compiler.programSuffix : preprocesses ? ".i" : ".o");
  // A program's own "quoted" includes are looked for as if it stood in the build directory.
  const here = /^\s*#\s*include\s*"/m.test(text) ? [compiler.dialect.gnuLike ? "-iquote." : "-I."] : [];
  const words = [
    ...compiler.words,
    ...flags,
    ...here,
    ...(libs ? [] : [preprocesses ? "-E" : "-c"]),
    file,
    "-o",
    product,
    ...(libs ?? []),
  ];
  return { ...(yield* runCompiler(compiler, { words, source, env })), product, source };
}

/** The program that asks a probe's question and no other. */
export function sourceOf(probe: CompilerProbe): string {
  if (probe.kind === "program") return probe.source;
  if (probe.kind === "symbol") return probe.flags.lenient ? symbolsText([probe.name]) : callText(probe.name);
  return (
    probe.prologue +
    includeText(probe.includes) +
    (probe.test ? testText(probe.test, 0, probe.flags.lenient ? "alone" : "main") : "")
  );
}

export function constantOf(constants: ReadonlyMap<number, number>, id: number): number {
  const value = constants.get(id);
  if (value !== undefined) return value;
  throw new UserError("cannot read a constant from the compiler's object file", {
    next: "Leave out the flags that compress object files or turn them into bitcode.",
  });
}

/** Answers a probe with a compiler run of its own: the reference that every batch must equal. */
export function* answerAlone(bench: CompileCommand, probe: CompilerProbe): Task<Answer> {
  const built = yield* build(bench, sourceOf(probe));
  const ok = built.status === 0 && !(bench.werror && built.stderr.trim() !== "");
  if (probe.kind === "program" && (probe.whole || probe.keep || probe.runs)) {
    if (USED_UNSETTLED_MACRO.test(built.stderr)) return TOO_EARLY;
    const result = yield* useProgram(probe, built, ok);
    return probe.whole ? result : result.status === 0;
  }
  if (built.status === 0 && !ok) return false;
  if (built.status !== 0) {
    // Messages in a language that is not understood may be about poison too.
    const isUnreadable = probe.kind !== "symbol" && !hasVerdict(built);
    return isUnreadable || USED_UNSETTLED_MACRO.test(built.stderr) ? TOO_EARLY : false;
  }
  if (probe.kind === "snippet" && probe.test && "expression" in probe.test)
    return constantOf(constantsIn(readBytes(built.product)), 0);
  if (probe.kind !== "program") return true;
  return probe.judge?.(outputOf(built), () => readBytes(built.product)) ?? true;
}
