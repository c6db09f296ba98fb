// The main command's flags: the table that both parsing and --help read.

import { availableParallelism } from "node:os";
import { DIRECTORIES, directoryFlag } from "../../configure/options/directories.ts";
import type { HelpRow } from "../../configure/options/help.ts";
import { parseMention } from "../../configure/options/resolve.ts";
import type { Arguments } from "../../configure/settings.ts";
import { usageError } from "../../support/errors.ts";
import { nearest } from "../../support/nearest.ts";
import { type Flags, parseFlags } from "./parse-flags.ts";

const [running, machines, naming] = ["Running", "Machines", "Names of installed programs"];

const FLAGS: Flags = {
  help: { section: running, alias: ["h"], help: "Print this." },
  version: { section: running, alias: ["V"], help: "Print the version." },
  quiet: { section: running, alias: ["q", "silent"], help: "Print only warnings and errors." },
  verbose: { section: running, help: "Show each change to a variable or macro." },
  srcdir: { section: running, value: "DIR", help: "Where configure.ts is. Default: here, else the parent." },
  jobs: {
    section: running,
    value: "N",
    alias: ["j"],
    help: "The most compilers to run at once. Default: one for each processor.",
  },
  "no-batch": { section: running, help: "Ask each check by itself, in turn." },
  "note-checks": { section: running, help: "List the checks in configure.checks.json, to speed up later runs." },
  "no-create": { section: running, alias: ["n"], help: "Write config.status, but no outputs." },
  "no-recursion": { section: running, help: "Do not configure the subprojects." },
  "config-cache": {
    section: running,
    alias: ["C"],
    help: "Keep answers in config.cache, and use them while they hold.",
  },
  "cache-file": { section: running, value: "FILE", help: "The same, in FILE." },
  "config-inc": { section: running, value: "FILE", help: "Read settings from an nmake file. The command line wins." },
  emulator: { section: running, value: "COMMAND", help: "What runs the host's programs here, such as wine." },
  "check-timeout": {
    section: running,
    value: "SECONDS",
    help: "The time limit of a tool or test program. Default: 60 and 30.",
  },
  build: { section: machines, value: "TRIPLE", help: "The machine that builds. Default: this one." },
  host: { section: machines, value: "TRIPLE", help: "The machine to cross-compile for." },
  target: { section: machines, value: "TRIPLE", help: "The machine that a compiler being built is for." },
  "program-prefix": { section: naming, value: "TEXT", help: "Put TEXT before each." },
  "program-suffix": { section: naming, value: "TEXT", help: "Put TEXT after each." },
  "program-transform-name": { section: naming, value: "SED", help: "Run each through a sed script." },
  "x-includes": { value: "DIR" },
  "x-libraries": { value: "DIR" },
  ...Object.fromEntries(
    DIRECTORIES.map(([name]) => [directoryFlag(name), { value: "DIR", alias: name.includes("_") ? [name] : [] }]),
  ),
};

/** Flags that say how one run behaves, which `config.status --recheck` does not repeat. */
const FOR_ONE_RUN = /^(--quiet|--silent|-q|--verbose|--no-create|-n|--no-recursion|--note-checks)$/;

export function flagsHelp(): Record<string, HelpRow[]> {
  const sections: Record<string, HelpRow[]> = {};
  for (const [name, { section, alias = [], value, help }] of Object.entries(FLAGS)) {
    if (!section || !help) continue;
    const short = alias.filter((each) => each.length === 1).map((each) => `-${each}, `);
    sections[section] = [...(sections[section] ?? []), [`${short.join("")}--${name}${value ? `=${value}` : ""}`, help]];
  }
  return sections;
}

export interface CommandLine {
  parsed: Arguments;
  help: boolean;
  version: boolean;
  quiet: boolean;
  verbose: boolean;
  recursion: boolean;
}

export function parseCommandLine(args: readonly string[], commands: readonly string[] = []): CommandLine {
  // The project's options are not known until configure.ts is found, which takes --srcdir.
  const mentions = args.flatMap((word) => parseMention(word) ?? []);
  const rest = args
    .filter((word) => !parseMention(word))
    .map((word) => word.replace(/^--help=(short|recursive)$/, "--help").replace(/^-j(?=\d)/, "--jobs="));
  const { isSet, values, positionals } = parseFlags(rest, FLAGS);
  const last = (name: string): string | undefined => values(name).at(-1);
  const positive = (name: string, pattern: RegExp): number | undefined => {
    const text = last(name);
    if (text === undefined) return undefined;
    if (pattern.test(text) && Number(text) > 0) return Number(text);
    throw usageError(`--${name}=${text}: that is not a number above zero, of at most six digits`, `Try --${name}=4.`);
  };

  const assignments = new Map<string, string>();
  for (const word of positionals) {
    const [, name, value = ""] = /^([A-Za-z_]\w*)=(.*)$/s.exec(word) ?? [];
    const meant = nearest(word, commands);
    if (name === undefined)
      throw usageError(
        `"${word}" is no option, command or VAR=value`,
        meant ? `Did you mean "xe-configure ${meant}"?` : "--help lists them. A machine is named with --host.",
      );
    assignments.set(name, value);
  }
  for (const name of ["x-includes", "x-libraries"])
    if (last(name) !== undefined) assignments.set(name.replace("-", "_"), last(name) ?? "");
  if (last("emulator") !== undefined) assignments.set("EMULATOR", last("emulator") ?? "");
  const cacheFile = last("cache-file") ?? (isSet("config-cache") ? "config.cache" : undefined);
  const parsed: Arguments = {
    arguments: args.filter((word) => !FOR_ONE_RUN.test(word)),
    mentions,
    assignments,
    directories: new Map(
      DIRECTORIES.flatMap(([name]) => values(directoryFlag(name)).map((value) => [name, value] as const)),
    ),
    aliases: { build: last("build"), host: last("host"), target: last("target") },
    renaming: {
      prefix: last("program-prefix"),
      suffix: last("program-suffix"),
      transform: last("program-transform-name"),
    },
    srcdir: last("srcdir"),
    configInc: last("config-inc"),
    cacheFile: cacheFile === "/dev/null" || cacheFile === "" ? undefined : cacheFile,
    jobs: positive("jobs", /^\d{1,6}$/) ?? availableParallelism(),
    timeLimit: positive("check-timeout", /^\d{1,6}(\.\d+)?$/),
    batch: !isSet("no-batch"),
    noteChecks: isSet("note-checks"),
    create: !isSet("no-create"),
  };
  return {
    parsed,
    help: isSet("help"),
    version: isSet("version"),
    quiet: isSet("quiet"),
    verbose: isSet("verbose"),
    recursion: !isSet("no-recursion"),
  };
}
