import { readFlags } from "../flags.ts";

/** A flag of a command. With a `value` it takes one; with no `help` it is accepted and not listed. */
export interface FlagSpec {
  value?: string;
  alias?: string[];
  help?: string;
  section?: string;
}

export type Flags = Readonly<Record<string, FlagSpec>>;

export interface Parsed {
  isSet(name: string): boolean;
  /** Every value given to the flag, in order. */
  values(name: string): string[];
  positionals: string[];
}

export function parseFlags(args: readonly string[], specs: Flags): Parsed {
  const names = Object.keys(specs);
  const { operands, flags } = readFlags(args, {
    switches: names.filter((name) => !specs[name]?.value),
    valued: names.filter((name) => specs[name]?.value),
    aliases: Object.fromEntries(names.map((name) => [name, specs[name]?.alias ?? []])),
    negation: false,
    dashedValues: false,
    seeHelp: "--help lists the options.",
  });
  return {
    positionals: operands,
    isSet: (name) => Boolean(flags[name]),
    values: (name) => [flags[name] ?? []].flat().map(String),
  };
}
