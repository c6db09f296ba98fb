import { type Cause, type Diagnostic, type History, hasFailed, type LogSummary, type Report } from "../model.ts";
import type { Room } from "./room.ts";

const BAR_HEIGHT = 28;
const CELL_WIDTH = 28;

/** What the report's templates see: the JSON report, with its lists made ready to print. */
export function reportView(report: Report, room: Room) {
  const { diagnostics, cause, logs, steps } = report;
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const warnings = diagnostics.filter(({ severity }) => severity === "warning");
  const show = (diagnostic: Diagnostic) => ({
    ...diagnostic,
    place: room.line(placeOf(diagnostic)),
    message: room.line(diagnostic.message),
    context: diagnostic.context.map((line) => room.line(line)),
    isRepeated: diagnostic.occurrences > 1,
  });
  const isCause = ({ log, logLine }: Diagnostic): boolean => log === cause?.log && logLine === cause.logLine;
  const listed = (items: Diagnostic[], weight: number) => room.list(items, weight, show);
  const view = {
    ...report,
    subject: room.text(report.subject),
    failed: hasFailed(report),
    cause: cause && causeView(cause, room),
    note: report.note && room.text(report.note),
    isCompared: report.counts.new !== null,
    failedStep: steps.find(({ outcome }) => outcome !== "passed") ?? null,
    stepWidth: Math.max(0, ...steps.map(({ name }) => name.length)),
    newWarnings: listed(
      warnings.filter(({ isNew }) => isNew),
      4,
    ),
    oldWarnings: listed(
      warnings.filter(({ isNew }) => !isNew),
      12,
    ),
    fixedWarnings: listed(report.fixed, 12),
    otherErrors: listed(
      errors.filter((error) => !isCause(error)),
      8,
    ),
    history: report.history && historyView(report.history, room),
    installation: report.installation.length > 0 ? room.text(report.installation.join("\n\n")) : null,
    patterns: {
      keep: room.text(report.patterns.keep.join("\n")),
      delete: room.text(report.patterns.delete.join("\n")),
    },
    logs: room.list(logs, 2, (log) => logView(log, errors, room, logs.length)).shown,
  };
  return { ...view, isCut: room.isCut };
}

export function placeOf({ file, line, column }: Pick<Diagnostic, "file" | "line"> & Partial<Diagnostic>): string {
  return file === null ? "" : [file, line, line && column].filter(Boolean).join(":");
}

export function causeView(cause: Cause, room: Room) {
  const cut = (lines: string[]): string[] => lines.map((line) => room.line(line));
  return {
    ...cause,
    place: room.line(placeOf(cause)),
    text: room.text(cause.text),
    message: room.text(cause.message),
    context: cut(cause.context),
    before: cut(cause.before),
  };
}

function historyView(history: History, room: Room) {
  const most = Math.max(1, ...history.nights.map(({ warnings }) => warnings));
  const commits = room.list(history.commits, 4, (commit) => ({ ...commit, subject: room.line(commit.subject) }));
  return {
    ...history,
    commits: { ...commits, total: commits.total + history.moreCommits, more: commits.more + history.moreCommits },
    configuration: room.list(history.configuration, 4, ({ setting, before, now }) => ({
      setting: room.line(setting),
      before: before && room.line(before),
      now: now && room.line(now),
      kind: before === null ? "added" : now === null ? "removed" : "changed",
    })),
    nights: history.nights.map((night) => ({ ...night, height: 1 + Math.round((night.warnings / most) * BAR_HEIGHT) })),
    stripWidth: history.nights.length * CELL_WIDTH,
    firstNight: history.nights.length > 1 ? history.nights[0] : null,
    lastNight: history.nights.at(-1) ?? null,
  };
}

function logView(log: LogSummary, errors: Diagnostic[], room: Room, logCount: number) {
  const errorLines = new Set(errors.filter((error) => error.log === log.name).map(({ logLine }) => logLine));
  const all = log.excerpt.flatMap(({ firstLine, kind, lines }) =>
    lines.map((text, index) => ({ number: firstLine + index, isKept: kind === "kept", text })),
  );
  // Where not all fit, show the part that leads up to the first error and goes on from it.
  const size = room.count(logCount);
  const firstError = all.findIndex(({ number }) => errorLines.has(number));
  const skipped = Math.max(0, Math.min(firstError - Math.floor(size / 2), all.length - size));
  const { shown } = room.list(all.slice(skipped), logCount, (line) => line);
  room.isCut ||= skipped > 0;
  const width = String(shown.at(-1)?.number ?? "").length;
  const excerpt = shown.map(({ number, isKept, text }, index) => {
    const previous = shown[index - 1];
    return {
      number,
      label: `${String(number).padStart(width)}${isKept ? ":" : "-"}`,
      text: room.line(text),
      isKept,
      isError: errorLines.has(number),
      // Kept lines are expected to skip; a window is not.
      startsWindow: previous !== undefined && previous.number < number - 1 && !(isKept && previous.isKept),
    };
  });
  return {
    ...log,
    excerpt,
    printed: excerpt.flatMap(({ label, text, startsWindow }) => [...(startsWindow ? ["--"] : []), `${label} ${text}`]),
    omitted: log.omitted + all.length - shown.length,
  };
}
