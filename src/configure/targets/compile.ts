// From a target's sources to its objects.
//
// Each target has its own folder of objects, so one source can be built with different flags for two. GNU and BSD make
// share no pattern rule, but both can work out a source's name from `$@`: so the sources with plain names share one
// recipe, which keeps a large Makefile short, and each other one has a rule of its own.
import { posix, resolve } from "node:path";
import { clFlags, clSourceFlag } from "../toolchain/cl.ts";
import { LANGUAGES, type Language } from "../toolchain/dialects.ts";
import { PLAIN_PATH } from "./declarations.ts";
import { type File, type Source, type Target, usedBy } from "./graph.ts";
import { folderOf, type Plan } from "./plan.ts";
import { flagsText, isPlain, plainName, WORK_DIR } from "./spelling.ts";

/** What a language is called in the names of variables and stamps. */
export const SHORT_NAMES: Readonly<Record<Language, "c" | "cxx">> = { c: "c", "c++": "cxx" };

/** The sources of one language in one target. */
interface Batch {
  /** Starts the names of its variables. */
  id: string;
  language: "c" | "cxx";
  /** The compiler and all its flags. */
  command: string[];
  stamps: string[];
  /** What follows it, up to the source's path. */
  action: string;
  /** The compiler itself lists the headers that it read, in a form that make can take. */
  listsHeaders: boolean;
  /** If not, these make it name them for `list_headers`, in the Makefile's helper script. */
  listingFlags: string[];
  /** What goes right before a source's path. */
  sourceFlag: string;
  /** The sources that one rule serves, since each one's name follows from its object's. */
  regular: string[];
  /** The others. */
  singles: { object: string; inRule: string; inRecipe: string }[];
}

export interface Compilation {
  batches: Batch[];
  objects: string[];
  objectSuffix: string;
  /** Generated headers, which must be there before the first compile can say who includes them. */
  awaited: string[];
  /** For `compile_commands.json`. */
  commands: { directory: string; file: string; arguments: string[]; output: string }[];
}

/** The variables of a compile: the compiler, and the project's flags. */
export function compileVariables(language: Language, forBuild = false): [string, ...string[]] {
  const { compiler, flags } = LANGUAGES[language];
  return forBuild
    ? [`${compiler}_FOR_BUILD`, "DEFS", "CPPFLAGS_FOR_BUILD", `${flags}_FOR_BUILD`]
    : [compiler, "DEFS", "CPPFLAGS", flags];
}

export function objectOf(plan: Plan, target: Target, { name }: File): string {
  return `${WORK_DIR}/${target.id}/${PLAIN_PATH.test(name) ? name : plainName(name)}${plan.usesCl(target) ? ".obj" : ".o"}`;
}

