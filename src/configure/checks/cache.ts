import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { delimiter, dirname, resolve } from "node:path";
import { errorCode, UserError } from "../../support/errors.ts";
import { type FileToWrite, isFile } from "../../support/files.ts";
import type { Environment } from "../options/environment.ts";
import { HEADER_READ, LANGUAGES } from "../toolchain/dialects.ts";
import { findProgram } from "../toolchain/find-program.ts";
import type { Transcript } from "../toolchain/runner.ts";
import { libraryDirectories } from "../toolchain/runpath.ts";
import { all, run, type Task } from "../toolchain/task.ts";
import { type CompileCommand, sourceOf } from "./alone.ts";
import { STEERING } from "./compile-flags.ts";
import { type Answer, type CompilerProbe, TOO_EARLY } from "./probe.ts";
import { changedSince, directoriesUnder, librariesIn, stampOf } from "./stamps.ts";

const FORMAT_VERSION = 1;

/** Flags with which a compiler reads files that it does not list. */
const HIDES_INPUTS = /^(--?(include|imacros)|@|-Wp,-i)/;

const HEADER_MISSED = /^(.+):\d+:\d+: fatal error: '?(.+?)(?:' file not found|: No such file)/gm;

interface Contents {
  stamps: Record<string, string>;
  answers: Record<string, Answer>;
}

/** The cache as seen by the probes of one command line. */
export interface CacheBucket {
  /** The bench to build with, so that the compiler lists what it reads. */
  bench: CompileCommand;
  recall(probe: CompilerProbe): Answer | undefined;
  remember(probe: CompilerProbe, answer: Answer): void;
}

/** What a program does when it runs can depend on anything, as can an include that leaves the search path. */
function isFit(probe: CompilerProbe): boolean {
  return (
    !(probe.kind === "program" && (probe.runs || probe.whole || probe.flags.preprocesses)) &&
    !probe.flags.werror &&
    Object.keys(probe.flags.env).length === 0 &&
    !/#\s*include\s*("|<\/|<.*\.\.)/.test(sourceOf(probe))
  );
}

/** The headers that a compiler read, and where it looked first for those that it missed. */
function headersIn({ command, outcome: { stderr } }: Transcript): string[] {
  const read = [...stderr.matchAll(HEADER_READ)].map(([, path = ""]) => [path]);
  const missed = [...stderr.matchAll(HEADER_MISSED)].map(([, includer = "", name = ""]) => [dirname(includer), name]);
  return [...read, ...missed].map((parts) => resolve(command.cwd ?? ".", ...parts));
}

function digest(text: string): string {
  return createHash("sha256").update(text).digest("base64url").slice(0, 24);
}

/**
 * Answers of earlier runs. Each is filed under its whole program, command line and compiler, and
 * all are dropped when any file or directory that a compiler read or searched has changed.
 */
export class Cache {
  private readonly path: string;
  private readonly environment: Environment;
  private readonly began = Date.now();
  private readonly contents: Contents;
  /** The benches that gave new answers. */
  private readonly used = new Map<string, CompileCommand>();

  constructor(path: string, environment: Environment, tell: { note(text: string): void; warn(text: string): void }) {
    this.path = path;
    this.environment = environment;
    const loaded = load(path, tell.warn);
    const stale = loaded && Object.keys(loaded.stamps).find((file) => stampOf(file) !== loaded.stamps[file]);
    if (loaded) tell.note(stale ? `not using ${path}: ${stale} has changed` : `using the answers in ${path}`);
    this.contents = loaded && !stale ? loaded : { stamps: {}, answers: {} };
  }

  /** Undefined where the cache could not know what the answers depend on. */
  bucketFor(bench: CompileCommand): CacheBucket | undefined {
    const { compiler, flags, libs, macros } = bench;
    if (!compiler.dialect.gnuLike || [...compiler.words, ...flags].some((word) => HIDES_INPUTS.test(word)))
      return undefined;
    const steering = Object.entries(this.environment)
      .filter(([name]) => STEERING.test(name))
      .sort();
    const command = JSON.stringify([
      compiler.words,
      compiler.version,
      flags,
      libs,
      steering,
      this.placeIfRelevant(bench),
    ]);
    const prefix = digest(command + macros);
    const keyOf = (probe: CompilerProbe): string => digest(prefix + sourceOf(probe));
    return {
      bench: { ...bench, flags: [...flags, "-H"] },
      recall: (probe) => (isFit(probe) ? this.contents.answers[keyOf(probe)] : undefined),
      remember: (probe, answer) => {
        if (!isFit(probe) || answer === TOO_EARLY) return;
        this.contents.answers[keyOf(probe)] = answer;
        this.used.set(command, bench);
      },
    };
  }

