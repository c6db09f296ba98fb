import type { OptionValues } from "../options/declare.ts";
import type { Machine } from "../toolchain/triple.ts";
import type { Value } from "../toolchain/variables.ts";

export interface Identity {
  name: string;
  tarname: string;
  version: string;
  codename: string;
  bugReport: string;
  url: string;
}

/** All that the outputs are made from. `config.status` stores it as JSON, so its shape is a stored format. */
export interface Configuration {
  identity: Identity;
  /** The command line, with the variables taken from the environment in front, as `--recheck` repeats it. */
  arguments: readonly string[];
  srcdir: string;
  outputs: readonly string[];
  options: OptionValues;
  host: Machine;
  variables: Readonly<Record<string, Value>>;
  macros: Readonly<Record<string, string>>;
}

export function titleOf({ name, version, codename }: Identity): string {
  return [name, version, codename && `"${codename}"`].filter(Boolean).join(" ");
}
