import yargs from "yargs";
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
  const flags = Object.entries(kinds).map(([key, { type }]) => [
    flagOf(key),
    type === "switch" ? { type: "boolean" } : { type: "string", nargs: 1 },
  ]);
  const known = { ...Object.fromEntries(flags), help: { type: "boolean", alias: "h" }, version: { type: "boolean" } };
  const { _, $0, help, h, version, ...given } = yargs(args)
    .help(false)
    .version(false)
    .detectLocale(false)
    .parserConfiguration({
      "camel-case-expansion": false,
      "dot-notation": false,
      "parse-positional-numbers": false,
      // A pattern may well start with a dash, as -Werror does.
      "nargs-eats-options": true,
    })
    .options(known)
    .fail((message) => {
      throw usageError(message.replace(/^Not enough arguments following: (.*)/, "--$1 needs a value"), SEE_HELP);
    })
    .parseSync();

  const stranger = Object.keys(given).find((flag) => !Object.hasOwn(known, flag));
  if (stranger !== undefined) {
    const names = Object.keys(known).map((flag) => `--${flag}`);
    const flag = `${stranger.length > 1 ? "--" : "-"}${stranger}`;
    throw usageError(`unknown option ${flag}`, didYouMean(flag, names) + SEE_HELP);
  }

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

/** `--no-delete` and `--no-to` give an empty list. */
function listOf(typed: unknown): unknown[] {
  const items = [typed].flat();
  return items.slice(items.lastIndexOf(false) + 1);
}
