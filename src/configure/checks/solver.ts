import { type Compiler, proveCompiler } from "../toolchain/compiler.ts";
import { dialectOf, LANGUAGES, type Language } from "../toolchain/dialects.ts";
import type { Toolchain } from "../toolchain/discover.ts";
import { findRunpathSpelling, type RunpathSpelling } from "../toolchain/runpath.ts";
import type { Scratch } from "../toolchain/scratch.ts";
import { all, type Task } from "../toolchain/task.ts";
import { wordsOf } from "../toolchain/variables.ts";
import { answerAlone, type CompileCommand } from "./alone.ts";
import { answerSnippets } from "./batch-snippets.ts";
import { answerSymbols } from "./batch-symbols.ts";
import { macroText } from "./c-text.ts";
import type { Cache } from "./cache.ts";
import {
  type Answer,
  type CompileFlags,
  type CompilerProbe,
  type Macros,
  type Probe,
  type SymbolProbe,
  TOO_EARLY,
} from "./probe.ts";

type Answers = Map<Probe, unknown>;

/** Probes that are built with the same command line. */
interface Group {
  bench: CompileCommand;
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
      const compiler = yield* this.compilerBehind(probe.flags);
      const bare = probe.kind === "program" && probe.bare;
      // Only a compiler with poison can show that an answer does not hang on an unsettled macro.
      if (!compiler.dialect.gnuLike && macros.unsettled.length > 0 && probe.kind !== "symbol" && !bare) {
        answers.set(probe, TOO_EARLY);
        continue;
      }
      const extra = dialectFlags(compiler, probe);
      const key = [probe.kind, probe.flags.key, bare, extra, probe.kind === "snippet" && probe.prologue].join("\n");
      const group = groups.get(key) ?? {
        bench: yield* this.commandFor(compiler, probe, extra, bare ? "" : text),
        probes: [],
      };
      groups.set(key, group);
      group.probes.push(probe);
    }
    yield* all([...[...groups.values()].map((group) => this.answerGroup(group, answers)), ...tasks]);
    return answers;
  }

  /** The compiler that the command starts with. A project may add flags to CC to try them, so those prove nothing. */
  private *compilerBehind({ language, compiler: words, preprocesses }: CompileFlags): Task<Compiler> {
    const starts = (known: Compiler): boolean =>
      known.language === language &&
      known.words.every((word, index) => word === words[index]) &&
      (words[known.words.length] ?? "-").startsWith("-");
    const known = [...this.compilers.values()].find(starts);
    if (known) return known;
    if (preprocesses) return { ...this.toolchain.compiler, language, words, dialect: dialectOf("") };
    return yield* this.compilerFor(language, words);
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

  private *commandFor(
    compiler: Compiler,
    { flags: given }: CompilerProbe,
    extra: readonly string[],
    macros: string,
  ): Task<CompileCommand> {
    const flags = [
      ...given.compiler.slice(compiler.words.length),
      ...given.compile,
      ...(given.lenient ? ["-w"] : []),
      ...extra,
      ...(given.link?.flags ?? []),
    ];
    flags.push(...(yield* this.runpathFlags(compiler, flags, given.link?.runpath ?? [])));
    return {
      compiler,
      scratch: this.scratch,
      flags,
      libs: given.link?.libs,
      macros,
      preprocesses: given.preprocesses,
      werror: given.werror,
      env: given.env,
    };
  }

  private *answerGroup(group: Group, answers: Answers): Task<void> {
    const bucket = group.bench.werror ? undefined : this.cache?.bucketFor(group.bench);
    const bench = bucket?.bench ?? group.bench;
    const probes = group.probes.filter((probe) => {
      const remembered = bucket?.recall(probe);
      if (remembered !== undefined) answers.set(probe, remembered);
      return remembered === undefined;
    });
    const symbols = probes.filter((probe) => probe.kind === "symbol" && probe.flags.lenient) as SymbolProbe[];
    const snippets = probes
      .filter((probe) => probe.kind === "snippet")
      .filter((probe) => !probe.unbatchable && probe.flags.lenient);
    let batch: Task<Map<CompilerProbe, Answer>> | undefined;
    if (symbols.length > 1) batch = answerSymbols(bench, symbols);
    else if (snippets.length > 1 && bench.compiler.dialect.gnuLike) batch = answerSnippets(bench, snippets, this.jobs);

    const batched = new Set<CompilerProbe>(batch ? [...symbols, ...snippets] : []);
    const singles = probes
      .filter((probe) => !batched.has(probe))
      .map((probe) => keep(answers, probe, answerAlone(bench, probe)));
    yield* all([...(batch ? [keepAll(answers, batch)] : []), ...singles]);
    for (const probe of probes) bucket?.remember(probe, answers.get(probe) as Answer);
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
