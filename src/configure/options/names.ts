import type { Options } from "./declare.ts";

/** An option's or component's name as it stands in a variable. */
export function variableName(name: string): string {
  return name.replace(/\W/g, "_");
}

const indexes = new WeakMap<Options, Map<string, string>>();

/** The declared name of an option that was typed with either `-` or `_`. */
export function findOption(options: Options, typed: string): string | undefined {
  // Of two names that are alike, the first is found.
  const index =
    indexes.get(options) ??
    new Map(
      Object.keys(options)
        .reverse()
        .map((name) => [variableName(name), name]),
    );
  indexes.set(options, index);
  return index.get(variableName(typed));
}
