import { resolve } from "node:path";
import { errorMessage, UserError } from "../support/errors.ts";
import { type FileToWrite, isFile, readBytes, writeFiles } from "../support/files.ts";
import { inBuildDirectory } from "./build-directory.ts";
import type { Cache } from "./checks/cache.ts";
import { runpathOf } from "./checks/calls.ts";
import type { Request, Session } from "./checks/session.ts";
import { gatherConfiguration } from "./gather-configuration.ts";
import type { Configuration } from "./outputs/configuration.ts";
import { generateOutputs, type Tools } from "./outputs/generate.ts";
import { installationFile, type Section, sectionsOf } from "./outputs/installation.ts";
import { shadowingHeaders } from "./outputs/places.ts";
import { RECORDS } from "./outputs/precursor.ts";
import { isJsonFileOurs, jsonFile, logFile } from "./outputs/records.ts";
import { SUBPROJECTS } from "./outputs/requests.ts";
import { refuseOverwritingHandwritten } from "./outputs/source-guard.ts";
import { type Launcher, previousConfiguration, statusFile } from "./outputs/status-file.ts";
import * as writing from "./outputs/write.ts";
import { insideMarker } from "./remake.ts";
import { runChecks, startSession } from "./start-session.ts";

export interface Configured {
  configuration: Configuration;
  /** The compiler, the prefix and the like. */
  overview: Record<string, string>;
  sections: Section[];
  checks: number;
}

export interface RunOptions {
  launcher: Launcher;
  screen: writing.WriteListener & { progress(toolRuns: number): void };
  /** False to leave the subprojects alone. */
  recursion: boolean;
  /** A rule of make's asked for this run, and is satisfied only by a newer `config.status`. */
  isForMake: boolean;
}

/** Configures the project in the current directory. */
export function configure(request: Request, options: RunOptions): Promise<Configured> {
  const { project, settings, listener, signal } = request;
  const environment = { ...settings.toolchain.environment, ...insideMarker() };
  for (const path of shadowingHeaders(project.outputs, project.srcdir)) {
    listener.warn(`the sources would include ${path}, not this build's; remove it, with the objects beside it`);
  }
  // A parallel make may ask twice at once.
  const waitSeconds = options.isForMake ? 120 : 0;
  const work = async ({ runner, scratch }: Omit<Tools, "environment">): Promise<Configured> => {
    runner.onProgress = () => options.screen.progress(runner.transcripts.length);
    let session: Session | undefined;
    let writer: OutputWriter | undefined;
    const log = (ending: string): FileToWrite =>
      logFile({
        arguments: settings.repeatable(),
        transcripts: runner.transcripts,
        checks: session?.records ?? [],
        state: session?.state,
        steps: writer?.logged ?? "",
        ending,
      });
    try {
      const cache = await openCache(request);
      session = await startSession(request, runner, scratch, { cache });
      const outputs = new OutputWriter(session, { runner, scratch, environment }, options);
      writer = outputs;
      session.writeOutputs = () => outputs.write();
      await runChecks(session);

      const configuration = await outputs.plan();
      const result = await summaryOf(session, configuration);
      const cacheFile = cache && (await runner.perform(cache.toFile(listener.warn)));
      const records = [...outputs.records(result), ...(cacheFile ? [cacheFile] : [])];
      await outputs.write(() => [...records, log("configured")]);
      return result;
    } catch (error) {
      try {
        writeFiles([log(`failed: ${error instanceof UserError ? error.describe() : errorMessage(error)}`)]);
      } catch {
        // The first failure is the one to report.
      }
      throw error;
    }
  };
  return inBuildDirectory({ ...settings, environment, signal }, work, { waitSeconds });
}

async function openCache({ settings, listener }: Request): Promise<Cache | undefined> {
  if (settings.cacheFile === undefined) return undefined;
  const { Cache } = await import("./checks/cache.ts");
  return new Cache(settings.cacheFile, settings.toolchain.environment, { note: listener.print, warn: listener.warn });
}

async function summaryOf(session: Session, configuration: Configuration): Promise<Configured> {
  const { project, toolchain, state, solver, runner } = session;
  const compiler = project.autoconf
    ? toolchain.compiler
    : await runner.perform(solver.compilerFor("c", state.words("CC")));
  const hasRunpath = !project.autoconf && state.text("ld_switch_run") !== "";
  const overview = {
    "Source code location": resolve(project.srcdir),
    "Installation prefix": state.text("prefix"),
    "Compiler version": compiler.version.trim().split("\n")[0] ?? "",
    "Compiler command": ["CC", "CPPFLAGS", "CFLAGS"]
      .map((name) => state.text(name))
      .filter(Boolean)
      .join(" "),
    ...(hasRunpath ? { "Runtime library search path": runpathOf(session).join(":") } : {}),
  };
  return { configuration, overview, sections: sectionsOf(state.summary), checks: session.records.length };
}

