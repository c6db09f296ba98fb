/**
 * The command line, read by yargs. Every command accepts every flag, so that a flag may stand before the command's
 * name and one list of flags can serve several commands in a script. A command's `--help` shows only those that do
 * something for it, and the others draw a warning.
 */
import yargs, { type ArgumentsCamelCase, type Argv } from "yargs";
import manifest from "../../../package.json" with { type: "json" };
import type { ReportSettings } from "../../report/settings.ts";
import { type UserError, usageError } from "../../support/errors.ts";
import { didYouMean } from "../../support/nearest.ts";
import { LITERAL_WORDS, parserError, rejectUnknownFlags } from "../flags.ts";
import { COMMANDS, type CommandName, NAMED_COMMANDS, spelled } from "./commands.ts";
import { flagOf, OPTIONS, variableOf } from "./options.ts";
import { expectation, fromText } from "./values.ts";

export interface Arguments {
  command: CommandName;
  operands: string[];
  config: string | undefined;
  isInteractive: boolean;
  /** From the flags, and under them from the environment. */
  settings: ReportSettings;
  /** The flags that were given and do nothing for this command. */
  idleFlags: string[];
}

/** What to do, or else the text that `--help` or `--version` asks for. */
export function parseArguments(args: string[], environment: NodeJS.ProcessEnv): Arguments | string {
  let result: Arguments | string = "";
  let current: CommandName = "compose";
  // yargs lays out a command's help whenever the command runs, which takes as long as reading a small log.
  const mayWantHelp = args.some((arg) => /^(?:--)?h(?:elp)?(?:=|$)|^-(?!-).*h/.test(arg));
  const parser = yargs()
    .scriptName("xe-build-report")
    .locale("en")
    .wrap(mayWantHelp ? 80 : null)
    .parserConfiguration({ ...LITERAL_WORDS, "nargs-eats-options": true, "populate--": true })
    .version("version", "print the version", `xe-build-report ${manifest.version}`)
    .help("help", "print this")
    .alias("help", "h")
    .middleware((argv) => {
      // yargs's own checks would trip over a flag such as --constructor.
      const inherited = Object.keys(argv).filter((flag) => flag in Object.prototype);
      rejectUnknownFlags(inherited, [], seeHelp(current));
    }, true)
    .fail((message, error) => {
      throw message ? parserError(message, seeHelp(current)) : error;
    });
  for (const name of Object.keys(COMMANDS) as CommandName[]) {
    parser.command(
      name === "compose" ? "$0" : name,
      COMMANDS[name].summary,
      (own) => {
        current = name;
        if (!mayWantHelp) return own;
        // Describing a flag has made it the top level's own.
        return name === "compose" ? declareFlags(own) : describe(declareFlags(own), name);
      },
      (argv) => {
        result = interpret(name, argv, args, environment);
      },
    );
  }
  declareFlags(parser);
  if (mayWantHelp) describe(parser, "compose");
  parser.parseSync(args, {}, (_error, argv, output) => {
    // yargs takes a last word "help" for itself, but in `run make help` it is make's.
    if (output && current === "run" && argv._.length > 1 && args.at(-1) === "help") throw needsDashes(argv._[1]);
    // yargs marks each flag with its type, which says less than the word that its help starts with.
    if (output) result = `${output.replace(/\s*\[(?:string|boolean)\]$/gm, "")}\n`;
  });
  return result;
}

function declareFlags(parser: Argv): Argv {
  const flags = (isSwitch: boolean): string[] =>
    Object.entries(OPTIONS).flatMap(([key, { type }]) => ((type === "switch") === isSwitch ? flagOf(key) : []));
  const valued = flags(false);
  return parser
    .boolean(flags(true))
    .string(valued)
    .nargs(Object.fromEntries(valued.map((flag) => [flag, 1])));
}

