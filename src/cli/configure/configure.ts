// The main command: configuring, with its help and version.
import manifest from "../../../package.json" with { type: "json" };
import type { Listener } from "../../configure/checks/session.ts";
import { findSourceDirectory, type LoadedProject, loadProject } from "../../configure/load-project.ts";
import type { Environment } from "../../configure/options/environment.ts";
import { type HelpRow, renderHelp } from "../../configure/options/help.ts";
import { titleOf } from "../../configure/outputs/configuration.ts";
import type { Request } from "../../configure/settings.ts";
import type { Job } from "../../configure/start-session.ts";
import * as library from "../../index.ts";
import { ModuleLoader } from "../../support/load-module.ts";
import { flagsHelp, parseCommandLine } from "./arguments.ts";
import { Screen } from "./screen.ts";

/** What a command gets from the process. */
export interface Invocation {
  args: string[];
  signal: AbortSignal;
  environment: Environment;
  /** The file that was started. */
  script: string;
}

export const TOOL_VERSION = `xe-configure ${manifest.version}`;

function load(request: Request): Promise<LoadedProject> {
  return loadProject(request.srcdir, new ModuleLoader(library));
}

export async function jobFor(request: Request, listener: Listener, { environment, signal }: Invocation): Promise<Job> {
  const [project, { gatherSettings }] = await Promise.all([load(request), import("../../configure/settings.ts")]);
  return { request, project, listener, signal, settings: gatherSettings(request, project, environment, listener.warn) };
}

export async function configureCommand(invocation: Invocation, commands: readonly HelpRow[] = []): Promise<number> {
  const line = parseCommandLine(
    invocation.args,
    commands.map(([usage]) => usage.split(" ")[0] ?? ""),
  );
  const { request } = line;
  if (line.help || line.version) {
    const project = request.srcdir !== undefined || findSourceDirectory(undefined) ? await load(request) : undefined;
    const title = project && titleOf(project.identity);
    const general = { ...flagsHelp(), "Commands, as xe-configure COMMAND": commands };
    const width = Math.max(60, Math.min(process.stdout.columns || 80, 100)) - 1;
    process.stdout.write(
      line.help
        ? renderHelp({ title, options: project?.options ?? {}, general, width })
        : `${title ? `${title}\n` : ""}${TOOL_VERSION}\n`,
    );
    return 0;
  }

  const screen = new Screen(line);
  try {
    const job = await jobFor(request, screen, invocation);
    const { configure } = await import("../../configure/configure.ts");
    screen.summarize(await configure(job, { node: process.execPath, script: invocation.script }, screen.progress));
    return 0;
  } finally {
    screen.flush();
  }
}
