import type { Cache } from "./checks/cache.ts";
import { createContext } from "./checks/context.ts";
import { type Listener, Session, type SessionParts } from "./checks/session.ts";
import { Setups } from "./checks/setup.ts";
import { Solver } from "./checks/solver.ts";
import { State } from "./checks/state.ts";
import type { LoadedProject } from "./load-project.ts";
import { openState } from "./outputs/standard-variables.ts";
import type { Request, Settings } from "./settings.ts";
import { discoverToolchain } from "./toolchain/discover.ts";
import type { Workspace } from "./workspace.ts";

export interface Job {
  request: Request;
  project: LoadedProject;
  settings: Settings;
  listener: Listener;
  signal: AbortSignal;
}

/** Finds the toolchain, and makes ready for the calls of `configure.ts`. */
export async function startSession(
  { request, project, settings, listener }: Job,
  { runner, scratch }: Workspace,
  extras: { cache?: Cache | undefined; watcher?: SessionParts["watcher"] },
): Promise<Session> {
  const toolchain = await runner.perform(discoverToolchain(settings.toolchain, scratch, listener.warn));
  const state = new State(new Map([...settings.variables, ...toolchain.variables]), listener.changed);
  openState(state, project.identity);
  listener.checked("build system type", toolchain.build.triple);
  listener.checked("host system type", toolchain.host.triple);
  listener.checked("for the C compiler", state.text("CC"));
  listener.checked("whether we are cross compiling", state.text("cross_compiling"));
  return new Session({
    view: { state, toolchain, setups: new Setups(state, toolchain.runpath), given: settings.given },
    solver: new Solver(toolchain, scratch, request.jobs, extras.cache),
    runner,
    listener,
    batch: request.batch,
    place: () => project.loader.placeIn(new Error().stack),
    watcher: extras.watcher,
  });
}

/** Runs `configure(c)` and every check that it asks. */
export async function runChecks({ project, settings }: Job, session: Session): Promise<void> {
  try {
    await session.run(() => project.configure(createContext(session, settings.options, project.srcdir)));
  } catch (error) {
    throw project.loader.blame(error);
  }
}
