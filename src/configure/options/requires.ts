import { usageError } from "../../support/errors.ts";
import type { Options, Want } from "./declare.ts";
import { findOption } from "./names.ts";

/** Every flag that `name` needs, directly or through others. */
function needs(options: Options, name: string): string[] {
  const found = new Set([name]);
  for (const current of found) {
    const option = options[current];
    for (const other of (option?.kind === "flag" && option.requires) || [])
      found.add(findOption(options, other) ?? other);
  }
  return [...found].slice(1);
}

/**
 * Settles the flags from what was said of them, the strongest source first and the defaults last.
 * Two statements of one source that contradict each other are a usage error; of two defaults, "no" wins.
 */
export function settleFlags(options: Options, sources: ReadonlyMap<string, Want>[]): Map<string, Want> {
  const flags = Object.entries(options).flatMap(([name, option]) =>
    option.kind === "flag" ? [{ name, needed: needs(options, name), fallback: option.default ?? "auto" }] : [],
  );
  for (const source of sources) {
    for (const { name, needed } of flags) {
      const refused = source.get(name) === "yes" && needed.find((other) => source.get(other) === "no");
      if (!refused) continue;
      throw usageError(
        `--with-${name} requires --with-${refused}, which was refused`,
        `Drop either --with-${name} or --without-${refused}.`,
      );
    }
  }

  const settled = new Map<string, Want>();
  const settle = (name: string, want: Want): void => {
    if ((settled.get(name) ?? "auto") === "auto") settled.set(name, want);
  };
  for (const source of [...sources, new Map(flags.map(({ name, fallback }) => [name, fallback]))]) {
    for (const want of ["no", "yes", "auto"] as const) {
      for (const { name, needed } of flags) {
        if (source.get(name) !== want || settled.has(name)) continue;
        settled.set(name, want);
        if (want === "yes") for (const other of needed) settle(other, "yes");
        if (want === "no") for (const other of flags) if (other.needed.includes(name)) settle(other.name, "no");
      }
    }
  }
  return settled;
}
