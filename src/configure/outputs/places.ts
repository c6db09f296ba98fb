import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { isFile, listDirectory } from "../../support/files.ts";
import type { Output } from "./configuration.ts";
import { UNFIT_FOR_A_RULE } from "./make-text.ts";

/** `srcdir`, `top_builddir` and their kin, as seen from the directory of an output. */
export function placeVariables(output: string, sourceRoot: string): Map<string, string> {
  const folder = dirname(output);
  const up = relative(folder, ".");
  // The way there may have a space that the relative path avoids.
  const root =
    resolve(sourceRoot) === process.cwd()
      ? "."
      : UNFIT_FOR_A_RULE.test(sourceRoot)
        ? relative(".", sourceRoot)
        : sourceRoot;
  const top = isAbsolute(root) ? root : join(up, root);
  return new Map([
    ["srcdir", root === "." ? "." : join(top, folder)],
    ["top_srcdir", top],
    ["builddir", "."],
    ["top_builddir", up || "."],
    ["top_build_prefix", up && `${up}/`],
    ["abs_srcdir", resolve(sourceRoot, folder)],
    ["abs_top_srcdir", resolve(sourceRoot)],
    ["abs_builddir", resolve(folder)],
    ["abs_top_builddir", resolve(".")],
  ]);
}

/** The same as Autoconf spells them, which is by joining names and never by tidying them. */
export function autoconfPlaces(folder: string, srcdir: string): Map<string, string> {
  const suffix = folder === "." ? "" : `/${folder}`;
  const prefix = suffix.replace(/\/[^/]*/g, "../");
  const up = prefix.slice(0, -1) || ".";
  const build = process.cwd();
  const top = srcdir === "." ? up : isAbsolute(srcdir) ? srcdir : prefix + srcdir;
  const absolute = srcdir === "." ? build : isAbsolute(srcdir) ? srcdir : `${build}/${srcdir}`;
  return new Map([
    ["srcdir", srcdir === "." ? "." : top + suffix],
    ["top_srcdir", top],
    ["builddir", "."],
    ["top_builddir", up],
    ["top_build_prefix", prefix],
    ["abs_srcdir", absolute + suffix],
    ["abs_top_srcdir", absolute],
    ["abs_builddir", build + suffix],
    ["abs_top_builddir", build],
  ]);
}

/** The headers of an earlier build inside the sources, which the C files beside them would include in place of this build's. */
export function shadowingHeaders(outputs: readonly Output[], sourceRoot: string): string[] {
  if (resolve(sourceRoot) === process.cwd()) return [];
  return outputs
    .filter(({ header }) => header)
    .map(({ name }) => join(sourceRoot, name))
    .filter((path) => isFile(path) && listDirectory(dirname(path)).some((name) => /\.(c|cc|cpp)$/.test(name)));
}
