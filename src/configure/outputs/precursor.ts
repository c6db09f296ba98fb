import { isUtf8 } from "node:buffer";
import { basename, dirname, isAbsolute, join, normalize } from "node:path";
import { UserError } from "../../support/errors.ts";
import { isFile, readBytes, statOf } from "../../support/files.ts";
import { unmarkedBytes } from "../../support/text.ts";
import type { Configuration, Output } from "./configuration.ts";

export interface Precursor {
  /** Where its parts are. The first one's ending chooses the steps. */
  paths: readonly [string, ...string[]];
  /** Bytes that are not UTF-8 stand in it as lone surrogates, which `encodeOutput` turns back. */
  text: string;
  isHandlebars: boolean;
  /** It renders `X.in`, which then goes through the C preprocessor. */
  isChained: boolean;
  isExecutable: boolean;
}

const OWN_FILES = ["configure.ts", "config.log", "config.status"];
/** An imported project may have outputs of these names, which then take the place of ours. */
export const RECORDS = ["config.json", "Installation"];

/** Takes `name:precursor:precursor` apart. Autoconf, unlike us, also writes outside the build directory. */
export function parseOutput(spec: string, asAutoconf = false): Output {
  const [given = "", ...named] = spec.split(":");
  const precursors = named.map((path) => (path === "-" ? "/dev/stdin" : path));
  const name = normalize(given);
  const reserved = asAutoconf ? OWN_FILES : [...OWN_FILES, ...RECORDS];
  const isOutside = isAbsolute(name) || name.startsWith("../");
  if (/^\.\.?$|\/$|\0/.test(name) || reserved.includes(name) || (isOutside && !asAutoconf)) {
    throw new UserError(`"${spec}" cannot be an output`, {
      next: `Name a file inside the build directory, other than ${reserved.join(", ")}.`,
    });
  }
  return { name, precursors, header: isHeader(name) };
}

export function isHeader(name: string): boolean {
  return /\.(h|hh|hpp|hxx)$/.test(name);
}

export function isMakefile(name: string): boolean {
  return /^(GNU|BSD)?[Mm]akefile(\.(?!in$|html$|md$|txt$)\w+)?$|\.(mk|mak|make)$/.test(basename(name));
}

/** Where the precursor of an output that names none is looked for, in order. */
export function precursorCandidates({ name }: Output, srcdir: string): string[] {
  const suffixes = name.endsWith(".in") ? [".hbs", ".in"] : [".in.hbs", ".in.in", ".hbs", ".in"];
  return suffixes.map((suffix) => join(srcdir, name + suffix));
}

/** A named precursor that is not in the sources may be one that a makefile names from the build directory. */
export function precursorPaths(output: Output, srcdir: string): string[] {
  const isFromHere = (path: string): boolean => isAbsolute(path) || (!isFile(join(srcdir, path)) && isFile(path));
  return output.precursors.length > 0
    ? output.precursors.map((path) => (isFromHere(path) ? path : join(srcdir, path)))
    : precursorCandidates(output, srcdir).filter(isFile).slice(0, 1);
}

/** An output named `X.in` is itself a precursor, for someone else to preprocess. */
function isChained({ name }: Output, precursor: string): boolean {
  return /\.in\.(hbs|in)$/.test(precursor) && !name.endsWith(".in");
}

/** The files that a chain writes beside its output. */
export function byproductsOf(output: Output, { srcdir, autoconf }: Configuration): string[] {
  const { name } = output;
  if (autoconf || !isChained(output, precursorPaths(output, srcdir)[0] ?? "")) return [];
  return [`${name}.in`, ...(basename(name) === "Makefile" ? [join(dirname(name), "GNUmakefile")] : [])];
}

export function findPrecursor(output: Output, srcdir: string): Precursor | undefined {
  const [path, ...more] = precursorPaths(output, srcdir);
  if (path === undefined) return undefined;
  return {
    paths: [path, ...more],
    text: [path, ...more].map(readPrecursor).join(""),
    isHandlebars: path.endsWith(".hbs"),
    isChained: isChained(output, path),
    isExecutable: ((statOf(path)?.mode ?? 0) & 0o100) !== 0,
  };
}

export function readPrecursor(path: string): string {
  return decodeKeepingBytes(unmarkedBytes(readBytes(path)));
}

export function decodeKeepingBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString("latin1").replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(0xdc00 + byte.charCodeAt(0)));
}

export function encodeOutput(text: string): Buffer {
  const pieces = text.split(/([\udc80-\udcff]+)/u);
  return Buffer.concat(pieces.map((piece, index) => Buffer.from(piece, index % 2 === 1 ? "latin1" : "utf8")));
}

/** With `\n` line endings and a final newline, which make, the shell and the preprocessor need. */
export function plainLines(text: string): string {
  return withFinalNewline(text.replace(/\r\n?/g, "\n"));
}

export function withFinalNewline(text: string): string {
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}
