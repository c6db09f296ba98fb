import { Parser } from "yargs/helpers";
import { usageError } from "../support/errors.ts";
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

/**
 * Reads a command line; any flag that is not in the table is a usage error. This takes yargs's parser
 * by itself: the rest of yargs lays out help, which comes from templates here, and slows every start.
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
    configuration: {
      "boolean-negation": table.negation,
      "camel-case-expansion": false,
      "dot-notation": false,
      "nargs-eats-options": table.dashedValues,
      "parse-numbers": false,
      "parse-positional-numbers": false,
      "strip-aliased": true,
    },
  });
  if (error)
    throw usageError(error.message.replace(/^Not enough arguments following: (.*)/, "--$1 needs a value"), seeHelp);
  const { _, ...flags } = argv;
  const known = [...switches, ...valued];
  const stranger = Object.keys(flags).find((flag) => !known.includes(flag));
  if (stranger === undefined) return { operands: _.map(String), flags };
  const typed = `${stranger.length > 1 ? "--" : "-"}${stranger}`;
  throw usageError(
    `unknown option ${typed}`,
    didYouMean(
      typed,
      known.map((name) => `--${name}`),
    ) + seeHelp,
  );
}
