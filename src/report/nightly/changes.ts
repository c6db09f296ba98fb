import { causeKey } from "../diagnostics/identity.ts";
import { configurationChanges } from "../installation.ts";
import { type History, hasFailed, isUnknown, type Report } from "../model.ts";
import type { ReportSettings } from "../settings.ts";
import { commitsBetween } from "./git.ts";

const MAX_NIGHTS = 21;
const MAX_CONFIGURATION_CHANGES = 200;

export interface Past {
  /** The run just before this one. */
  latest: Report | undefined;
  /** The last run that was not interrupted. */
  comparable: Report | undefined;
}

export function wasInterrupted({ steps }: Pick<Report, "steps">): boolean {
  return steps.some(({ outcome }) => outcome === "interrupted");
}

/** Each report hands on what the next needs, so "broken since" outlives the runs that are pruned. */
export async function historyOf(report: Report, { latest, comparable }: Past, commit: string | null): Promise<History> {
  const date = report.date ?? new Date().toISOString();
  const failed = hasFailed(report);
  const change = changeOf(report, comparable);
  const wasBroken = comparable !== undefined && hasFailed(comparable);
  const brokenBefore = wasBroken ? (comparable.history?.brokenSince ?? comparable.date) : null;
  const lastGood =
    comparable?.date && !wasBroken
      ? { date: comparable.date, commit: comparable.history?.commit ?? null }
      : (comparable?.history?.lastGood ?? null);
  const [before, now] = [comparable?.installation.at(-1), report.installation.at(-1)];
  const outcome = change === "interrupted" ? change : failed ? "failed" : isUnknown(report) ? "unknown" : "passed";
  // Warnings that a broken build did not reach are still there.
  const unreached = report.unreached.length;
  const warnings = report.counts.warnings + unreached;
  return {
    change,
    brokenSince: brokenBefore ?? (outcome === "failed" ? date : null),
    lastGood,
    commit,
    ...(await commitsBetween(lastGood?.commit, commit)),
    configuration: before && now ? configurationChanges(before, now).slice(0, MAX_CONFIGURATION_CHANGES) : [],
    nights: [...(latest?.history?.nights ?? []).slice(1 - MAX_NIGHTS), { date, outcome, warnings, unreached }],
  };
}

export function changeOf(report: Report, previous: Report | undefined): History["change"] {
  if (wasInterrupted(report)) return "interrupted";
  if (!previous?.date) return "first";
  if (!hasFailed(report)) return hasFailed(previous) ? "fixed" : "none";
  if (!hasFailed(previous)) return "broken";
  return causeKey(report.cause) === causeKey(previous.cause) ? "still-broken" : "other-cause";
}

export function isWorthMailing(
  report: Report,
  mailOn: ReportSettings["mailOn"] = "always",
  change = report.history?.change,
): boolean {
  if (mailOn !== "change") return mailOn === "always" || hasFailed(report) || isUnknown(report);
  return Boolean(report.counts.new) || !["none", "still-broken"].includes(change ?? "");
}

/** Fails a passing run that has too many new warnings, with the first of them as the cause. */
export function applyGate(report: Report, settings: ReportSettings): Report {
  const { maxNewWarnings = Number.POSITIVE_INFINITY } = settings;
  const count = report.counts.new ?? 0;
  const first = report.diagnostics.find(({ isNew }) => isNew);
  if (!first || count <= maxNewWarnings || hasFailed(report)) return report;
  const { log, logLine, file, line } = first;
  const text = `${count} new ${count === 1 ? "warning" : "warnings"}, over the limit of ${maxNewWarnings}`;
  return {
    ...report,
    status: "Failure",
    subject: settings.subject ? report.subject : report.subject.replace(`[${report.status}]`, "[Failure]"),
    cause: { log, logLine, text, file, line, message: text, context: [], before: [] },
  };
}
