import { basename, isAbsolute, resolve } from "node:path";
import { isFile, readBytes } from "../../support/files.ts";
import { runCompiler } from "../toolchain/compiler.ts";
import { LANGUAGES } from "../toolchain/dialects.ts";
import type { Task } from "../toolchain/task.ts";
import { type CompileCommand, constantOf } from "./alone.ts";
import { constantsIn, includeText, testText, USED_UNSETTLED_MACRO } from "./c-text.ts";
import type { Answer, SnippetProbe } from "./probe.ts";

/** One source file: some headers, and the probes that include just those. */
export interface Unit {
  includes: readonly string[];
  probes: SnippetProbe[];
  headersCompile?: boolean;
}

export interface Workshop {
  bench: CompileCommand;
  /** The command, up to the source files. */
  words: readonly string[];
  /** The command can run in the scratch folder, and so can take many files. */
  relocated: boolean;
}

export interface Attempt {
  unit: Unit;
  /** Every probe if the file compiled; else those that its messages plainly blame. */
  known: Map<SnippetProbe, Answer>;
  usedUnsettledMacro: boolean;
}

/** Errors about what a name means. Unlike a syntax error, they cannot be the echo of a neighbour's failure. */
const UNKNOWN_NAME =
  /undeclared|not declared|no member named|incomplete type|unknown type name|does not name a type|storage size of .* isn't known|invalid use of undefined type/;

const DIRECTORY_FLAG = /^(-I|-isystem|-iquote|-idirafter)(.*)$/s;
const PLACELESS_FLAG =
  /^-([DUOgm]|W(?![pal],)|Wp,-[DU][^,]*(,-[DU][^,]*)*$|std=|pedantic|(w|H|ansi|pipe|pthread)$|(-sysroot|specs)=\/|-target=|-param=|f(?!.*(plugin|profile|list|stack-usage|dump)))/;

/**
 * The command as it must read in another directory; undefined if it has a word that may be a
 * relative path. A compiler that is given many files writes their objects where it runs.
 */
export function relocatedWords(words: readonly string[], compilerLength: number): string[] | undefined {
  const moved: string[] = [];
  for (const [index, word] of words.entries()) {
    const [, flag, directory] = DIRECTORY_FLAG.exec(word) ?? [];
    if (index > 0 && DIRECTORY_FLAG.exec(words[index - 1] ?? "")?.[2] === "") moved.push(resolve(word));
    else if (flag && !/^[-=$]/.test(directory ?? "")) moved.push(directory ? flag + resolve(directory) : word);
    else if (index === 0) moved.push(word.includes("/") ? resolve(word) : word);
    else if (
      PLACELESS_FLAG.test(word) ||
      (index < compilerLength && (isAbsolute(word) || (/^\w[\w.+-]*$/.test(word) && !isFile(word))))
    )
      moved.push(word);
    else return undefined;
  }
  return moved;
}

interface Written {
  unit: Unit;
  stem: string;
  source: string;
  /** The probe whose test stands on each line. */
  lines: Map<number, SnippetProbe>;
}

function writeUnit({ compiler, scratch }: CompileCommand, unit: Unit): Written {
  const stem = scratch.name("unit");
  const lines = new Map<number, SnippetProbe>();
  let source = includeText(unit.includes);
  let line = unit.includes.length;
  for (const [id, probe] of unit.probes.entries()) {
    const text = probe.test ? testText(probe.test, id, "shared") : "";
    source += text;
    for (const _ of text.matchAll(/\n/g)) lines.set(++line, probe);
  }
  scratch.write(stem + LANGUAGES[compiler.language].suffix, source);
  return { unit, stem, source, lines };
}

/** What gcc writes for a file that defines nothing. It needs no assembler to prove it sound. */
const EMPTY_ASSEMBLY =
  /^(\t\.(file|text|ident|section|align|p2align|long|string|arch|cpu|fpu|machine\w*|abiversion|option|\w*attribute)\b.*\n|\d:\n){1,60}$/;

/** Runs the driver once, on the files of these stems. */
function* drive(
  { bench, words, relocated }: Workshop,
  stems: readonly string[],
  from: string,
  to: ".s" | ".o",
  source?: string,
): Task<string> {
  if (stems.length === 0) return "";
  const files = stems.flatMap((stem) => (relocated ? [basename(stem) + from] : [stem + from, "-o", stem + to]));
  const command = {
    words: [...words, to === ".s" ? "-S" : "-c", ...files],
    cwd: relocated ? bench.scratch.path : undefined,
    source,
    env: bench.env,
  };
  return (yield* runCompiler(bench.compiler, command)).stderr;
}

/** Compiles files together. What the driver leaves of a file is the proof that it compiled. */
export function* compileUnits(workshop: Workshop, units: readonly Unit[]): Task<Attempt[]> {
  const { language, dialect } = workshop.bench.compiler;
  const { suffix } = LANGUAGES[language];
  const written = units.map((unit) => writeUnit(workshop.bench, unit));
  const stems = written.map(({ stem }) => stem);
  const sources = written.map(({ stem, source }) => `/* ${basename(stem)}${suffix} */\n${source}`).join("");
  const stderr = yield* drive(workshop, stems, suffix, dialect.separateAssembler ? ".s" : ".o", sources);
  const assemblies = stems.filter((stem) => isFile(`${stem}.s`));
  const empty = new Set(assemblies.filter((stem) => EMPTY_ASSEMBLY.test(readBytes(`${stem}.s`).toString("latin1"))));
  yield* drive(
    workshop,
    assemblies.filter((stem) => !empty.has(stem)),
    ".s",
    ".o",
  );

  const errors = stderr
    .split("\n")
    .filter((line) => /\berror: /.test(line))
    .map(parseError);
  const usedUnsettledMacro = USED_UNSETTLED_MACRO.test(stderr);
  // An error in a header can cause any other, and does not say which file included it.
  const trustworthy = !usedUnsettledMacro && errors.every(({ file }) => file !== undefined);
  return written.map(({ unit, stem, lines }) => {
    const own = errors.filter(({ file }) => file === basename(stem));
    const compiled = own.length === 0 && (empty.has(stem) || isFile(`${stem}.o`));
    const known = compiled ? answersIn(unit, `${stem}.o`) : blamed(trustworthy ? own : [], lines);
    return { unit, known, usedUnsettledMacro };
  });
}

interface CompileError {
  file: string | undefined;
  line: number;
  message: string;
}

function parseError(text: string): CompileError {
  const [, file, line, message = ""] =
    /^(?:.*\.tmp\/)?(unit\d+)\.cc?:(\d+):(?:\d+:)? (?:fatal )?error: (.*)/.exec(text) ?? [];
  return { file, line: Number(line), message };
}

function answersIn({ probes }: Unit, object: string): Map<SnippetProbe, Answer> {
  const isConstant = ({ test }: SnippetProbe): boolean => test !== undefined && "expression" in test;
  const constants = probes.some(isConstant) ? constantsIn(readBytes(object)) : new Map<number, number>();
  return new Map(probes.map((probe, id) => [probe, isConstant(probe) ? constantOf(constants, id) : true]));
}

/** The tests whose first error is about a name, up to the first one whose is not. */
function blamed(errors: readonly CompileError[], lines: ReadonlyMap<number, SnippetProbe>): Map<SnippetProbe, Answer> {
  const failed = new Map<SnippetProbe, Answer>();
  for (const { line, message } of errors) {
    const probe = lines.get(line);
    if (probe && failed.has(probe)) continue;
    if (!probe || !UNKNOWN_NAME.test(message)) break;
    failed.set(probe, false);
  }
  return failed;
}
