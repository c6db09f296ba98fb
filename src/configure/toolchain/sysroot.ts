// A sysroot is a staging copy of the host's files. Its own path must reach the compiler, and never the host.
import { realpathSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { statOf } from "../../support/files.ts";

/** The sysroot that these flags give the compiler. */
export function sysrootIn(words: readonly string[]): string | undefined {
  const named = words.flatMap((word, index) => {
    const [, attached] = /^(?:--sysroot=?|-isysroot)(.*)/s.exec(word) ?? [];
    return attached === undefined ? [] : attached || (words[index + 1] ?? []);
  });
  return asSysroot(named.at(-1));
}

/** Absolute; undefined for none, or for the real root. */
export function asSysroot(path: string | undefined): string | undefined {
  return path && resolve(path) !== "/" ? resolve(path) : undefined;
}

/** The path as the host will see it, if it lies in one of the sysroots under any name. */
export function insideSysroot(path: string, sysroots: readonly string[]): string | undefined {
  const forms = (name: string): string[] => (statOf(name) ? [name, realpathSync(name)] : [name]);
  for (const form of sysroots.length > 0 ? forms(path) : []) {
    const root = sysroots.flatMap(forms).find((each) => `${form}/`.startsWith(`${each}/`));
    if (root !== undefined) return form.slice(root.length) || "/";
  }
  return undefined;
}

/**
 * pkg-config puts the sysroot before every directory that it prints, even for a package that it found
 * in a prefix outside the sysroot. This takes it off again there. `env` is what pkg-config ran with.
 */
export function withoutFalseSysroot(
  words: readonly string[],
  env: Readonly<Record<string, string | undefined>>,
): string[] {
  const sysroot = asSysroot(env.PKG_CONFIG_SYSROOT_DIR);
  if (sysroot === undefined) return [...words];
  const prefixes = (env.PKG_CONFIG_PATH ?? "")
    .split(delimiter)
    .filter((path) => path !== "" && insideSysroot(resolve(path), [sysroot]) === undefined)
    .map((path) => resolve(path).replace(/\/(lib\w*(\/[^/]+)?|share)\/pkgconfig$/, ""))
    .filter((prefix) => !["", "/usr"].includes(prefix));
  return words.map((word) => {
    const [, flag = "", path = ""] = /^(-[IL]|-isystem|-idirafter|)(\/.*)/s.exec(word) ?? [];
    const outside = path.slice(sysroot.length);
    const isFalse = path.startsWith(`${sysroot}/`) && prefixes.some((prefix) => `${outside}/`.startsWith(`${prefix}/`));
    return isFalse && (statOf(outside) || !statOf(path)) ? flag + outside : word;
  });
}