  /** The file with the new answers; undefined if there are none, or they cannot be watched. */
  *toFile(transcripts: readonly Transcript[], warn: (text: string) => void): Task<FileToWrite | undefined> {
    if (this.used.size === 0 && isFile(this.path)) return undefined;
    const inputs = yield* all([...this.used.values()].map((bench) => this.inputsOf(bench)));
    const headers = transcripts.flatMap(headersIn);
    const searched = directoriesUnder(inputs.flatMap(({ includes }) => includes));
    if (!searched) {
      warn(`${this.path} is not written: the include directories hold too many folders to watch`);
      return undefined;
    }
    const libraries = librariesIn([...new Set(inputs.flatMap((input) => input.libraries))]);
    const watched = new Set([
      ...searched,
      ...libraries,
      ...headers,
      ...headers.map(dirname),
      ...inputs.flatMap(({ files }) => files),
    ]);
    const { stamps, answers } = this.contents;
    for (const path of watched) {
      // A file that changed while the checks ran may have been read before the change.
      if (!/\.xe-\d+\.tmp/.test(path))
        stamps[path] ??= changedSince(path, this.began) ? "changed during the checks" : stampOf(path);
    }
    const checksum = digest(JSON.stringify({ stamps, answers }));
    return {
      path: this.path,
      content: `${JSON.stringify({ formatVersion: FORMAT_VERSION, checksum, stamps, answers })}\n`,
    };
  }

  /** A cache can be shared between build directories, unless a flag is relative to one. */
  private placeIfRelevant({ compiler, flags, libs = [] }: CompileCommand): string {
    const mayBeRelative = (word: string): boolean =>
      /^(-[ILB]|-i(system|quote|dirafter)|-\S*[=,])?\.|^-[ILB][^/]|^[^-/]/.test(word);
    return [...flags, ...libs].some(mayBeRelative) || compiler.words.some((word) => /^[^/].*\//.test(word))
      ? process.cwd()
      : "";
  }

  /** Asks the compiler where it searches with these flags, and which programs it runs. */
  private *inputsOf({
    compiler,
    flags,
    libs,
  }: CompileCommand): Task<{ includes: string[]; libraries: string[]; files: string[] }> {
    const command = [...compiler.words, ...flags];
    const language = LANGUAGES[compiler.language].header;
    const [search, directories] = yield* all([
      run({ words: [...command, "-w", "-v", "-E", "-x", language, "/dev/null"] }),
      run({ words: [...command, "-print-search-dirs"] }),
    ]);
    const listed = /search starts here:\n([\s\S]*)End of search list/.exec(search.stderr)?.[1] ?? "";
    const includes = [
      ...listed.matchAll(/^ (.+?)(?: \(framework directory\))?$/gm),
      ...search.stderr.matchAll(/^ignoring nonexistent directory "(.*)"/gm),
    ];
    const words = [...command, ...(libs ?? [])];
    const libraries = [
      ...(/^libraries: =?(.*)/m.exec(directories.stdout)?.[1]?.split(delimiter) ?? []),
      ...libraryDirectories(words),
      ...words.flatMap((word) => /-rpath(?:-link)?[,=]([^,]+)/.exec(word)?.[1]?.split(delimiter) ?? []),
      ...[this.environment.LIBRARY_PATH, this.environment.LD_LIBRARY_PATH].flatMap(
        (list) => list?.split(delimiter) ?? [],
      ),
      // GNU ld searches these by itself.
      ...["/usr/local/lib", "/usr/local/lib64", "/usr/lib", "/usr/lib64"],
    ];
    const backEnd = /^ "?(\/\S*(?:cc1(?:plus)?|clang[^\s/"]*))"? /m.exec(search.stderr)?.[1] ?? [];
    const programs = [...compiler.words, "as", "ld", "ld.gold", "ld.lld"].flatMap(
      (name) => findProgram(name, this.environment.PATH) ?? [],
    );
    const named = words.flatMap((word) => word.split(/[=,]/)).filter(isFile);
    const absolute = (paths: string[]): string[] => paths.map((path) => resolve(path));
    return {
      includes: absolute(includes.map(([, path = ""]) => path)),
      libraries: libs ? absolute(libraries) : [],
      files: absolute([...programs, ...named, "/etc/ld.so.cache"].concat(backEnd)),
    };
  }
}

function load(path: string, warn: (text: string) => void): Contents | undefined {
  let stored: Contents & { formatVersion: number; checksum: string };
  try {
    stored = JSON.parse(readFileSync(path, "utf8"));
    const { stamps, answers } = stored;
    if (stored.formatVersion === FORMAT_VERSION && stored.checksum === digest(JSON.stringify({ stamps, answers })))
      return { stamps, answers };
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    if (errorCode(error) === "EISDIR")
      throw new UserError(`the cache ${path} is a directory`, { next: "Name a file with --cache-file." });
  }
  warn(`${path} is damaged or of another format, and is made anew`);
  return undefined;
}
