import { resolve } from "node:path";
import { runCompiler } from "../toolchain/compiler.ts";
import { LANGUAGES } from "../toolchain/dialects.ts";
import { all, type Task } from "../toolchain/task.ts";
import { answerAlone, type CompileCommand } from "./alone.ts";
import { type Answer, type CompilerProbe, type SnippetProbe, TOO_EARLY } from "./probe.ts";
import { type Attempt, compileUnits, relocatedWords, type Unit, type Workshop } from "./units.ts";

type Answers = Map<CompilerProbe, Answer>;

const HEADERS_WORTH_A_SCAN = 4;
const UNITS_WORTH_PRECOMPILING = 12;
/** Keeps one compiler run well inside its time limit. */
const MOST_UNITS_A_RUN = 48;

/**
 * Answers many header, declaration, type, member and size checks that have the same flags and
 * prologue. Probes with the same includes share a file; different includes never do, since
 * one header can help or harm another.
 */
export function* answerSnippets(bench: CompileCommand, probes: readonly SnippetProbe[], jobs: number): Task<Answers> {
  const answers: Answers = new Map();
  const byIncludes = new Map<string, Unit>();
  for (const probe of probes) {
    const key = probe.includes.join("\n");
    const unit = byIncludes.get(key) ?? { includes: probe.includes, probes: [] };
    byIncludes.set(key, unit);
    unit.probes.push(probe);
  }
  const everyUnit = [...byIncludes.values()];
  const [workshop, absent] = yield* all([
    prepare(bench, probes[0]?.prologue ?? "", everyUnit.length),
    findAbsent(bench, [...new Set(everyUnit.flatMap((unit) => unit.includes))]),
  ]);

  const units: Unit[] = [];
  for (const unit of everyUnit) {
    if (unit.includes.some((header) => absent.has(header))) for (const probe of unit.probes) answers.set(probe, false);
    else units.push(unit);
  }
  const runs = workshop.relocated ? Math.ceil(units.length / jobs / MOST_UNITS_A_RUN) * jobs : units.length;
  // Files with tests may need a second round, so they are spread evenly.
  units.sort((one, other) => other.probes.length - one.probes.length);
  const shares = Array.from({ length: runs }, (_, run) => units.filter((_, index) => index % runs === run));
  yield* all(shares.map((share) => settle(workshop, share, answers)));
  return answers;
}

/** The headers that are nowhere on the search path, from one run of the preprocessor. */
function* findAbsent({ compiler, scratch, flags, env }: CompileCommand, headers: readonly string[]): Task<Set<string>> {
  if (headers.length < HEADERS_WORTH_A_SCAN) return new Set();
  // Older gcc expands macros such as `linux` inside __has_include.
  const parts = new Set(headers.flatMap((header) => header.match(/\b[A-Za-z]\w*/g) ?? []));
  const source = [
    ...[...parts].filter((part) => part !== "defined").map((part) => `#ifdef ${part}\n#undef ${part}\n#endif\n`),
    ...headers.map((header, index) => `#if !__has_include(<${header}>)\nxe_absent_${index}\n#endif\n`),
  ].join("");
  const file = scratch.write(scratch.name("scan") + LANGUAGES[compiler.language].suffix, source);
  const { status, stdout } = yield* runCompiler(compiler, { words: [...compiler.words, ...flags, "-E", file], env });
  const marks = status === 0 ? [...stdout.matchAll(/^\s*xe_absent_(\d+)/gm)] : [];
  return new Set(marks.flatMap(([, index]) => headers[Number(index)] ?? []));
}

/** Writes the macros and prologue that all files start with, precompiled if there are many files. */
function* prepare(bench: CompileCommand, prologue: string, units: number): Task<Workshop> {
  const { compiler, scratch } = bench;
  const source = bench.macros + prologue;
  const prefix = scratch.write(`${scratch.name("prefix")}.h`, source);
  const words = [...compiler.words, ...bench.flags, "-g0", ...compiler.dialect.everyError];
  const relocated = relocatedWords(words, compiler.words.length);
  if (units >= UNITS_WORTH_PRECOMPILING && !words.some((word) => /^--?(include|imacros)/.test(word))) {
    // Should this fail, the compiler reads the text instead and each file reports the fault.
    const rest = ["-x", LANGUAGES[compiler.language].header, resolve(prefix), "-o", resolve(`${prefix}.gch`)];
    yield* runCompiler(compiler, { words: [...(relocated ?? words), ...rest], source, env: bench.env });
  }
  return { bench, words: [...(relocated ?? words), "-include", resolve(prefix)], relocated: relocated !== undefined };
}

/** Compiles the files, drops the tests that plainly failed, and goes on until the rest compile. */
function* settle(workshop: Workshop, units: readonly Unit[], answers: Answers): Task<void> {
  if (units.length === 0) return;
  const again: Unit[] = [];
  const doubts: Task<void>[] = [];
  for (const attempt of yield* compileUnits(workshop, units)) {
    const { unit, known } = attempt;
    for (const [probe, answer] of known) answers.set(probe, answer);
    const probes = unit.probes.filter((probe) => !known.has(probe));
    if (probes.length === 0) continue;
    if (known.size > 0) again.push({ ...unit, probes });
    else doubts.push(units.length > 1 ? settle(workshop, [unit], answers) : resolveDoubt(workshop, attempt, answers));
  }
  yield* all([settle(workshop, again, answers), ...doubts]);
}

/** A file failed by itself, and its messages blame no test: the fault is in its headers, or must be found by halving. */
function* resolveDoubt(workshop: Workshop, { unit, usedUnsettledMacro }: Attempt, answers: Answers): Task<void> {
  const { probes } = unit;
  const [first] = probes;
  const answerAll = (answer: Answer): void => {
    for (const probe of probes) answers.set(probe, answer);
  };
  if (usedUnsettledMacro || !first) return answerAll(TOO_EARLY);
  if (probes.length === 1) return answerAll(yield* answerAlone(workshop.bench, first));
  if (!unit.headersCompile) {
    const headers = yield* answerAlone(workshop.bench, { ...first, test: undefined });
    if (headers !== true) return answerAll(headers);
  }
  const halves = [probes.slice(0, probes.length >> 1), probes.slice(probes.length >> 1)];
  yield* all(halves.map((half) => settle(workshop, [{ ...unit, probes: half, headersCompile: true }], answers)));
}