export function planCompilation(plan: Plan, target: Target): Compilation {
  const { spelling, compilers, shared, isCross, headerNamesakes } = plan.context;
  const { kind, flags } = target.declared;
  const usesCl = plan.usesCl(target);
  const libraries = [target, ...usedBy(target)];
  const folders = includeFolders(plan, target, libraries);
  const compilation: Compilation = {
    batches: [],
    objectSuffix: usesCl ? ".obj" : ".o",
    objects: target.sources.map((source) => objectOf(plan, target, source)),
    awaited: [...new Set([...target.privateHeaders, ...libraries.flatMap(({ headers }) => headers)])]
      .filter(({ maker }) => maker)
      .map(({ name }) => name),
    commands: [],
  };
  for (const folder of new Set(compilation.objects.map(folderOf))) plan.files.set(`${folder}.keep`, "");

  for (const language of new Set(target.sources.map((source) => source.language))) {
    const sources = target.sources.filter((source) => source.language === language);
    const short = SHORT_NAMES[language];
    const [compiler, ...variables] = compileVariables(language, kind === "generator");
    const given = spelling.expandWords([
      ...(kind === "library" ? (shared?.compile ?? []) : []),
      ...libraries.flatMap(({ declared }) => declared.flags.publicFlags),
      ...flags.cppflags,
      ...flags[`${short}flags`],
    ]);
    const own = usesCl ? clFlags(given).compiler : given;
    const sourceFlag = usesCl ? clSourceFlag(language === "c++") : "";
    // A program named `vector` must not be taken for <vector>.
    const hides = (folder: File): boolean =>
      language === "c++" && !usesCl && headerNamesakes.some((name) => posix.dirname(name) === spelling.pathOf(folder));
    const searching = (spell: (folder: File) => string): string[] =>
      folders.flatMap((folder) =>
        (hides(folder) ? ["-iquote", "-idirafter"] : ["-I"]).map((flag) => flag + spell(folder)),
      );
    const includes = searching((folder) => spelling.pathOf(folder));
    const words = [...spelling.wordsIn(compiler), ...includes, ...spelling.wordsIn(...variables), ...own];
    const paths = sources.map((source) => spelling.pathOf(source));
    const namesPath = (word: string, index: number): boolean =>
      /^-(I|iquote|include)/.test(word) || /^-(I|iquote|include)$/.test(words[index - 1] ?? "");
    const known = kind === "generator" && isCross ? undefined : compilers[language];
    const isGnuLike = known?.dialect.gnuLike ?? false;
    const headers = [...target.privateHeaders, ...libraries.flatMap((library) => library.headers)];
    const isRegular = ({ name, isBuilt }: Source): boolean => !isBuilt && PLAIN_PATH.test(name) && !name.endsWith(".s");
    compilation.batches.push({
      id: `${target.id}_${short}`,
      language: short,
      command: [
        `$(${compiler})`,
        ...searching((folder) => spelling.inRecipe(folder)),
        ...(isGnuLike && kind !== "generator" ? ["$(hide_builddir)"] : []),
        ...variables.map((name) => `$(${name})`),
        ...flagsText(own),
      ],
      stamps:
        kind === "generator"
          ? [plan.stamp(target.id, `${short}.flags`, words)]
          : [plan.stamp(target.id, `${short}.flags`, [...includes, ...own]), `${WORK_DIR}/${short}.flags`],
      listsHeaders:
        isGnuLike && [...paths, ...words.filter(namesPath), ...headers.map(({ name }) => name)].every(isPlain),
      // The line markers of tcc leave out a header that holds only directives.
      listingFlags: /^tcc /.test(known?.version ?? "") ? ["-vv", "-E", "-o", "/dev/null"] : ["-E"],
      action: usesCl ? `-c -Fo$@ ${sourceFlag}` : "-c -o $@ ",
      sourceFlag,
      regular: sources.filter(isRegular).map(({ name }) => name),
      singles: sources
        .filter((source) => !isRegular(source))
        .map((source) => ({
          object: objectOf(plan, target, source),
          inRule: spelling.inRule(source),
          inRecipe: spelling.inRecipe(source),
        })),
    });
    for (const source of sources) {
      const [path, output] = [spelling.pathOf(source), objectOf(plan, target, source)];
      const all = [...words, "-c", ...(usesCl ? [`-Fo${output}`] : ["-o", output]), sourceFlag + path];
      compilation.commands.push({ directory: resolve("."), file: resolve(path), arguments: all, output });
    }
  }
  return compilation;
}

/** The project's folders to search for a target's headers. Each has a twin in the build directory if a header is made there. */
function includeFolders(plan: Plan, target: Target, libraries: readonly Target[]): File[] {
  const { spelling, written } = plan.context;
  const configured = written.filter((name) => /\.(h|hh|hpp|hxx)$/.test(name));
  const built = [...written, ...plan.graph.generations.flatMap(({ declared }) => declared.files)];
  const names = [
    ".",
    ...target.declared.includeDirs.map((name) => spelling.expand(name.replace(/^\$[({](top_)?srcdir[)}]/, "."))),
    ...libraries.flatMap(
      ({ declared, headers }) => declared.headerRoot ?? headers.map(({ name }) => posix.dirname(name)),
    ),
    // A generated source includes what lies beside its origin.
    ...[...target.privateHeaders, ...target.sources.filter(({ isBuilt }) => isBuilt)].map(({ name }) =>
      posix.dirname(name),
    ),
    ...configured.map(posix.dirname),
  ];
  const folders = [...new Set(names.map(posix.normalize))].flatMap((name) => {
    const hasTwin = name === "." || built.some((path) => path === name || path.startsWith(`${name}/`));
    return [...(hasTwin ? [{ name, isBuilt: true }] : []), { name, isBuilt: false }];
  });
  return [...new Map(folders.map((folder) => [spelling.pathOf(folder), folder])).values()];
}
