import type { Options } from "./declare.ts";

/** An option's or component's name as it stands in a variable. */
export function variableName(name: string): string {
  return name.replace(/\W/g, "_");
}

/** The declared name of an option that was typed with either `-` or `_`. */
export function findOption(options: Options, typed: string): string | undefined {
  return Object.keys(options).find((name) => variableName(name) === variableName(typed));
}
