import { isDirectory } from "../../support/files.ts";

/** Starts with a Windows drive, such as `C:\` or `c:/`. */
export function hasDrive(path: string): boolean {
  return /^[A-Za-z]:[\\/]/.test(path);
}

/**
 * Splits a list of directories on `:` or, with no colon, on spaces. A value that is one existing
 * directory stays whole. A drive letter's colon separates nothing; such lists may use `;`.
 * @example for (const folder of splitPaths("/opt/a:/opt/b")) c.addRunpath(folder);
 */
export function splitPaths(list: string): string[] {
  if (isDirectory(list)) return [list];
  if (hasDrive(list)) return list.match(/(?:[A-Za-z]:(?=[\\/]))?[^:;]+/g) ?? [];
  if (list.includes(":")) return list.match(/(?:[A-Za-z]:(?=\\)|[A-Z]:(?=\/))?[^:]+/g) ?? [];
  return list.split(/\s+/).filter(Boolean);
}

/**
 * Drops the prefix under which an automounter keeps a directory only for as long as it is in use.
 * @example c.set("TOP", canonicalizePath("/tmp_mnt/net/host/src"));
 */
export function canonicalizePath(path: string): string {
  const plain = path.replace(/^\/tmp_mnt(?=\/)/, "").replace(/^\/\.automount\/([^/]+)\/root(?=\/|$)/, "/net/$1");
  // /a and /amd are ordinary names on a machine that has no /net.
  return /^\/(a|amd)\//.test(plain) && isDirectory("/net") ? plain.replace(/^\/\w+/, "/net") : plain;
}
