import { basename, isAbsolute, resolve } from "node:path";
import { isFile, readBytes } from "../../support/files.ts";
import { runCompiler } from "../toolchain/compiler.ts";
import { LANGUAGES } from "../toolchain/dialects.ts";
import type { Task } from "../toolchain/task.ts";
import { type Bench, constantOf } from "./alone.ts";
import { constantsIn, includeText, testText, USED_UNSETTLED_MACRO } from "./c-text.ts";
import type { Answer, FactProbe } from "./probe.ts";

/** One source file: some headers, and the probes that include just those. */
export interface Unit {
  includes: readonly string[];
  probes: FactProbe[];
  headersCompile?: boolean;
}

export interface Workshop {
  bench: Bench;
  /** The command, up to the source files. */
  words: readonly string[];
  /** The command can run in the scratch folder, and so can take many files. */
  relocated: boolean;
}

export interface Attempt {
  unit: Unit;
  /** Every probe if the file compiled; else those that its messages plainly blame. */
  known: Map<FactProbe, Answer>;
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
  lines: Map<number, FactProbe>;
}

function writeUnit({ compiler, scratch }: Bench, unit: Unit): Written {
  const stem = scratch.name("unit");
  const lines = new Map<number, FactProbe>();
  let source = includeText(unit.includes);
  let line = unit.includes.length;
  for (const [id, probe] of unit.probes.entries()) {
    const text = probe.test ? testText(probe.test, id, true) : "";
    source += text;
    for (const _ of text.matchAll(/\n/g)) lines.set(++line, probe);
  }
  scratch.write(stem + LANGUAGES[compiler.language].suffix, source);
  return { unit, stem, source, lines };
}

/** Compiles files in one run of the driver. A file's object is the proof that it compiled. */
export function* compileUnits({ bench, words, relocated }: Workshop, units: readonly Unit[]): Task<Attempt[]> {
  const { suffix } = LANGUAGES[bench.compiler.language];
  const written = units.map((unit) => writeUnit(bench, unit));
  const files = written.flatMap(({ stem }) =>
    relocated ? [basename(stem) + suffix] : [stem + suffix, "-o", `${stem}.o`],
  );
  const { stderr } = yield* runCompiler(bench.compiler, {
    words: [...words, "-c", ...files],
    cwd: relocated ? bench.scratch.path : undefined,
    source: written.map(({ stem, source }) => `/* ${basename(stem)}${suffix} */\n${source}`).join(""),
  });

  const errors = stderr
    .split("\n")
    .filter((line) => /\berror: /.test(line))
    .map(parseError);
  const usedUnsettledMacro = USED_UNSETTLED_MACRO.test(stderr);
  // An error in a header can cause any other, and does not say which file included it.
  const trustworthy = !usedUnsettledMacro && errors.every(({ file }) => file !== undefined);
  return written.map(({ unit, stem, lines }) => {
    const own = errors.filter(({ file }) => file === basename(stem));
    const compiled = own.length === 0 && isFile(`${stem}.o`);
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

function answersIn({ probes }: Unit, object: string): Map<FactProbe, Answer> {
  const isConstant = ({ test }: FactProbe): boolean => test !== undefined && "expression" in test;
  const constants = probes.some(isConstant) ? constantsIn(readBytes(object)) : new Map<number, number>();
  return new Map(probes.map((probe, id) => [probe, isConstant(probe) ? constantOf(constants, id) : true]));
}

/** The tests whose first error is about a name, up to the first one whose is not. */
function blamed(errors: readonly CompileError[], lines: ReadonlyMap<number, FactProbe>): Map<FactProbe, Answer> {
  const failed = new Map<FactProbe, Answer>();
  for (const { line, message } of errors) {
    const probe = lines.get(line);
    if (probe && failed.has(probe)) continue;
    if (!probe || !UNKNOWN_NAME.test(message)) break;
    failed.set(probe, false);
  }
  return failed;
}
