// What the calls of `c.targets` record. Each call's own arguments are checked here, as it is made; how the
// declarations fit together is checked in build-graph.ts, once all are known.
import { posix } from "node:path";
import { UserError } from "../../support/errors.ts";
import { splitWords } from "../../support/shell.ts";
import { known, requireVariableName, text } from "../checks/arguments.ts";
import type { DataOptions, GenerateOptions, LibraryOptions, Program, TestOptions } from "./api.ts";

interface Declared {
  /** Its line in `configure.ts`. */
  place: string | undefined;
}

/** Something that is compiled, or a test that only runs a command. */
export interface CodeDeclaration extends Declared {
  kind: "program" | "library" | "test" | "generator";
  name: string;
  sources: string[];
  uses: string[];
  includeDirs: string[];
  flags: Record<FlagKey, string[]>;
  install: string | undefined;
  headers: string[];
  headerRoot: string | undefined;
  abi: string | undefined;
  only: "static" | "shared" | undefined;
  description: string | undefined;
  /** A test's command; or its arguments, if it has sources. */
  command: (string | Program)[];
  inputs: string[];
  env: Record<string, string>;
  expectFailure: boolean;
}

export interface GenerateDeclaration extends Declared {
  kind: "generate";
  files: string[];
  command: (string | Program)[];
  inputs: string[];
  stdout: boolean;
}

export interface DataDeclaration extends Declared {
  kind: "data" | "manual";
  files: string[];
  install: string | undefined;
  root: string | undefined;
  executable: boolean;
}

export type Declaration = CodeDeclaration | GenerateDeclaration | DataDeclaration;

const FLAG_KEYS = ["cppflags", "cflags", "cxxflags", "ldflags", "libs", "publicFlags"] as const;
export type FlagKey = (typeof FLAG_KEYS)[number];

const COMPILING = ["sources", "includeDirs", "cppflags", "cflags", "cxxflags", "ldflags", "libs"];
const KEYS = {
  generator: COMPILING,
  program: [...COMPILING, "uses", "install"],
  library: [...COMPILING, "uses", "install", "headers", "headerRoot", "abi", "only", "publicFlags", "description"],
  test: [...COMPILING, "uses", "args", "command", "inputs", "env", "expectFailure"],
};
const USUAL_DIRECTORY: Partial<Record<CodeDeclaration["kind"], string>> = {
  program: "${bindir}",
  library: "${libdir}",
};

/** A relative path that every make and every shell takes as it is. */
export const PLAIN_PATH = /^(?!-)(?!(.*\/)?\.\.(\/|$))[\w.+@,\u00a1-\uffff-][\w.+@,/\u00a1-\uffff-]*$/;

function need(holds: unknown, cause: string, next: string): asserts holds {
  if (!holds) throw new UserError(cause, { next });
}

function oneLine(value: unknown, mayBeEmpty = false): string {
  const line = text(value, mayBeEmpty);
  need(!/[\r\n\0]/.test(line), `make cannot take ${JSON.stringify(line)}, which holds a line break`, "Change it.");
  return line;
}

function path(value: unknown): string {
  return posix.normalize(oneLine(value)).replace(/(?<=.)\/$/, "");
}

/** The name of something that make builds. */
function builtName(value: unknown): string {
  const name = path(value);
  need(
    PLAIN_PATH.test(name) && !/^\.(targets)?(\/|$)/.test(name),
    `make cannot build a file named "${name}"`,
    "Name it with letters, digits and _ . + -, inside the build directory.",
  );
  return name;
}

/** The entries of a nested list, without those that a check left out. */
function entries(value: unknown): unknown[] {
  return Array.isArray(value) ? value.flatMap(entries) : value ? [value] : [];
}

function paths(value: unknown): string[] {
  return [...new Set(entries(value).map(path))];
}

function words(value: unknown): string[] {
  return typeof value === "string"
    ? splitWords(value).map((word) => oneLine(word, true))
    : entries(value).map((word) => oneLine(word));
}

function isHandle(value: unknown, kind: string): value is { name: string } {
  return (value as { kind?: unknown } | null)?.kind === kind;
}