function describe(parser: Argv, name: CommandName): Argv {
  for (const [key, { help, group, commands }] of Object.entries(OPTIONS)) {
    parser.option(flagOf(key), {
      ...(commands.includes(name) ? { describe: help, group } : { hidden: true }),
      global: false,
    });
  }
  const { takes, summary, details, statuses } = COMMANDS[name];
  const isTop = name === "compose";
  const text = isTop ? `${details} Each command has a --help of its own.` : `${summary} ${details}`;
  const usage = `Usage: ${spelled(name)} ${isTop ? "[COMMAND] " : ""}${takes}`;
  return parser.usage(`${usage}\n\n${text}`).epilogue(`Exit status: ${statuses}.`);
}

function seeHelp(command: CommandName): string {
  return `See ${spelled(command)} --help.`;
}

function interpret(
  name: CommandName,
  argv: ArgumentsCamelCase,
  args: string[],
  environment: NodeJS.ProcessEnv,
): Arguments {
  const { _: words, $0: _script, "--": rest = [], help: _help, version: _version, ...flags } = argv;
  const [before, after] = [words.slice(name === "compose" ? 0 : 1).map(String), (rest as unknown[]).map(String)];
  if (name === "run") checkCommand(before, after, args);
  // `xe-build-report -- filter` is what some script runners make of a command line.
  const late = name === "compose" && before.length === 0 && NAMED_COMMANDS.find((each) => each === after[0]);
  const [command, operands] = late ? [late, after.slice(1)] : [name, [...before, ...after]];
  rejectUnknownFlags(Object.keys(flags), [...Object.keys(OPTIONS).map(flagOf), "help", "version"], seeHelp(command));
  if ((command === "nightly" || command === "flush") && operands.length > 0) {
    throw usageError(`${command} takes no operand, but was given "${operands[0]}"`, seeHelp(command));
  }
  // No variable may make an unattended run stop to ask.
  const { config, interactive, ...settings } = valuesOf(
    flags,
    { ...environment, [variableOf("interactive")]: "" },
    command,
  );
  const isIdle = (key: string): boolean => flagOf(key) in flags && !OPTIONS[key]?.commands.includes(command);
  return {
    command,
    operands,
    config: config as string | undefined,
    isInteractive: interactive === true && !isIdle("interactive"),
    settings,
    idleFlags: Object.keys(OPTIONS).filter(isIdle).map(flagOf),
  };
}

/** `run make check` is clear enough, but in `run make --quiet` the flag could be either's. */
function checkCommand(before: string[], after: string[], args: string[]): void {
  const isLast = before.every((word, index) => args.at(index - before.length) === word);
  if (before.length === 0 || (after.length === 0 && isLast)) return;
  throw needsDashes(before[0]);
}

function needsDashes(program: unknown): UserError {
  return usageError(`put -- before the command "${program}"`, `Write: ${spelled("run")} ${COMMANDS.run.takes}`);
}

function valuesOf(
  flags: Record<string, unknown>,
  environment: NodeJS.ProcessEnv,
  command: CommandName,
): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  for (const [key, kind] of Object.entries(OPTIONS)) {
    const flag = flags[flagOf(key)];
    const typed = flag ?? (environment[variableOf(key)] || undefined);
    if (typed === undefined) continue;
    const value = kind.type === "list" ? listOf(typed) : fromText(kind, [typed].flat().at(-1));
    const expected = expectation(kind, value);
    if (expected) {
      const hint = kind.type === "choice" ? didYouMean(String(value), kind.values) : "";
      const source = flag === undefined ? variableOf(key) : `--${flagOf(key)}`;
      throw usageError(`${source} must be ${expected}, not "${typed}"`, hint + seeHelp(command));
    }
    values[key] = value;
  }
  return values;
}

/** `--no-delete` and `--no-to` give an empty list. */
function listOf(typed: unknown): unknown[] {
  const items = [typed].flat();
  return items.slice(items.lastIndexOf(false) + 1);
}
