import { Parser } from "yargs/helpers";
import { type UserError, usageError } from "../support/errors.ts";
import { didYouMean } from "../support/nearest.ts";

export interface FlagTable {
  switches: readonly string[];
  /** The flags that take a value, as `--x=v` or `--x v`. */
  valued: readonly string[];
  aliases: Readonly<Record<string, string[]>>;
  /** `--no-x` turns x off, and is not a flag of its own. */
  negation: boolean;
  /** A value may start with a dash, as a pattern such as `-Werror` does. */
  dashedValues: boolean;
  /** The sentence that ends a usage error. */
  seeHelp: string;
}

/** Has yargs leave each word as it was typed. */
export const LITERAL_WORDS = {
  "camel-case-expansion": false,
  "dot-notation": false,
  "parse-numbers": false,
  "parse-positional-numbers": false,
  "strip-aliased": true,
};

/**
 * Reads a command line; any flag that is not in the table is a usage error. This takes yargs's parser by
 * itself, since xe-configure's help depends on the project, and the rest of yargs would slow every start.
 */
export function readFlags(
  args: readonly string[],
  table: FlagTable,
): { operands: string[]; flags: Record<string, unknown> } {
  const { switches, valued, seeHelp } = table;
  const { argv, error } = Parser.detailed([...args], {
    boolean: [...switches],
    string: [...valued],
    narg: Object.fromEntries(valued.map((flag) => [flag, 1])),
    alias: { ...table.aliases },
    configuration: { ...LITERAL_WORDS, "boolean-negation": table.negation, "nargs-eats-options": table.dashedValues },
  });
  if (error) throw parserError(error.message, seeHelp);
  const { _, ...flags } = argv;
  rejectUnknownFlags(Object.keys(flags), [...switches, ...valued], seeHelp);
  return { operands: _.map(String), flags };
}

export function parserError(message: string, seeHelp: string): UserError {
  return usageError(message.replace(/^Not enough arguments following: (.*)/, "--$1 needs a value"), seeHelp);
}

export function rejectUnknownFlags(given: readonly string[], known: readonly string[], seeHelp: string): void {
  const stranger = given.find((flag) => !known.includes(flag));
  if (stranger === undefined) return;
  const typed = `${stranger.length > 1 ? "--" : "-"}${stranger}`;
  const spellings = known.map((name) => `--${name}`);
  throw usageError(`unknown option ${typed}`, didYouMean(typed, spellings) + seeHelp);
}