/** Writes the outputs once: when `configure.ts` asks for that, or else when it has ended. */
class OutputWriter {
  /** What the steps wrote for `config.log`. */
  logged = "";
  private readonly session: Session;
  private readonly tools: Tools;
  private readonly options: RunOptions;
  private readonly installationAtStart = installationBytes();
  private planned: writing.WritePlan | undefined;
  private isWritten = false;

  constructor(session: Session, tools: Tools, options: RunOptions) {
    this.session = session;
    this.tools = tools;
    this.options = options;
  }

  async plan(): Promise<Configuration> {
    this.planned ??= await this.makePlan();
    return this.planned.configuration;
  }

  /** `config.json` and `Installation`, unless the project has files of its own by those names. */
  records({ configuration, overview, sections }: Configured): FileToWrite[] {
    const { state, records } = this.session;
    const json = jsonFile({ ...configuration, variables: Object.fromEntries(state.variables) }, records);
    const isFree = (name: string): boolean => !configuration.spared.includes(name);
    const isUntouched = this.installationAtStart.equals(installationBytes());
    return [
      ...(isFree("config.json") && isJsonFileOurs() ? writing.changedFiles([json]) : []),
      ...(isFree("Installation") && isUntouched ? [installationFile(configuration, overview, sections)] : []),
    ];
  }

  /** The `last` files tell of success. If nothing can fail after the outputs, all are replaced together. */
  async write(last: () => FileToWrite[] = () => []): Promise<void> {
    const { session } = this;
    const tools = { ...this.tools, environment: { ...this.tools.environment, ...session.environment() } };
    const { screen, launcher, recursion } = this.options;
    await this.plan();
    session.runner.settings.signal.throwIfAborted();
    if (this.isWritten || !this.planned) return writeFiles(last());
    this.isWritten = true;
    const { planned } = this;
    const { configuration, selection } = planned;
    const hasSubprojects = recursion && session.state.recordsOf(SUBPROJECTS).length > 0;
    const isAll = !hasSubprojects && !writing.hasCommands(selection) && !configuration.automake;
    writing.writeFilesAndLinks({ ...planned, records: [...planned.records, ...(isAll ? last() : [])] }, screen);
    if (isAll) return;
    await writing.followOutputs(planned, tools, screen, (text) => {
      this.logged += text;
    });
    if (hasSubprojects) {
      const { configureSubprojects } = await import("./outputs/subprojects.ts");
      await configureSubprojects(session, configuration.srcdir, launcher, tools, screen);
    }
    writeFiles(last());
  }

  private async makePlan(): Promise<writing.WritePlan> {
    const { settings, listener } = this.session;
    const previous = previousConfiguration();
    const gathered = await gatherConfiguration(this.session, previous);
    const { outputs, srcdir, sources } = gathered;
    const selection = settings.create ? gathered : { outputs: [], links: [], steps: [] };
    const files = await generateOutputs(gathered, selection.outputs, this.tools, listener.warn);

    refuseOverwritingHandwritten(files, srcdir, previous);
    // A by-product that already has the text that we would give it is ours, whoever wrote it.
    const spared = gathered.spared.filter(
      (path) => !files.some((file) => file.path === path && file.isByproduct && file.content.equals(readBytes(path))),
    );
    for (const path of spared) {
      if (outputs.some(({ name }) => name === path) || (gathered.autoconf && RECORDS.includes(path))) continue;
      listener.warn(
        `${path} is not from xe-configure, and is left as it is; to have ours, remove it and configure again`,
      );
    }
    const configuration = { ...gathered, spared };

    // config.status goes first, so that make finds it no newer than what is made from it.
    const status = statusFile(configuration, this.options.launcher);
    const isStatusStale = this.options.isForMake || writing.isOlder(status.path, sources);
    const records = isStatusStale ? [status] : writing.changedFiles([status]);
    const isStale = ({ path, inputs }: (typeof files)[number]): boolean =>
      !Object.hasOwn(configuration.generated.files, path) &&
      (records.length > 0 || writing.isOlder(path, [status.path, ...inputs]));
    return { configuration, selection, files, records, isStale };
  }
}

function installationBytes(): Buffer {
  return isFile("Installation") ? readBytes("Installation") : Buffer.alloc(0);
}
