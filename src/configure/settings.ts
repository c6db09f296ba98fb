// Merges all that the user asked for, before any tool is run.
//
// For an option, the command line wins over `config.inc`, and that over the default. For a variable, the command line
// wins over the environment, and that over the site files. Whatever is taken from the environment is noted, so that
// `repeatable` gives a command line with which `config.status --recheck` gets the same settings in any other.
import type { LoadedProject } from "./load-project.ts";
import { mentionsAsScript, variablesAsScript } from "./options/as-script.ts";
import { readConfigInc } from "./options/config-inc.ts";
import type { Options, OptionValues } from "./options/declare.ts";
import { DIRECTORIES, directoryVariables, programTransform, type Renaming } from "./options/directories.ts";
import { type Environment, isInfluential, readSiteFiles, toolEnvironment } from "./options/environment.ts";
import { splitPaths } from "./options/paths.ts";
import { type Mention, optionVariables, resolveOptions } from "./options/resolve.ts";
import { STANDARD_OPTIONS, unknownOptionWarnings, withStandardOptions } from "./options/standard.ts";
import type { ToolchainRequest } from "./toolchain/discover.ts";

/** How the checks are run. None of it changes an answer. */
export interface RunControls {
  cacheFile: string | undefined;
  jobs: number;
  timeLimit: number | undefined;
  batch: boolean;
  /** The questions of this run are noted beside `configure.ts`, for later runs to look ahead with. */
  noteChecks: boolean;
  create: boolean;
}

/** A command line, taken apart. */
export interface Arguments extends RunControls {
  /** Its words, less those that only say how to report. */
  arguments: readonly string[];
  mentions: readonly Mention[];
  assignments: ReadonlyMap<string, string>;
  directories: ReadonlyMap<string, string>;
  aliases: ToolchainRequest["aliases"];
  renaming: Renaming;
  srcdir: string | undefined;
  configInc: string | undefined;
}

/** What the user wants, from every source: the command line, `config.inc`, the environment and site files. */
export interface Settings extends RunControls {
  /** The words of the command line. */
  arguments: readonly string[];
  /** The file of `--config-inc`. */
  configInc: string | undefined;
  /** The values of the project's own options. */
  options: OptionValues;
  /** The variables that follow from the settings alone. */
  variables: Map<string, string>;
  toolchain: ToolchainRequest;
  given: (name: string) => string | undefined;
  /** The command line that gives these settings in any environment. */
  repeatable: () => string[];
}

export function gatherSettings(
  parsed: Arguments,
  project: LoadedProject,
  environment: Environment,
  warn: (text: string) => void,
): Settings {
  const isScript = project.autoconf !== undefined;
  const declared = withStandardOptions(project.options, isScript);
  const inc = parsed.configInc === undefined ? undefined : readConfigInc(parsed.configInc, declared, environment);
  const mentions = isScript ? mentionsAsScript(declared, parsed.mentions) : parsed.mentions;
  const values = resolveOptions(declared, [mentions, inc?.mentions ?? []]);
  // A script has only its own options, so one with the name of a standard option means nothing to the engine.
  const standard = standardValues(isScript ? pick(declared, "option-checking") : declared, values);
  for (const warning of inc?.warnings ?? []) warn(warning);
  for (const warning of unknownOptionWarnings(declared, mentions, standard["option-checking"] ?? "yes")) warn(warning);

  const fromEnvironment = new Map(
    Object.entries(environment).flatMap(([name, value = ""]) => (isInfluential(name) ? [[name, value] as const] : [])),
  );
  const explicit = new Map([...fromEnvironment, ...parsed.assignments]);
  const directories = new Map([
    ...(inc?.prefix ? [["prefix", inc.prefix] as const] : []),
    ...parsed.assignments,
    ...parsed.directories,
  ]);
  const site = readSiteFiles(explicit.get("CONFIG_SITE"), directories.get("prefix") ?? "/usr/local", warn);
  const given = new Map([...site, ...explicit]);
  for (const [name] of DIRECTORIES)
    if (site.has(name) && !directories.has(name)) directories.set(name, site.get(name) ?? "");

  const runPath = given.get("LD_RUN_PATH");
  const runtime = standard["site-runtime-libraries"];
  const { cacheFile, jobs, timeLimit, batch, noteChecks, create } = parsed;
  return {
    ...{ cacheFile, jobs, timeLimit, batch, noteChecks, create },
    arguments: parsed.arguments,
    configInc: parsed.configInc,
    options: Object.fromEntries(Object.keys(project.options).map((name) => [name, values[name]])),
    variables: new Map([
      ...parsed.assignments,
      ...(isScript
        ? variablesAsScript(project.options, values, [...(inc?.mentions ?? []), ...parsed.mentions])
        : optionVariables(declared, values)),
      ...directoryVariables(directories, project.identity.tarname, isScript),
      ["program_transform_name", programTransform(parsed.renaming, isScript)],
    ]),
    toolchain: {
      aliases: parsed.aliases,
      given,
      environment: toolEnvironment({ ...environment, ...Object.fromEntries(parsed.assignments) }),
      site: {
        includes: standard["site-includes"],
        libraries: standard["site-libraries"],
        prefixes: standard["site-prefixes"],
        loose: inc?.directories ?? [],
      },
      sysroot: standard.sysroot,
      runpath: {
        enabled: standard.rpath !== "no" && standard.dynamic !== "no",
        fixed: runtime.length > 0 ? runtime : runPath ? splitPaths(runPath) : undefined,
      },
      dynamic: standard.dynamic !== "no",
    },
    given(name) {
      // A variable such as PERL becomes part of the configuration once a check has looked at it.
      const value = explicit.has(name) || !Object.hasOwn(environment, name) ? undefined : environment[name];
      if (value !== undefined) fromEnvironment.set(name, value);
      return value ?? given.get(name);
    },
    repeatable: () => [
      ...[...fromEnvironment]
        .filter(([name]) => !parsed.assignments.has(name))
        .map((pair) => pair.join("="))
        .sort(),
      ...parsed.arguments,
    ],
  };
}

function pick(options: Options, name: string): Options {
  return Object.fromEntries(Object.entries(options).filter(([key]) => key === name));
}

/** A project may declare a standard option for itself, to word its help; it counts if it is of the same kind. */
function standardValues(declared: Options, values: OptionValues): OptionValues<typeof STANDARD_OPTIONS> {
  const defaults = resolveOptions(STANDARD_OPTIONS, []);
  const entries = Object.entries(STANDARD_OPTIONS).map(([name, { kind }]) => {
    const own = Object.keys(declared).find((each) => each.replaceAll("_", "-") === name) ?? name;
    return [name, declared[own]?.kind === kind ? values[own] : defaults[name]];
  });
  return Object.fromEntries(entries);
}
