// How flags and file names are written so that they arrive whole, in GNU and in BSD make.
//
// In a recipe, the shell's quotes can carry any name. In a rule, the two makes share no way to quote. But both take a
// file's time through a symbolic link, so a rule names such a file by a link that has a plain name.
import { createHash } from "node:crypto";
import { isAbsolute, posix } from "node:path";
import { quoteWord } from "../../support/shell.ts";
import { markForMake } from "../outputs/make-text.ts";
import { holdsWords, textOf, type Value, wordsOf } from "../toolchain/variables.ts";
import type { File } from "./graph.ts";

/** The folder of the objects, the stamps and the Makefile's helpers. BSD make would move into one named `obj`. */
export const WORK_DIR = ".targets";

/** A variable as `configure.ts` and make both write it. */
export const REFERENCE = /\$(?:\{(\w+)\}|\((\w+)\))/g;
const UNFIT = /[^\w.+@,/\u0080-\uffff-]/;

export function isPlain(path: string): boolean {
  return !UNFIT.test(path);
}

/** A name with no folder that stands for the path, and for no other. */
export function plainName(path: string): string {
  const digest = createHash("sha256").update(path).digest("hex").slice(0, 8);
  return `${digest}-${posix.basename(path).replace(/[^\w.+-]/g, "_")}`;
}

/** A path for a recipe. No `$` in it is make's. */
export function inRecipe(path: string): string {
  return markForMake(
    path,
    quoteWord(path.replace(/^-/, "./-")).replaceAll("$", () => "$$"),
  );
}

/** Flags for a recipe. A reference to a variable stays one. */
export function flagsText(words: readonly string[]): string[] {
  return words.map((word) => markForMake(word, textOf([word])));
}

export class Spelling {
  /** The source directory, as seen from the build directory. */
  readonly srcdir: string;
  readonly variables: Readonly<Record<string, Value>>;
  /** The paths that rules name by a link, and the name of each one's link. */
  readonly links = new Map<string, string>();

  constructor(srcdir: string, variables: Readonly<Record<string, Value>>) {
    this.srcdir = srcdir;
    this.variables = variables;
  }

  /** The text with the configured variables filled in. Others are left for make. */
  expand(text: string, outer: readonly string[] = []): string {
    return text.replace(REFERENCE, (whole, braced?: string, bracketed?: string) => {
      const name = braced ?? bracketed ?? "";
      const isKnown = Object.hasOwn(this.variables, name) && !outer.includes(name);
      return isKnown ? this.expand(textOf(this.variables[name]), [...outer, name]) : whole;
    });
  }

  /** As `expand`. A word that is only a variable of flags, such as `$(ZLIB_LIBS)`, becomes those flags. */
  expandWords(words: readonly string[], outer: readonly string[] = []): string[] {
    return words.flatMap((word) => {
      const name = /^\$[({](\w+)[)}]$/.exec(word)?.[1] ?? "";
      const value = Object.hasOwn(this.variables, name) && !outer.includes(name) ? this.variables[name] : undefined;
      const isList = value !== undefined && (holdsWords(name) || Array.isArray(value) || /^-/.test(textOf(value)));
      return isList ? this.expandWords(wordsOf(value, name), [...outer, name]) : this.expand(word, outer);
    });
  }

  /** The words of these variables, as a command gets them. */
  wordsIn(...names: string[]): string[] {
    return names.flatMap((name) => this.expandWords(wordsOf(this.variables[name], name), [name]));
  }

  /** The file as seen from the build directory. */
  pathOf({ name, isBuilt }: File): string {
    return isBuilt || isAbsolute(name) ? name : posix.join(this.srcdir, name);
  }

  inRecipe(file: File): string {
    if (file.isBuilt || isAbsolute(file.name) || this.srcdir === "." || !isPlain(this.srcdir))
      return inRecipe(this.pathOf(file));
    return file.name === "." ? "$(srcdir)" : `$(srcdir)/${inRecipe(file.name)}`;
  }

  inRule(file: File): string {
    const path = this.pathOf(file);
    if (isPlain(path)) return this.inRecipe(file);
    this.links.set(path, plainName(path));
    return `${WORK_DIR}/by-link/${plainName(path)}`;
  }

  /** What goes before a source's name in a recipe. */
  get sourcePrefix(): string {
    return this.srcdir === "." ? "" : isPlain(this.srcdir) ? "$(srcdir)/" : `${inRecipe(this.srcdir)}/`;
  }

  /** A path under `DESTDIR`, for a recipe. The directory stays a variable, unless double quotes cannot hold its value. */
  destination(directory: string, name = ""): string {
    const expanded = this.expand(directory);
    const isTame = !/["$`\\]/.test(expanded.replace(REFERENCE, ""));
    const folder = markForMake(directory, isTame ? directory : quoteWord(expanded));
    if (isTame && isPlain(name)) return `"$(DESTDIR)${folder}${name && `/${name}`}"`;
    return `${isTame ? `"$(DESTDIR)${folder}"` : `"$(DESTDIR)"${folder}`}${name && `/${inRecipe(name)}`}`;
  }
}
