import { type Compiler, proveCompiler } from "../toolchain/compiler.ts";
import { LANGUAGES, type Language } from "../toolchain/dialects.ts";
import type { Toolchain } from "../toolchain/discover.ts";
import { findRunpathSpelling, type RunpathSpelling } from "../toolchain/runpath.ts";
import type { Scratch } from "../toolchain/scratch.ts";
import { all, type Task } from "../toolchain/task.ts";
import { wordsOf } from "../toolchain/variables.ts";
import { answerAlone, type Bench } from "./alone.ts";
import { answerFacts } from "./batch-facts.ts";
import { answerSymbols } from "./batch-symbols.ts";
import { macroText } from "./c-text.ts";
import type { Cache } from "./cache.ts";
import { type Answer, type CompilerProbe, type Macros, type Probe, TOO_EARLY } from "./probe.ts";

type Answers = Map<Probe, unknown>;

/** Probes that are built with the same command line. */
interface Group {
  bench: Bench;
  probes: CompilerProbe[];
}

/** Answers the probes that are asked together, from the cache, in batches or alone. */
export class Solver {
  private readonly toolchain: Toolchain;
  private readonly scratch: Scratch;
  private readonly jobs: number;
  private readonly cache: Cache | undefined;
  private readonly compilers = new Map<string, Compiler>();
  private readonly spellings = new Map<string, RunpathSpelling>();

  constructor(toolchain: Toolchain, scratch: Scratch, jobs: number, cache: Cache | undefined) {
    this.toolchain = toolchain;
    this.scratch = scratch;
    this.jobs = jobs;
    this.cache = cache;
    this.compilers.set(["c", ...toolchain.compiler.words].join("\n"), toolchain.compiler);
  }

  *solve(probes: readonly Probe[], macros: Macros): Task<Answers> {
    const answers: Answers = new Map();
    const text = macroText(macros);
    const groups = new Map<string, Group>();
    const tasks: Task<void>[] = [];
    for (const probe of probes) {
      if (probe.kind === "task") {
        tasks.push(keep(answers, probe, probe.start()));
        continue;
      }
      const compiler = yield* this.compilerFor(probe.setup.language, probe.setup.compiler);
      const bare = probe.kind === "program" && probe.bare;
      // Only a compiler with poison can show that an answer does not hang on an unsettled macro.
      if (!compiler.dialect.gnuLike && macros.unsettled.length > 0 && probe.kind !== "symbol" && !bare) {
        answers.set(probe, TOO_EARLY);
        continue;
      }
      const extra = dialectFlags(compiler, probe);
      const key = [probe.kind, probe.setup.key, bare, extra, probe.kind === "fact" && probe.prologue].join("\n");
      const group = groups.get(key) ?? {
        bench: yield* this.benchFor(compiler, probe, extra, bare ? "" : text),
        probes: [],
      };
      groups.set(key, group);
      group.probes.push(probe);
    }
    yield* all([...[...groups.values()].map((group) => this.answerGroup(group, answers)), ...tasks]);
    return answers;
  }

  *compilerFor(language: Language, words: readonly string[]): Task<Compiler> {
    const key = [language, ...words].join("\n");
    const known = this.compilers.get(key);
    if (known) return known;
    const given = (name: string): readonly string[] => wordsOf(this.toolchain.variables.get(name), name);
    const before = [...given(LANGUAGES[language].flags), ...given("CPPFLAGS"), ...given("LDFLAGS")];
    const compiler = yield* proveCompiler(language, words, { before, libs: [] }, this.scratch);
    this.compilers.set(key, compiler);
    return compiler;
  }

  /** The flags that record the directories, when linking with these other flags. */
  *runpathFlags(compiler: Compiler, flags: readonly string[], directories: readonly string[]): Task<string[]> {
    if (directories.length === 0) return [];
    const relevant = flags.filter((word) => /^-(fuse-ld|m(32|64|x32)|static|-target|-sysroot|B|Wl,.*dtags)/.test(word));
    const key = [...compiler.words, ...relevant].join("\n");
    const spelling = this.spellings.get(key) ?? (yield* findRunpathSpelling(compiler, relevant, this.scratch));
    this.spellings.set(key, spelling);
    return spelling(directories);
  }

  private *benchFor(
    compiler: Compiler,
    { setup }: CompilerProbe,
    extra: readonly string[],
    macros: string,
  ): Task<Bench> {
    const flags = [...setup.compileFlags, ...extra, ...(setup.link?.flags ?? [])];
    flags.push(...(yield* this.runpathFlags(compiler, flags, setup.link?.runpath ?? [])));
    return { compiler, scratch: this.scratch, flags, libs: setup.link?.libs, macros };
  }

  private *answerGroup(group: Group, answers: Answers): Task<void> {
    const shelf = this.cache?.shelfFor(group.bench);
    const bench = shelf?.bench ?? group.bench;
    const probes = group.probes.filter((probe) => {
      const remembered = shelf?.recall(probe);
      if (remembered !== undefined) answers.set(probe, remembered);
      return remembered === undefined;
    });
    const symbols = probes.filter((probe) => probe.kind === "symbol");
    const facts = probes.filter((probe) => probe.kind === "fact").filter((probe) => !probe.unruly);
    let batch: Task<Map<CompilerProbe, Answer>> | undefined;
    if (symbols.length > 1) batch = answerSymbols(bench, symbols);
    else if (facts.length > 1 && bench.compiler.dialect.gnuLike) batch = answerFacts(bench, facts, this.jobs);

    const batched = new Set<CompilerProbe>(batch ? [...symbols, ...facts] : []);
    const singles = probes
      .filter((probe) => !batched.has(probe))
      .map((probe) => keep(answers, probe, answerAlone(bench, probe)));
    yield* all([...(batch ? [keepAll(answers, batch)] : []), ...singles]);
    for (const probe of probes) shelf?.remember(probe, answers.get(probe) as Answer);
  }
}

function dialectFlags({ dialect }: Compiler, probe: CompilerProbe): readonly string[] {
  if (probe.kind === "program") return probe.needs ? dialect[probe.needs] : [];
  if (probe.kind === "symbol") return [];
  const isDeclaration = probe.test && "unlessMacro" in probe.test;
  return isDeclaration ? [...dialect.noLto, ...dialect.noImplicitBuiltins] : dialect.noLto;
}

function* keep(answers: Answers, probe: Probe, task: Task<unknown>): Task<void> {
  answers.set(probe, yield* task);
}

function* keepAll(answers: Answers, task: Task<Map<CompilerProbe, Answer>>): Task<void> {
  for (const [probe, answer] of yield* task) answers.set(probe, answer);
}
