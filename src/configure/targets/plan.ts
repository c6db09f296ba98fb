// What the parts of the Makefile are planned against, and what they leave for each other.
//
// make compares times, not commands. So each command that `configure.ts` can change is also written to a *stamp*, a
// small file that the command's result depends on. Configuring rewrites only the files that differ, and so a changed
// flag rebuilds what it bears on, and no more.
import { posix } from "node:path";
import { isDirectory } from "../../support/files.ts";
import { isCl } from "../toolchain/cl.ts";
import type { Compiler } from "../toolchain/compiler.ts";
import type { Language } from "../toolchain/dialects.ts";
import type { RunpathPolicy, RunpathSpelling } from "../toolchain/runpath.ts";
import type { Declaration } from "./declarations.ts";
import { declarationError, describe, type Graph, isInternal, type Target } from "./graph.ts";
import type { Platform, SharedNames } from "./platforms.ts";
import { type Spelling, WORK_DIR } from "./spelling.ts";

export const GOALS = [
  "all",
  "check",
  "install",
  "install-strip",
  "uninstall",
  "clean",
  "distclean",
  "dist",
  "distcheck",
];
/** The goals have no recipes, which leaves a precursor free to give them some. These do their work. */
export const GOAL_WORKERS = GOALS.slice(1).map((goal) => `${goal}-targets`);

/** What configuring found. */
export interface TargetContext {
  spelling: Spelling;
  platform: Platform;
  isCross: boolean;
  /** The host's compiler for each language that is used. */
  compilers: Partial<Record<Language, Compiler>>;
  /** The flags that build a shared library; undefined if none can be built. */
  shared: { compile: readonly string[]; link: readonly string[] } | undefined;
  wants: Readonly<Record<"shared" | "static", boolean>>;
  /** The programs that have the name of a C++ header, such as `vector`. */
  headerNamesakes: readonly string[];
  runpath: RunpathPolicy;
  runpathFlags: RunpathSpelling;
  /** The files and links that configuring writes. */
  written: readonly string[];
}

export interface LibraryFiles {
  archive: string | undefined;
  /** The folder of the library's files in the build directory, with its slash. */
  folder: string;
  shared: SharedNames | undefined;
}

export class Plan {
  readonly context: TargetContext;
  readonly graph: Graph;
  /** The files for configuring to write, by their paths. */
  readonly files = new Map<string, string>();
  /** What make writes outside `WORK_DIR`, and for which declaration. */
  readonly products = new Map<string, Declaration>();

  constructor(context: TargetContext, graph: Graph) {
    this.context = context;
    this.graph = graph;
  }

  /** Writes a stamp, a word a line, and gives its path. */
  stamp(id: string, name: string, words: readonly string[]): string {
    const path = `${WORK_DIR}/${id}/${name}`;
    this.files.set(path, words.map((word) => `${word}\n`).join(""));
    return path;
  }

  /** Notes that make writes this file, which nothing else may be named as. */
  claim(path: string, declared: Declaration): string {
    const other = this.products.get(path);
    const ours = /^(configure(\.ts)?|config\.(log|status|json|cache)|Installation|(GNUm|m|M)akefile|test-suite\.log)$/;
    const rival = other
      ? `${describe(other)}, at ${other.place}, makes too`
      : GOALS.includes(path) || GOAL_WORKERS.includes(path)
        ? "is a goal of the Makefile"
        : ours.test(path) || this.context.written.includes(path)
          ? "is a file of configuring"
          : isDirectory(path) && "is a directory here";
    if (rival) {
      const next = `Rename it, or build it in a folder, as in "bin/${posix.basename(path)}".`;
      throw declarationError(declared, `${describe(declared)} would make ${path}, which ${rival}`, next);
    }
    this.products.set(path, declared);
    return path;
  }

  /** Whether the target's compiler takes the words of Microsoft's. */
  usesCl({ declared }: Target): boolean {
    return isCl(this.context.spelling.wordsIn(declared.kind === "generator" ? "CC_FOR_BUILD" : "CC"));
  }

  programFile({ declared }: Target): string {
    return (
      declared.name + this.context.spelling.expand(declared.kind === "generator" ? "${BUILD_EXEEXT}" : "${EXEEXT}")
    );
  }

  libraryFiles(library: Target): LibraryFiles {
    const { shared, wants, platform } = this.context;
    const { name, abi, only } = library.declared;
    const [folder, base] = [folderOf(name), posix.basename(name)];
    if (library.sources.length === 0) return { folder, archive: undefined, shared: undefined };
    if (only === "shared" && !shared) {
      const next = "Configure without --without-dynamic and -static, or let the library be static too.";
      throw declarationError(library.declared, `${name} is only shared, and no shared library can be built`, next);
    }
    const isShared = only ? only === "shared" : wants.shared && shared !== undefined && !isInternal(library);
    const isStatic = only ? only === "static" : wants.static || !isShared;
    return {
      folder,
      archive: isStatic ? folder + platform.archiveName(base, !isShared) : undefined,
      shared: isShared ? platform.sharedNames(base, abi?.split(".") ?? []) : undefined,
    };
  }
}

/** A path's folder with its slash, or nothing. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}
