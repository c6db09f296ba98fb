import { isUtf8 } from "node:buffer";
import { basename, isAbsolute, join, normalize } from "node:path";
import { UserError } from "../../support/errors.ts";
import { isFile, readBytes, statOf } from "../../support/files.ts";
import { unmarkedBytes } from "../../support/text.ts";

export interface Output {
  name: string;
  /** The precursors that were named outright. Several are joined. */
  named: string[];
}

export interface Precursor {
  path: string;
  /** Bytes that are not UTF-8 stand in it as lone surrogates, which `encodeOutput` turns back. */
  text: string;
  isHandlebars: boolean;
  /** It renders `X.in`, which then goes through the C preprocessor. */
  isChained: boolean;
  isExecutable: boolean;
}

const SUFFIXES = [".in.hbs", ".in.in", ".hbs", ".in"];
const RESERVED = ["configure.ts", "config.log", "config.status", "config.json", "Installation"];

export function parseOutput(spec: string): Output {
  const [given = "", ...named] = spec.split(":");
  const name = normalize(given);
  if (given === "" || isAbsolute(name) || /^\.\.?(\/|$)|\/$/.test(name) || RESERVED.includes(name)) {
    throw new UserError(`"${spec}" cannot be an output`, {
      next: `Name a file inside the build directory, other than ${RESERVED.join(", ")}.`,
    });
  }
  return { name, named };
}

export function isHeader(name: string): boolean {
  return /\.(h|hh|hpp|hxx)$/.test(name);
}

export function isMakefile(name: string): boolean {
  return /^(GNU|BSD)?[Mm]akefile(\.(?!in$|html$|md$|txt$)\w+)?$|\.(mk|mak|make)$/.test(basename(name));
}

/** Undefined for a header that has none. */
export function findPrecursor({ name, named }: Output, srcdir: string): Precursor | undefined {
  const candidates = SUFFIXES.map((suffix) => join(srcdir, name + suffix));
  const paths =
    named.length > 0
      ? named.map((path) => (isAbsolute(path) ? path : join(srcdir, path)))
      : candidates.filter(isFile).slice(0, 1);
  const [path] = paths;
  if (path === undefined && isHeader(name)) return undefined;
  if (path === undefined) {
    throw new UserError(`the output ${name} has no precursor`, { next: `Write one of: ${candidates.join(", ")}.` });
  }
  return {
    path,
    text: paths.map(readPrecursor).join(""),
    isHandlebars: path.endsWith(".hbs"),
    isChained: /\.in\.(hbs|in)$/.test(path),
    isExecutable: ((statOf(path)?.mode ?? 0) & 0o100) !== 0,
  };
}

export function readPrecursor(path: string): string {
  const bytes = unmarkedBytes(readBytes(path));
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString("latin1").replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(0xdc00 + byte.charCodeAt(0)));
}

export function encodeOutput(text: string): Buffer {
  const pieces = text.split(/([\udc80-\udcff]+)/u);
  return Buffer.concat(pieces.map((piece, index) => Buffer.from(piece, index % 2 === 1 ? "latin1" : "utf8")));
}

/** With `\n` line endings and a final newline, which make, the shell and the preprocessor need. */
export function plainLines(text: string): string {
  return text.replace(/\r\n?/g, "\n").replace(/(?<=[^\n])$/, "\n");
}
