// Makes the Makefile of `c.targets`, once `configure.ts` has ended:
//
//   declarations.ts -> graph.ts -> compile.ts, link.ts, commands.ts, install.ts -> makefile.ts
//
// This file asks the toolchain what those need to know. They run no tool themselves.
import { createHash } from "node:crypto";
import { posix, relative, resolve, sep } from "node:path";
import { UserError } from "../../support/errors.ts";
import { isFile, readBytes } from "../../support/files.ts";
import { nearest } from "../../support/nearest.ts";
import type { Session } from "../checks/session.ts";
import { parseMention } from "../options/resolve.ts";
import { type Configuration, titleOf } from "../outputs/configuration.ts";
import { placeVariables } from "../outputs/places.ts";
import { isAmongSources } from "../outputs/source-guard.ts";
import { isCl } from "../toolchain/cl.ts";
import { LANGUAGES, type SharedLibraryFlags } from "../toolchain/dialects.ts";
import { toolError } from "../toolchain/failure.ts";
import { queryPackage } from "../toolchain/pkg-config.ts";
import { findRunpathSpelling, libraryDirectories, type RunpathSpelling } from "../toolchain/runpath.ts";
import { all, run, type Task } from "../toolchain/task.ts";
import { textOf } from "../toolchain/variables.ts";
import type { Declaration } from "./declarations.ts";
import { buildGraph, declarationError, type Graph } from "./graph.ts";
import { renamable } from "./install.ts";
import { hasCxx } from "./link.ts";
import { renderMakefile } from "./makefile.ts";
import { MANIFEST, manifestOf } from "./manifest.ts";
import { type FoundPackage, pcFile, pcPath } from "./pc-file.ts";
import { Plan, type TargetContext } from "./plan.ts";
import { platformOf } from "./platforms.ts";
import { Spelling, WORK_DIR } from "./spelling.ts";

export interface MakefileRequest {
  declarations: readonly Declaration[];
  /** How shared libraries are built, if any library asked and there is a way. */
  shared: SharedLibraryFlags | undefined;
  configuration: Configuration;
  precursors: readonly string[];
  written: readonly string[];
}

const OF_EVERY_RUN = [
  "compile_commands.json",
  "Installation",
  "config.cache",
  "config.json",
  "config.log",
  "config.status",
];

type Texts = Record<string, string>;

