import { resolve } from "node:path";
import { errorMessage, UserError } from "../support/errors.ts";
import { type FileToWrite, writeFiles } from "../support/files.ts";
import type { Cache } from "./checks/cache.ts";
import { runpathOf } from "./checks/calls.ts";
import type { Request, Session } from "./checks/session.ts";
import type { Configuration } from "./outputs/configuration.ts";
import { changedFiles, generateOutputs } from "./outputs/generate.ts";
import { installationFile, type Section, sectionsOf } from "./outputs/installation.ts";
import { shadowingHeaders } from "./outputs/places.ts";
import { jsonFile, logFile } from "./outputs/records.ts";
import { closeState } from "./outputs/standard-variables.ts";
import { type Launcher, statusFile } from "./outputs/status-file.ts";
import { runChecks, startSession } from "./start-session.ts";
import { inWorkspace } from "./workspace.ts";

export interface Configured {
  configuration: Configuration;
  /** The compiler, the prefix and the like. */
  facts: Record<string, string>;
  sections: Section[];
  checks: number;
  outputs: { path: string; changed: boolean }[];
}

/** Configures the project in the current directory. `onProgress` is told how many tools have run. */
export function configure(
  request: Request,
  launcher: Launcher,
  onProgress: (toolRuns: number) => void,
): Promise<Configured> {
  const { project, settings, listener, signal } = request;
  const { environment } = settings.toolchain;
  for (const path of shadowingHeaders(project.outputs, project.srcdir)) {
    listener.warn(`the sources would include ${path}, not this build's; remove it, with the objects beside it`);
  }
  return inWorkspace({ ...settings, environment, signal }, async ({ runner, scratch }) => {
    runner.onProgress = () => onProgress(runner.transcripts.length);
    let session: Session | undefined;
    const log = (ending: string): FileToWrite =>
      logFile({
        arguments: settings.repeatable(),
        transcripts: runner.transcripts,
        checks: session?.records ?? [],
        state: session?.state,
        ending,
      });
    try {
      const cache = await openCache(request);
      session = await startSession(request, runner, scratch, { cache });
      await runChecks(session);
      const { files, result } = await conclude(session, launcher);
      const cacheFile = cache && (await runner.perform(cache.toFile(runner.transcripts, listener.warn)));
      signal.throwIfAborted();
      writeFiles([...files, ...(cacheFile ? [cacheFile] : []), log("configured")]);
      return result;
    } catch (error) {
      try {
        writeFiles([log(`failed: ${error instanceof UserError ? error.describe() : errorMessage(error)}`)]);
      } catch {
        // The first failure is the one to report.
      }
      throw error;
    }
  });
}

async function openCache({ settings, listener }: Request): Promise<Cache | undefined> {
  if (settings.cacheFile === undefined) return undefined;
  const { Cache } = await import("./checks/cache.ts");
  return new Cache(settings.cacheFile, settings.toolchain.environment, { note: listener.print, warn: listener.warn });
}

async function conclude(session: Session, launcher: Launcher): Promise<{ files: FileToWrite[]; result: Configured }> {
  const { project, settings, toolchain, state, records, solver, runner, scratch } = session;
  const compiler = await runner.perform(solver.compilerFor("c", state.words("CC")));
  const runpath = runpathOf(session);
  const runpathFlags = await runner.perform(
    solver.runpathFlags(compiler, [...state.words("CFLAGS"), ...state.words("LDFLAGS")], runpath),
  );
  closeState(state, project.outputs, runpathFlags);

  const configuration: Configuration = {
    identity: project.identity,
    arguments: settings.repeatable(),
    srcdir: project.srcdir,
    outputs: project.outputs,
    // JSON has no undefined, and a template must still know the option's name.
    options: Object.fromEntries(Object.entries(settings.options).map(([name, value]) => [name, value ?? ""])),
    host: toolchain.host,
    variables: Object.fromEntries(state.variables),
    macros: Object.fromEntries(state.macros),
  };
  const facts = {
    "Source code location": resolve(project.srcdir),
    "Installation prefix": state.text("prefix"),
    "Compiler version": compiler.version.trim().split("\n")[0] ?? "",
    "Compiler command": ["CC", "CPPFLAGS", "CFLAGS"]
      .map((name) => state.text(name))
      .filter(Boolean)
      .join(" "),
    ...(runpathFlags.length > 0 ? { "Runtime library search path": runpath.join(":") } : {}),
  };
  const sections = sectionsOf(state.summary);
  const generated = settings.create ? await generateOutputs(configuration, runner, scratch) : [];
  // config.status goes first, so that make finds it no newer than what is made from it.
  const files = changedFiles([statusFile(configuration, launcher), jsonFile(configuration, records), ...generated]);
  return {
    files: [...files, installationFile(configuration, facts, sections)],
    result: {
      configuration,
      facts,
      sections,
      checks: records.length,
      outputs: generated.map((file) => ({ path: file.path, changed: files.includes(file) })),
    },
  };
}