function commandWords(value: unknown): (string | Program)[] {
  if (value === undefined) return [];
  need(Array.isArray(value), "a command is a list of words", 'Write ["sh", "-c", "..."] for a line of shell.');
  return value.flat().map((word) => (isHandle(word, "program") ? (word as Program) : oneLine(word, true)));
}

function libraryName(value: unknown): string {
  need(!isHandle(value, "program"), "uses was given a program", "It takes libraries.");
  return isHandle(value, "library") ? value.name : path(value);
}

function directory(value: unknown, usual: string | undefined): string | undefined {
  if (value === undefined || typeof value === "boolean") return value === false ? undefined : usual;
  const given = oneLine(value);
  need(
    /^(\/|\$[{(]\w+[})]|[A-Za-z]:[\\/])/.test(given),
    `the directory to install in, "${given}", is not absolute`,
    'Start it with a variable, as in "${libexecdir}/tools".',
  );
  return given.replace(/(?<=.)\/+$/, "");
}

function optional<T>(value: unknown, read: (value: unknown) => T): T | undefined {
  return value === undefined ? undefined : read(value);
}

function optionsOf<T extends object>(given: T | undefined, keys: readonly string[]): T {
  return known(given ?? ({} as T), keys);
}

export function declareCode(
  kind: CodeDeclaration["kind"],
  name: string,
  given: LibraryOptions & TestOptions,
  place: string | undefined,
): CodeDeclaration {
  const options = optionsOf(given, KEYS[kind]);
  const { abi, only, args, command } = options;
  const sources = paths(options.sources);
  need(
    abi === undefined || (typeof abi === "string" && /^\d+(\.\d+){0,2}$/.test(abi)),
    `${JSON.stringify(abi)} cannot be an abi`,
    'Write up to three numbers, in quotes: "1.2.3".',
  );
  need([undefined, "static", "shared"].includes(only), `only cannot be "${only}"`, 'It is "static" or "shared".');
  need(
    command === undefined || (options.sources === undefined && args === undefined),
    "a test has either a command, or sources and args",
    "For a command that needs a program, declare the program with install: false.",
  );
  const declaration: CodeDeclaration = {
    kind,
    place,
    name: builtName(name),
    sources,
    uses: [...new Set(entries(options.uses).map(libraryName))],
    includeDirs: paths(options.includeDirs),
    flags: Object.fromEntries(FLAG_KEYS.map((key) => [key, words(options[key])])) as CodeDeclaration["flags"],
    install: directory(options.install, USUAL_DIRECTORY[kind]),
    headers: paths(options.headers),
    headerRoot: optional(options.headerRoot, path),
    abi,
    only,
    description: optional(options.description, oneLine),
    command: commandWords(command ?? args),
    inputs: paths(options.inputs),
    env: Object.fromEntries(
      Object.entries(options.env ?? {}).map(([key, value]) => [requireVariableName(key), oneLine(value, true)]),
    ),
    expectFailure: Boolean(options.expectFailure),
  };
  // A library may be headers alone.
  const instead = kind === "library" ? declaration.headers : command ? declaration.command : [];
  need(sources.length + instead.length > 0, `the ${kind} ${name} has no sources`, 'Add sources: ["main.c"].');
  return declaration;
}

export function declareGenerate(
  files: unknown,
  given: GenerateOptions,
  place: string | undefined,
): GenerateDeclaration {
  const options = optionsOf(given, ["command", "inputs", "stdout"]);
  const names = paths(files).map(builtName);
  const command = commandWords(options.command);
  need(names.length > 0, "generate was given no file to make", "Name one, or a list.");
  need(command.length > 0, `nothing makes ${names[0]}`, 'Add command: ["program", "argument"].');
  need(!options.stdout || names.length === 1, "stdout can fill only one file", "Let the command write them itself.");
  return { kind: "generate", place, files: names, command, inputs: paths(options.inputs), stdout: !!options.stdout };
}

export function declareData(
  kind: DataDeclaration["kind"],
  files: unknown,
  given: DataOptions | undefined,
  place: string | undefined,
): DataDeclaration {
  const options = optionsOf(given, ["install", "root", "executable"]);
  return {
    kind,
    place,
    files: paths(files),
    install: directory(options.install, undefined),
    root: optional(options.root, path),
    executable: Boolean(options.executable),
  };
}
