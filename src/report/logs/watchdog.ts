import { createContext, Script } from "node:vm";
import { errorCode, UserError } from "../../support/errors.ts";
import type { Pattern } from "./patterns.ts";

/** For one batch of a log, which takes a sound pattern some milliseconds. */
const TIME_LIMIT_SECONDS = 5;
/** With less of the processor than this, the time was lost to something other than the pattern. */
const BUSY_MICROSECONDS = 300_000;

export class SlowPattern extends UserError {
  readonly pattern: Pattern;

  constructor(pattern: Pattern, log: string) {
    super(`the pattern ${pattern.text} is too slow: it was stopped after ${TIME_LIMIT_SECONDS} seconds`, {
      place: log,
      next: "Rewrite it so that it backtracks less: a repetition inside another is the usual cause.",
    });
    this.pattern = pattern;
  }
}

/** Stops a pattern that backtracks without end. Only a script's time limit can interrupt a running match. */
export class Watchdog {
  private readonly context = createContext({ work: undefined });
  private readonly script = new Script("work()");

  /** `busy` says which pattern was being tried. */
  run(log: string, busy: () => Pattern | undefined, work: () => void): void {
    const before = process.cpuUsage();
    this.context.work = work;
    try {
      this.script.runInContext(this.context, { timeout: TIME_LIMIT_SECONDS * 1000 });
    } catch (error) {
      const isTimeout = errorCode(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT";
      const hasWorked = process.cpuUsage(before).user > BUSY_MICROSECONDS;
      const pattern = busy();
      if (pattern && (isTimeout ? hasWorked : error instanceof RangeError)) throw new SlowPattern(pattern, log);
      if (!isTimeout) throw error;
      throw new UserError(`reading stalled for more than ${TIME_LIMIT_SECONDS} seconds`, {
        place: log,
        next: "If the process was suspended or the machine overloaded, run the command again.",
      });
    }
  }
}