export async function generateMakefile(
  session: Session,
  { declarations, shared, configuration, precursors, written }: MakefileRequest,
): Promise<{ partials: Texts; fallbacks: Texts; files: Texts }> {
  const { runner, state, toolchain, listener } = session;
  const { identity, host } = configuration;
  const takesRules = precursors.some((path) => /\{\{~?>\s*targets\b/.test(readBytes(path).toString()));
  if (!takesRules) requireMakefile(declarations, configuration, precursors, listener.warn);
  const places = Object.fromEntries(placeVariables("Makefile", configuration.srcdir));
  const spelling = new Spelling((places.srcdir ?? ".").replaceAll(sep, "/"), {
    ...places,
    ...configuration.variables,
    ...(toolchain.isCross ? crossDefaults(session) : nativeDefaults(configuration)),
  });
  const chosen = { extra_objs: state.words("extra_objs"), LIBOBJS: state.words("LIBOBJS") };
  const graph = buildGraph(declarations, { srcdir: configuration.srcdir, written, chosen });
  warnOfIdleFlags(graph, listener.warn);
  if (!takesRules) warnOfUnknownDirectories(declarations, spelling, listener.warn);

  const isOff = (name: string): boolean => switchValue(configuration, name) === "no";
  if (isOff("shared") && isOff("static") && declarations.some(({ kind }) => kind === "library"))
    throw new UserError("--disable-shared and --disable-static leave no library to build", { next: "Leave one out." });
  const installed = graph.targets.filter(({ declared }) => declared.kind === "library" && declared.install);
  const [compilers, runpathFlags, packages, renamed, headerNamesakes] = await runner.perform(
    all([
      proveCompilers(session, graph),
      runpathSpelling(session, graph, spelling),
      foundPackages(session, installed.length > 0),
      renamings(session, graph),
      namesakesOfHeaders(session, graph),
    ]),
  );
  const plan = new Plan(
    {
      spelling,
      platform: platformOf(host, isCl(state.words("CC"))),
      isCross: toolchain.isCross,
      compilers,
      shared,
      wants: { shared: !isOff("shared"), static: !isOff("static") },
      runpath: toolchain.runpath,
      runpathFlags,
      headerNamesakes,
      written,
    },
    graph,
  );

  const { configInc } = session.settings;
  const inputs = [...new Set([...configuration.sources, ...precursors].map((path) => resolve(path)))].filter(isFile);
  const inputNames = inputs.map((path) => relative(configuration.srcdir, path).replaceAll(sep, "/"));
  const distName = `${identity.tarname}-${identity.version}`.replace(/[^\w.+~-]/g, "-");
  // A link may have the name of what it leads to, so that a build inside the sources needs none.
  const mirrored = configuration.links.flatMap(({ name, source }) =>
    posix.normalize(`${source}/`) === `${name}/` ? name : [],
  );
  const isSource = (name: string): boolean =>
    configuration.spared.includes(name) || (mirrored.includes(name) && isAmongSources(name, configuration.srcdir));
  const { makefile, partial } = renderMakefile(plan, {
    title: titleOf(identity).replace(/[\s\\]+/g, " "),
    distName,
    isVerbose: isOff("silent-rules"),
    configured: [...written, ...OF_EVERY_RUN].filter((name) => !isSource(name)),
    configureInputs: [
      ...inputNames.map((name) => ({ name, isBuilt: false })),
      ...(configInc === undefined ? [] : [{ name: configInc, isBuilt: true }]),
    ],
    rename: (name) => renamed.get(name) ?? name,
  });
  for (const library of installed) plan.files.set(pcPath(library), pcFile(plan, library, { identity, host, packages }));
  plan.files.set(
    MANIFEST,
    manifestOf(plan, {
      name: distName,
      srcdir: configuration.srcdir,
      inputs: inputNames,
      written: written.filter((name) => !isSource(name) && !mirrored.includes(name)),
    }),
  );
  // It changes with them, so that make does not configure again after the user has.
  const digest = inputs.reduce((hash, path) => hash.update(readBytes(path)), createHash("sha256")).digest("hex");
  plan.files.set(`${WORK_DIR}/configured.mk`, `# ${digest}\n`);
  return { partials: { targets: partial }, fallbacks: { Makefile: makefile }, files: Object.fromEntries(plan.files) };
}

/** Without these, the declarations would quietly come to nothing. */
function requireMakefile(
  [first]: readonly Declaration[],
  { outputs }: Configuration,
  precursors: readonly string[],
  warn: (text: string) => void,
): void {
  if (first === undefined) return;
  if (!outputs.some(({ name }) => name === "Makefile"))
    throw declarationError(
      first,
      "targets are declared, but there is no Makefile to build them",
      'Add "Makefile" to outputs.',
    );
  const own = precursors.find((path) => /(^|\/)Makefile\.(in|hbs)[^/]*$/.test(path));
  if (own) warn(`${own} does not take the declared targets; remove it, or make it a .hbs file with {{> targets}}`);
}

function warnOfIdleFlags({ targets }: Graph, warn: (text: string) => void): void {
  for (const { declared, sources } of targets) {
    const { place, name, flags } = declared;
    const isAllCxx = sources.length > 0 && sources.every(({ language }) => language === "c++");
    if (isAllCxx && flags.cflags.length > 0 && flags.cxxflags.length === 0)
      warn(`${place}: ${name} has only C++ sources, which do not get its cflags; use cxxflags or cppflags`);
  }
}

/** make takes a variable that nothing sets as empty, and would install under `/`. A precursor may set its own. */
function warnOfUnknownDirectories(
  declarations: readonly Declaration[],
  spelling: Spelling,
  warn: (text: string) => void,
): void {
  for (const declared of declarations) {
    const directory = "install" in declared ? (declared.install ?? "") : "";
    const [, name] = /^\$[({](\w+)[)}]/.exec(directory) ?? [];
    if (name === undefined || Object.hasOwn(spelling.variables, name)) continue;
    const meant = nearest(name, Object.keys(spelling.variables));
    warn(
      `${declared.place}: the directory ${directory} starts with a variable that is not set${meant ? `; did you mean ${meant}?` : ""}`,
    );
  }
}

/** What the user or the project's own option says of `--enable-NAME`. */
function switchValue({ variables, arguments: words }: Configuration, name: string): string | undefined {
  const mentions = words.map(parseMention).filter((mention) => mention?.name.replaceAll("_", "-") === name);
  return textOf(variables[`enable_${name.replaceAll("-", "_")}`]) || mentions.at(-1)?.value;
}

/** `c.buildCompiler` finds only a C compiler. */
function nativeDefaults({ variables }: Configuration): Configuration["variables"] {
  return {
    CXX_FOR_BUILD: variables.CXX_FOR_BUILD ?? variables.CXX ?? "",
    CXXFLAGS_FOR_BUILD: variables.CXXFLAGS_FOR_BUILD ?? variables.CXXFLAGS ?? "",
  };
}

function crossDefaults({ settings }: Session): Configuration["variables"] {
  return {
    CXX_FOR_BUILD: settings.given("CXX_FOR_BUILD") ?? "c++",
    CXXFLAGS_FOR_BUILD: settings.given("CXXFLAGS_FOR_BUILD") ?? "-g -O2",
  };
}

/** Stops unless there is a compiler for each target. */
function* proveCompilers({ solver, state }: Session, { targets }: Graph): Task<TargetContext["compilers"]> {
  const compilers: TargetContext["compilers"] = {};
  const generator = targets.find(({ declared }) => declared.kind === "generator")?.declared;
  if (generator && state.text("CC_FOR_BUILD") === "") {
    const next = "Install one, or name it with CC_FOR_BUILD=.";
    throw declarationError(
      generator,
      `${generator.name} needs a C compiler for the build machine, and none works`,
      next,
    );
  }
  for (const language of ["c", "c++"] as const) {
    const user = targets.find(({ sources }) => sources.some((source) => source.language === language))?.declared;
    if (!user || (user.kind === "generator" && state.words(LANGUAGES[language].compiler).length === 0)) continue;
    try {
      // It was proven before cl's variables got this word.
      const words = state.words(LANGUAGES[language].compiler).filter((word) => word !== "-nologo");
      compilers[language] = yield* solver.compilerFor(language, words);
    } catch (error) {
      if (error instanceof UserError) error.details.place ??= user.place;
      throw error;
    }
  }
  return compilers;
}

/** It costs a link, so it is found only where a target may need a runpath of its own. */
function* runpathSpelling(
  { solver, state, scratch }: Session,
  graph: Graph,
  spelling: Spelling,
): Task<RunpathSpelling> {
  const isNeeded = graph.targets.some(
    ({ uses, declared: { flags } }) =>
      uses.length + libraryDirectories(spelling.expandWords([...flags.ldflags, ...flags.libs])).length > 0,
  );
  if (!isNeeded || state.text("EXEEXT") === ".exe") return () => [];
  const compiler = yield* solver.compilerFor("c", state.words("CC"));
  return yield* findRunpathSpelling(compiler, spelling.wordsIn("CFLAGS", "LDFLAGS"), scratch);
}

function* foundPackages({ records, toolchain: { pkgConfig } }: Session, isWanted: boolean): Task<FoundPackage[]> {
  if (!pkgConfig || !isWanted) return [];
  const asked = records.filter(({ kind, answer }) => kind === "package" && answer !== "no");
  const names = [...new Set(asked.map(({ subject }) => subject))];
  const answers = yield* all(names.map((modules) => queryPackage(pkgConfig, modules)));
  return answers.flatMap((flags, index) => ("why" in flags ? [] : { modules: names[index] ?? "", ...flags }));
}

function* namesakesOfHeaders({ state, scratch }: Session, { targets }: Graph): Task<string[]> {
  const names = targets.flatMap(({ declared }) => (declared.kind === "library" ? [] : declared.name));
  if (!hasCxx(targets) || names.length === 0 || state.words("CXX").length === 0) return [];
  const source = names
    .map((name, index) => `#if __has_include(<${posix.basename(name)}>)\nxe_${index}\n#endif\n`)
    .join("");
  const file = scratch.write(`${scratch.name("namesakes")}.cc`, source);
  const { stdout } = yield* run({ words: [...state.words("CXX"), "-E", file], source });
  return [...stdout.matchAll(/^xe_(\d+)/gm)].map(([, index]) => names[Number(index)] ?? "");
}

/** What `--program-prefix` and its kin make of the names. They are a script for sed, so sed is asked. */
function* renamings({ state, scratch }: Session, graph: Graph): Task<Map<string, string>> {
  const script = state.text("program_transform_name");
  if (["", "s,x,x,"].includes(script)) return new Map();
  const names = renamable(graph);
  const command = { words: ["sed", script, scratch.write(scratch.name("names"), `${names.join("\n")}\n`)] };
  const outcome = yield* run(command);
  if (outcome.status !== 0)
    throw toolError("sed cannot rename the programs", command, outcome, "Correct --program-transform-name.");
  const lines = outcome.stdout.split("\n");
  return new Map(names.map((name, index) => [name, lines[index] || name]));
}
