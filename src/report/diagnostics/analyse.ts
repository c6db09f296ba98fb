import { LineFilter } from "../logs/filter.ts";
import type { FilterPatterns } from "../logs/patterns.ts";
import type { Masker } from "../logs/secrets.ts";
import { type LogSource, readLog } from "../logs/source.ts";
import { Watchdog } from "../logs/watchdog.ts";
import type { Cause, Diagnostic, LogSummary } from "../model.ts";
import { Collection } from "./collection.ts";
import { Directories } from "./directories.ts";
import { Excerpt } from "./excerpt.ts";
import { Judge } from "./judge.ts";
import { DiagnosticReader } from "./reader.ts";
import { LogWindow } from "./window.ts";

export interface LogToRead extends LogSource {
  /** How its command ended, where that is known. Otherwise the log itself has to show. */
  ending?: Ending | undefined;
}

/** A command that was `stopped` from outside has that as its cause, whatever it printed last. */
export type Ending = { kind: "passed" } | { kind: "failed" | "stopped"; text: string };

export interface AnalysisOptions {
  patterns: FilterPatterns;
  masker: Masker;
  context: number;
  /** The build is known to have failed, even if no log shows it. */
  failure?: string | undefined;
  signal?: AbortSignal | undefined;
}

export interface Analysis {
  logs: LogSummary[];
  diagnostics: Diagnostic[];
  /** Distinct diagnostics, with those that there was no room to list. */
  counts: { error: number; warning: number };
  cause: Cause | undefined;
  /** The logs show neither a failure nor a finished build. */
  isInconclusive: boolean;
  directories: string[];
}

const READING_MILLISECONDS = 300;
const NOTHING_TO_DO = /Nothing to be done for|is up to date|no work to do/;

/** Reads each log once, for its kept lines and its diagnostics together. */
export async function analyse(sources: readonly LogToRead[], options: AnalysisOptions): Promise<Analysis> {
  const { patterns, masker, context, signal } = options;
  const collection = new Collection();
  const entered = new Set<string>();
  const watchdog = new Watchdog();
  const logs: LogSummary[] = [];
  let cause: Cause | undefined;

  for (const source of sources) {
    const { name, ending } = source;
    const window = new LogWindow();
    const excerpt = new Excerpt(sources.length);
    const directories = new Directories(process.cwd(), entered);
    const judge = new Judge({ log: name, window, collection, directories, excerpt, mute: patterns.delete, context });
    const reader = new DiagnosticReader(window, directories, judge);
    const filter = new LineFilter(patterns, { line: (number, text) => excerpt.keep(number, text) });
    const mask = masker.forLog();
    const watched = (work: () => void): void => watchdog.run(name, () => filter.busy ?? judge.busy, work);

    for await (const batch of readLog(source, signal)) {
      const blocks = batch[Symbol.iterator]();
      let next = blocks.next();
      // A log that is dense with diagnostics is slow to read too, so that time is not left to add up under one watch.
      while (!next.done) {
        watched(() => {
          for (let spent = 0; !next.done && spent < READING_MILLISECONDS; next = blocks.next()) {
            const lines = mask(next.value);
            filter.push(lines);
            const start = performance.now();
            reader.push(lines);
            spent += performance.now() - start;
          }
        });
      }
    }
    watched(() => {
      filter.end();
      reader.end();
      if (ending?.kind === "stopped") judge.blameEnd(ending.text, false);
      else if (judge.cause) return;
      else if (ending?.kind === "failed") judge.blameEnd(ending.text, true);
      else if (options.failure && !cause && source === sources.at(-1)) judge.blameEnd(options.failure, true);
    });

    const ownCause = ending?.kind === "passed" ? undefined : judge.cause;
    const lines = window.number - 1;
    const didNothing = lines <= 3 && NOTHING_TO_DO.test(window.content);
    const { kept, omitted, ranges } = excerpt;
    logs.push({ name, lines, kept, omitted, complete: !ownCause && !didNothing, excerpt: ranges });
    cause ??= ownCause;
  }

  const order = new Map(sources.map(({ name }, index) => [name, index]));
  const rank = ({ log }: Diagnostic): number => order.get(log) ?? 0;
  const diagnostics = collection.diagnostics.sort((a, b) => rank(a) - rank(b) || a.logLine - b.logLine);
  const isInconclusive = logs.every(({ lines }, index) => lines === 0 && !sources[index]?.ending);
  return { logs, diagnostics, counts: collection.counts, cause, isInconclusive, directories: [...entered] };
}
