import type { ReportSettings } from "../../report/settings.ts";
import { usageError } from "../../support/errors.ts";
import { didYouMean } from "../../support/nearest.ts";
import { type FlagTable, readFlags } from "../flags.ts";
import { expectation, flagOf, fromText, type Kind, OPTIONS, variableOf } from "./options.ts";

export const COMMANDS = ["filter", "nightly", "flush", "digest"] as const;

export interface Arguments {
  command: (typeof COMMANDS)[number] | "compose" | "help" | "version";
  operands: string[];
  config: string | undefined;
  /** From the flags, and under them from the environment. */
  settings: ReportSettings;
}

const SEE_HELP = "See xe-build-report --help.";

export function parseArguments(args: string[], environment: NodeJS.ProcessEnv): Arguments {
  const kinds: Record<string, Kind> = { ...OPTIONS, config: { type: "text" } };
  const { operands: words, flags } = readFlags(args, tableOf(kinds));
  const { help, version, ...given } = flags;
  const values: Record<string, unknown> = {};
  for (const [key, kind] of Object.entries(kinds)) {
    const flag = given[flagOf(key)];
    const typed = flag ?? (environment[variableOf(key)] || undefined);
    if (typed === undefined) continue;
    const value = kind.type === "list" ? listOf(typed) : fromText(kind, [typed].flat().at(-1));
    const expected = expectation(kind, value);
    if (expected) {
      const hint = kind.type === "choice" ? didYouMean(String(value), kind.values) : "";
      const source = flag === undefined ? variableOf(key) : `--${flagOf(key)}`;
      throw usageError(`${source} must be ${expected}, not "${typed}"`, hint + SEE_HELP);
    }
    values[key] = value;
  }

  const { config, ...settings } = values;
  const named = COMMANDS.find((name) => name === words[0]);
  const command = help ? "help" : version ? "version" : (named ?? "compose");
  return { command, operands: named ? words.slice(1) : words, config: config as string | undefined, settings };
}

function tableOf(kinds: Record<string, Kind>): FlagTable {
  const flagsWhere = (isSwitch: boolean): string[] =>
    Object.keys(kinds)
      .filter((key) => (kinds[key]?.type === "switch") === isSwitch)
      .map(flagOf);
  const [switches, valued] = [[...flagsWhere(true), "help", "version"], flagsWhere(false)];
  return { switches, valued, aliases: { help: ["h"] }, negation: true, dashedValues: true, seeHelp: SEE_HELP };
}

/** `--no-delete` and `--no-to` give an empty list. */
function listOf(typed: unknown): unknown[] {
  const items = [typed].flat();
  return items.slice(items.lastIndexOf(false) + 1);
}
