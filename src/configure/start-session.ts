// Puts together what the checks need. Configuring and `explain` both start here.
import { join } from "node:path";
import { isFile } from "../support/files.ts";
import type { Cache } from "./checks/cache.ts";
import { type Request, Session, type Watcher } from "./checks/session.ts";
import { type Foresight, Solver } from "./checks/solver.ts";
import { State } from "./checks/state.ts";
import { createContext } from "./context.ts";
import { openState } from "./outputs/standard-variables.ts";
import type { Compiler } from "./toolchain/compiler.ts";
import { type CheckToolchain, discoverToolchain } from "./toolchain/discover.ts";
import type { Runner } from "./toolchain/runner.ts";
import type { Scratch } from "./toolchain/scratch.ts";

/** Finds the toolchain, and makes ready for the calls of `configure.ts`. */
export async function startSession(
  request: Request,
  runner: Runner,
  scratch: Scratch,
  { cache, watcher }: { cache?: Cache | undefined; watcher?: Watcher },
): Promise<Session> {
  const { project, settings, listener } = request;
  const solverFor = async (toolchain: CheckToolchain): Promise<Solver> => {
    const solver = new Solver(request, toolchain, scratch, settings.noteChecks && !watcher ? undefined : cache);
    if (!watcher) solver.foresight = await foresightFor(request, toolchain, solver, runner, cache);
    return solver;
  };
  // Look-ahead starts while the compiler is being proven, on a processor that would be idle.
  let early: { compiler: Compiler; solver: Promise<Solver> } | undefined;
  const toolchain = await runner.perform(
    discoverToolchain(settings.toolchain, scratch, listener.warn, (likely) => {
      early = { compiler: likely.compiler, solver: solverFor(likely) };
      early.solver.catch(() => {});
    }),
  );
  const { links, programSuffix } = toolchain.compiler;
  const wasRight = early?.compiler.links === links && early.compiler.programSuffix === programSuffix;
  if (!wasRight && !settings.noteChecks) (await early?.solver.catch(() => undefined))?.foresight?.finish(false);
  const solver = await (early && wasRight ? early.solver : solverFor(toolchain));
  const state = new State(
    new Map([...settings.variables, ...toolchain.variables]),
    listener.changed,
    project.autoconf !== undefined,
  );
  openState(state, project.identity);
  listener.checked("build system type", toolchain.build.triple);
  listener.checked("host system type", toolchain.host.triple);
  listener.checked("for the C compiler", state.text("CC"));
  listener.checked("whether we are cross compiling", state.text("cross_compiling"));
  return new Session(request, { toolchain, state, solver, runner, scratch, watcher });
}

async function foresightFor(
  { project, settings, listener }: Request,
  toolchain: CheckToolchain,
  solver: Solver,
  runner: Runner,
  cache: Cache | undefined,
): Promise<Foresight | undefined> {
  const path = join(project.srcdir, "configure.checks.json");
  if (!settings.noteChecks && !(settings.batch && isFile(path))) return undefined;
  const { Notebook, readNotedChecks, startingFlags } = await import("./checks/noted-checks.ts");
  if (settings.noteChecks) return new Notebook(path, project.srcdir, startingFlags(toolchain));
  const { LookAhead } = await import("./checks/look-ahead.ts");
  const noted = readNotedChecks(path, project.srcdir, listener.warn);
  const lookAhead = noted && new LookAhead(noted, startingFlags(toolchain), solver, runner, cache?.likelyHolds);
  if (lookAhead) await runner.perform(lookAhead.begin());
  return lookAhead;
}

/** Runs `configure(c)` and every check that it asks. */
export async function runChecks(session: Session): Promise<void> {
  const { project } = session;
  try {
    await session.run(() => project.configure(createContext(session)));
  } catch (error) {
    session.solver.foresight?.finish(false);
    throw project.loader.blame(error);
  }
  session.solver.foresight?.finish(true);
}
