import { isFile } from "../support/files.ts";
import { encodingNotice } from "../support/text.ts";
import { analyse, type LogToRead } from "./diagnostics/analyse.ts";
import { compare } from "./diagnostics/compare.ts";
import { describeBuild, readRuns } from "./installation.ts";
import { oneLine, shorten } from "./logs/lines.ts";
import type { FilterPatterns } from "./logs/patterns.ts";
import type { Masker } from "./logs/secrets.ts";
import { REPORT_VERSION, type Report } from "./model.ts";
import type { ReportSettings } from "./settings.ts";

export interface Composition {
  logs: readonly LogToRead[];
  settings: ReportSettings;
  patterns: FilterPatterns;
  masker: Masker;
  baseline?: Report | undefined;
  signal?: AbortSignal | undefined;
}

const DEFAULT_CONTEXT = 2;
const MAX_INSTALLATION = 1_000_000;

/** Reads the logs and all that goes with them into one report, with its secrets masked. */
export async function compose({ logs, settings, patterns, masker, baseline, signal }: Composition): Promise<Report> {
  const installation = settings.installation ?? (isFile("Installation") ? "Installation" : undefined);
  const runs = installation === undefined ? [] : readRuns(installation);
  const build = describeBuild(runs.at(-1), settings.versionFile);
  const given = oneLine(settings.status ?? "")
    .replace(/^success$/i, "Success")
    .replace(/^failure$/i, "Failure")
    .replace(/^unknown$/i, "Unknown");
  const failure = given === "Failure" ? "the build failed with no message that names a cause" : undefined;
  const context = settings.context ?? DEFAULT_CONTEXT;
  const analysis = await analyse(logs, { patterns, masker, context, failure, signal });

  const cause = given === "Success" ? null : (analysis.cause ?? null);
  const status = given || (cause ? "Failure" : analysis.isInconclusive ? "Unknown" : "Success");
  const { diagnostics, counts } = analysis;
  const unlisted = counts.error + counts.warning - diagnostics.length;
  const isCut = diagnostics.filter(({ severity }) => severity === "warning").length < counts.warning;
  const summaries = analysis.logs.map((log) => (given === "Success" ? { ...log, complete: true } : log));
  const texts = masker.maskAll({
    status,
    subject: oneLine(settings.subject || `[${status}] ${build}`),
    builder: settings.builder ?? null,
    note: settings.note?.replace(/\r\n?/g, "\n").trim() || null,
    installation: lastWithin(settings.allRuns ? runs : runs.slice(-1), MAX_INSTALLATION),
    patterns: { keep: patterns.keep.map(({ text }) => text), delete: patterns.delete.map(({ text }) => text) },
  });
  const report: Report = {
    formatVersion: REPORT_VERSION,
    status: texts.status,
    subject: texts.subject,
    counts: { errors: counts.error, warnings: counts.warning, new: null, fixed: null },
    cause,
    date: new Date().toISOString(),
    builder: texts.builder,
    note: texts.note,
    notices: [
      ...(unlisted > 0 ? [`${unlisted} more diagnostics are counted but not listed.`] : []),
      ...analysis.notices,
      ...[installation, settings.versionFile].flatMap((path) => (path && encodingNotice(path)) || []),
    ],
    steps: [],
    history: null,
    diagnostics,
    fixed: [],
    unreached: [],
    coverage: isCut ? "cut" : status !== "Unknown" && summaries.every(({ complete }) => complete) ? "whole" : "partial",
    directories: analysis.directories,
    installation: texts.installation,
    patterns: texts.patterns,
    logs: summaries,
  };
  return baseline ? against(report, baseline, masker) : report;
}

function against(report: Report, baseline: Report, masker: Masker): Report {
  const { fresh, fixed, unreached, coverage } = compare(report, baseline);
  for (const warning of fresh) warning.isNew = true;
  const isCut = baseline.coverage === "cut" || report.coverage === "cut";
  return {
    ...report,
    counts: { ...report.counts, new: fresh.size, fixed: fixed.length },
    notices: isCut
      ? [...report.notices, "There are too many warnings to tell all new and fixed ones."]
      : report.notices,
    fixed: fixed.map((warning) => masker.maskAll(warning)),
    unreached: unreached.map((warning) => masker.maskAll(warning)),
    coverage,
  };
}

function lastWithin(runs: string[], characters: number): string[] {
  let room = characters;
  const first = runs.findLastIndex((run) => {
    room -= run.length;
    return room < 0;
  });
  if (first < 0) return runs;
  return first === runs.length - 1 ? [shorten(runs[first] as string, characters)] : ["[...]", ...runs.slice(first + 1)];
}
