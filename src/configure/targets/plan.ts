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
import { fault, type Graph, isInternal, type Target, titleOf } from "./graph.ts";
import type { Platform, SharedNames } from "./platforms.ts";
import { type Spelling, WORK } from "./spelling.ts";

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
export const STEPS = GOALS.slice(1).map((goal) => `${goal}-targets`);

/** What configuring found. */
export interface Facts {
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
  readonly facts: Facts;
  readonly graph: Graph;
  /** The files for configuring to write, by their paths. */
  readonly files = new Map<string, string>();
  /** What make writes outside `WORK`, and for which declaration. */
  readonly products = new Map<string, Declaration>();

  constructor(facts: Facts, graph: Graph) {
    this.facts = facts;
    this.graph = graph;
  }

  /** Writes a stamp, a word a line, and gives its path. */
  stamp(id: string, name: string, words: readonly string[]): string {
    const path = `${WORK}/${id}/${name}`;
    this.files.set(path, words.map((word) => `${word}\n`).join(""));
    return path;
  }

  /** Notes that make writes this file, which nothing else may be named as. */
  claim(path: string, declared: Declaration): string {
    const other = this.products.get(path);
    const ours = /^(configure(\.ts)?|config\.(log|status|json|cache)|Installation|(GNUm|m|M)akefile|test-suite\.log)$/;
    const rival = other
      ? `${titleOf(other)}, at ${other.place}, makes too`
      : GOALS.includes(path) || STEPS.includes(path)
        ? "is a goal of the Makefile"
        : ours.test(path) || this.facts.written.includes(path)
          ? "is a file of configuring"
          : isDirectory(path) && "is a directory here";
    if (rival) {
      const next = `Rename it, or build it in a folder, as in "bin/${posix.basename(path)}".`;
      throw fault(declared, `${titleOf(declared)} would make ${path}, which ${rival}`, next);
    }
    this.products.set(path, declared);
    return path;
  }

  /** Whether the target's compiler takes the words of Microsoft's. */
  usesCl({ declared }: Target): boolean {
    return isCl(this.facts.spelling.wordsIn(declared.kind === "generator" ? "CC_FOR_BUILD" : "CC"));
  }

  programFile({ declared }: Target): string {
    return declared.name + this.facts.spelling.expand(declared.kind === "generator" ? "${BUILD_EXEEXT}" : "${EXEEXT}");
  }

  libraryFiles(library: Target): LibraryFiles {
    const { shared, wants, platform } = this.facts;
    const { name, abi, only } = library.declared;
    const [folder, base] = [folderOf(name), posix.basename(name)];
    if (library.sources.length === 0) return { folder, archive: undefined, shared: undefined };
    if (only === "shared" && !shared) {
      const next = "Configure without --without-dynamic and -static, or let the library be static too.";
      throw fault(library.declared, `${name} is only shared, and no shared library can be built`, next);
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
