// From what configure.ts left in the session to the Configuration that config.status stores.
import { isAbsolute, join, relative } from "node:path";
import { UserError } from "../support/errors.ts";
import { runpathOf } from "./checks/calls.ts";
import type { Session } from "./checks/session.ts";
import type { Configuration } from "./outputs/configuration.ts";
import { isHeader, RECORDS } from "./outputs/names.ts";
import { byproductsOf, precursorPaths } from "./outputs/precursor.ts";
import * as requests from "./outputs/requests.ts";
import { sourcesNamedLikeByproducts, sourcesNamedLikeRecords } from "./outputs/source-guard.ts";
import { AUTOCONF_VARIABLES, closeAutoconfState, closeState } from "./outputs/standard-variables.ts";
import { isCl } from "./toolchain/cl.ts";
import { spellVariablesForCl } from "./toolchain/cl-variables.ts";
import type { Value } from "./toolchain/variables.ts";

/** Gives the variables their last values, and gathers all that the outputs are made from. `previous` is the last run's. */
export async function gatherConfiguration(
  session: Session,
  previous: Configuration | undefined,
): Promise<Configuration> {
  const { project, settings, toolchain, state } = session;
  const { autoconf } = project;
  const outputs = requests.mergeOutputs(
    project.outputs,
    state.recordsOf(requests.OUTPUTS),
    autoconf ? () => false : isHeader,
  );
  const links = [...new Map(state.recordsOf(requests.LINKS).map((link) => [link.name, link])).values()];
  const both = links.find((link) => outputs.some(({ name }) => name === link.name));
  if (both) throw new UserError(`${both.name} is both an output and a link`, { next: "Make it one of them." });

  const automake = state.recordsOf(requests.AUTOMAKE).at(-1);
  await automake?.finish();
  const hasHeader = outputs.some(({ header }) => header);
  if (autoconf) closeAutoconfState(state, hasHeader);
  else closeState(state, hasHeader, await runpathFlagsOf(session));
  if (!autoconf && isCl(state.words("CC"))) spellVariablesForCl(state.variables, settings.given);

  const fileVariables = state.recordsOf(requests.SUBSTITUTED_FILES).flat();
  const configuration: Configuration = {
    identity: project.identity,
    arguments: settings.repeatable(),
    srcdir: autoconf ? autoconfSrcdir(session) : project.srcdir,
    sources: project.sources().map((path) => fromBuildDirectory(path, project.srcdir)),
    autoconf,
    automake: automake && true,
    outputs,
    links,
    steps: state.recordsOf(requests.STEPS),
    init: await initOf(session),
    generated: { partials: {}, fallbacks: {}, files: {} },
    spared: [],
    // JSON has no undefined, and a template must still know the option's name.
    options: Object.fromEntries(Object.entries(settings.options).map(([name, value]) => [name, value ?? ""])),
    host: toolchain.host,
    variables: substitutedVariables(session, fileVariables),
    fileVariables: Object.fromEntries(fileVariables.map((name) => [name, state.text(name)])),
    macros: Object.fromEntries(state.macros),
  };
  const spared = new Set([
    ...sourcesNamedLikeByproducts(configuration, previous),
    ...RECORDS.filter((record) => outputs.some(({ name }) => name === record)),
    ...sourcesNamedLikeRecords("."),
  ]);
  return withGenerated({ ...configuration, spared: [...spared] }, state.recordsOf(requests.GENERATORS));
}

async function runpathFlagsOf(session: Session): Promise<string[]> {
  const { state, solver, runner } = session;
  const compiler = await runner.perform(solver.compilerFor("c", state.words("CC")));
  const flags = [...state.words("CFLAGS"), ...state.words("LDFLAGS")];
  return runner.perform(solver.runpathFlags(compiler, flags, runpathOf(session)));
}

/** A script may have changed the variable, as to make it absolute. */
function autoconfSrcdir({ state, project }: Session): string {
  return state.text("srcdir") || (relative(".", project.srcdir) === "" ? "." : project.srcdir);
}

function fromBuildDirectory(path: string, srcdir: string): string {
  const inside = relative(srcdir, path);
  return isAbsolute(inside) ? path : join(srcdir, inside);
}

function substitutedVariables({ state, project }: Session, fileVariables: string[]): Record<string, Value> {
  const named = state.recordsOf(requests.SUBSTITUTED).flat();
  let variables: Map<string, Value>;
  if (project.autoconf) {
    const present = ["INSTALL", "MKDIR_P", "AWK", "extrasub", "subdirs"].filter((name) => state.variables.has(name));
    variables = new Map([...AUTOCONF_VARIABLES, ...present, ...named].map((name) => [name, state.text(name)]));
  } else {
    const unset = named.filter((name) => !state.variables.has(name) && !/^(abs_)?(top_)?(src|build)dir$/.test(name));
    variables = new Map([...state.variables, ...unset.map((name) => [name, state.text(name)] as const)]);
  }
  for (const name of fileVariables) variables.delete(name);
  return Object.fromEntries(variables);
}

async function initOf({ state, runner, scratch }: Session): Promise<string> {
  const texts = state.recordsOf(requests.INITS);
  if (texts.length === 0) return "";
  const { expandInit } = await import("./outputs/steps.ts");
  const variables = new Map([...state.answers, ...state.variables]);
  return runner.perform(expandInit(texts.join("\n"), variables, state.text("SHELL") || "sh", scratch));
}

async function withGenerated(configuration: Configuration, generators: requests.Generator[]): Promise<Configuration> {
  if (generators.length === 0) return configuration;
  const { outputs, links, srcdir } = configuration;
  const known = {
    precursors: outputs.flatMap((output) => precursorPaths(output, srcdir)),
    written: [
      ...outputs.flatMap((output) => [output.name, ...byproductsOf(output, configuration)]),
      ...links.map(({ name }) => name),
    ],
  };
  const generated = { partials: {}, fallbacks: {}, files: {} };
  for (const generator of generators) {
    const more = await generator.generate(configuration, known);
    for (const kind of ["partials", "fallbacks", "files"] as const) Object.assign(generated[kind], more[kind]);
  }
  const declared = new Set(outputs.map(({ name }) => name));
  const extra = Object.keys(generated.files).filter((name) => !declared.has(name));
  return {
    ...configuration,
    generated,
    outputs: [...outputs, ...extra.map((name) => ({ name, precursors: [], header: false }))],
  };
}
