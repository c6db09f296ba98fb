import parser from "yargs-parser";
import type { ReportSettings } from "../../report/settings.ts";
import { usageError } from "../../support/errors.ts";
import { didYouMean } from "../../support/nearest.ts";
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
  const { _, help, version, ...given } = parseFlags(args, kinds);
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
  const words = _.map(String);
  const named = COMMANDS.find((name) => name === words[0]);
  const command = help ? "help" : version ? "version" : (named ?? "compose");
  return { command, operands: named ? words.slice(1) : words, config: config as string | undefined, settings };
}

/** yargs's parser alone: the rest of yargs lays out help, and loading it takes as long as filtering 20 MB. */
function parseFlags(args: string[], kinds: Record<string, Kind>): parser.Arguments {
  const flagsWhere = (isSwitch: boolean): string[] =>
    Object.keys(kinds)
      .filter((key) => (kinds[key]?.type === "switch") === isSwitch)
      .map(flagOf);
  const [switches, valued] = [[...flagsWhere(true), "help", "version"], flagsWhere(false)];
  const { argv, error } = parser.detailed(args, {
    boolean: switches,
    string: valued,
    narg: Object.fromEntries(valued.map((flag) => [flag, 1])),
    alias: { help: "h" },
    configuration: {
      "camel-case-expansion": false,
      "dot-notation": false,
      "parse-positional-numbers": false,
      "strip-aliased": true,
      // A pattern may well start with a dash, as -Werror does.
      "nargs-eats-options": true,
    },
  });
  if (error)
    throw usageError(error.message.replace(/^Not enough arguments following: (.*)/, "--$1 needs a value"), SEE_HELP);
  const known = [...switches, ...valued];
  const stranger = Object.keys(argv).find((flag) => flag !== "_" && !known.includes(flag));
  if (stranger === undefined) return argv;
  const flag = `${stranger.length > 1 ? "--" : "-"}${stranger}`;
  const spelt = known.map((name) => `--${name}`);
  throw usageError(`unknown option ${flag}`, didYouMean(flag, spelt) + SEE_HELP);
}

/** `--no-delete` and `--no-to` give an empty list. */
function listOf(typed: unknown): unknown[] {
  const items = [typed].flat();
  return items.slice(items.lastIndexOf(false) + 1);
}
