import { UserError } from "../../support/errors.ts";
import { isFile } from "../../support/files.ts";
import { type Composition, compose } from "../compose.ts";
import type { Ending } from "../diagnostics/analyse.ts";
import type { FilterPatterns } from "../logs/patterns.ts";
import { SlowPattern } from "../logs/watchdog.ts";
import type { Report, StepResult } from "../model.ts";

/** A build's work is not thrown away over a slow pattern or a file that the failed build did not write properly. */
export async function composeLeniently(composition: Composition): Promise<Report> {
  const settings = { ...composition.settings };
  const notices: string[] = [];
  for (const key of ["installation", "versionFile"] as const) {
    const path = settings[key];
    if (path === undefined || isFile(path)) continue;
    notices.push(`There is no file ${path}.`);
    settings[key] = undefined;
  }
  for (let { patterns } = composition; ; ) {
    try {
      const report = await compose({ ...composition, settings, patterns });
      return { ...report, notices: [...report.notices, ...notices] };
    } catch (error) {
      if (error instanceof UserError && settings.versionFile && error.details.place === settings.versionFile) {
        notices.push(`${settings.versionFile}: ${error.message}.`);
        settings.versionFile = undefined;
        continue;
      }
      if (!(error instanceof SlowPattern)) throw error;
      const others = (list: FilterPatterns["keep"]) => list.filter((pattern) => pattern !== error.pattern);
      patterns = { keep: others(patterns.keep), delete: others(patterns.delete) };
      notices.push(composition.masker.mask(`The pattern ${error.pattern.text} is too slow, and was left out.`));
    }
  }
}

/** `step` is what to call it in a sentence, and `limit` its time limit in seconds. */
export function endingOf({ outcome, exitCode, signal }: StepResult, step: string, limit?: number): Ending {
  if (outcome === "passed") return { kind: "passed" };
  if (outcome === "interrupted") return { kind: "stopped", text: `${step} was interrupted` };
  if (outcome === "timed-out") return { kind: "stopped", text: `${step} timed out${limit ? ` after ${limit} s` : ""}` };
  const how = signal
    ? `was killed by ${signal}`
    : exitCode === null
      ? "did not start"
      : `exited with status ${exitCode}`;
  return { kind: "failed", text: `${step} ${how}` };
}
