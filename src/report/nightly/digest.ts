import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { fileError, UserError } from "../../support/errors.ts";
import { isDirectory, isFile, statOf } from "../../support/files.ts";
import { causeKey } from "../diagnostics/identity.ts";
import { DIGEST_VERSION, type Digest } from "../digest-model.ts";
import { groupBy } from "../group-by.ts";
import { oneLine } from "../logs/lines.ts";
import { type Cause, hasFailed, isUnknown } from "../model.ts";
import type { ReportSettings } from "../settings.ts";
import { readReport } from "../stored.ts";

type Builder = Digest["builders"][number];

const DEFAULT_SILENT_HOURS = 36;
const STATES: Builder["state"][] = ["failed", "silent", "unknown", "passed"];
/** So that a whole state directory can be given. */
const NOT_REPORTS = ["outbox", "undelivered", "node_modules"];

/** Sums up the newest report of each builder. Only that much of a report is held, however many there are. */
export async function makeDigest(paths: string[], settings: ReportSettings, signal: AbortSignal): Promise<Digest> {
  const skipped: Digest["skipped"] = [];
  const files = [...new Set(paths.flatMap((path) => reportsIn(path, skipped)))];
  const expected = [settings.builders ?? []].flat();
  if (files.length === 0 && expected.length === 0) {
    throw new UserError(`there is no JSON report in ${paths.join(", ")}`, {
      next: "Have each builder run with --publish DIR, or save its --format json output there.",
    });
  }
  const now = new Date();
  const silentBefore = now.getTime() - (settings.silentAfter ?? DEFAULT_SILENT_HOURS) * 3_600_000;
  const nameOf = namesFor(files);
  const newest = new Map<string, Builder & { cause: Cause | null; time: number }>();
  for (const file of files) {
    await nextTurn(undefined, { signal });
    try {
      const report = readReport(file);
      const name = oneLine(report.builder ?? nameOf(file));
      const time = report.date ? Date.parse(report.date) : (statOf(file)?.mtimeMs ?? 0);
      if (time < (newest.get(name)?.time ?? time)) continue;
      const verdict = hasFailed(report) ? "failed" : isUnknown(report) ? "unknown" : "passed";
      const state = time < silentBefore ? "silent" : verdict;
      const brokenSince = state === "failed" ? (report.history?.brokenSince ?? null) : null;
      const { counts, cause } = report;
      const date = new Date(time).toISOString();
      newest.set(name, { name, state, status: oneLine(report.status), date, brokenSince, counts, cause, time });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      skipped.push({ file, reason: error.message });
    }
  }

  const heard = [...newest.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  const builders = [
    ...heard.map(({ cause: _cause, time: _time, ...builder }) => builder),
    ...expected.filter((name) => !newest.has(name)).map(neverHeard),
  ].sort((a, b) => STATES.indexOf(a.state) - STATES.indexOf(b.state));
  const [failed = 0, silent = 0, unknown = 0, passed = 0] = STATES.map(
    (state) => builders.filter((b) => b.state === state).length,
  );
  const groups = groupBy(
    heard.filter(({ state }) => state === "failed"),
    ({ cause }) => causeKey(cause),
  );
  const isBad = failed + silent > 0 || builders.length === 0;
  const status = oneLine(settings.status || (isBad ? "Failure" : unknown > 0 ? "Unknown" : "Success"));
  const summary = `${passed} of ${builders.length} builders passed${silent ? `, ${silent} silent` : ""}${unknown ? `, ${unknown} unknown` : ""}`;
  return {
    formatVersion: DIGEST_VERSION,
    kind: "digest",
    status,
    subject: oneLine(settings.subject || `[${status}] ${summary}`),
    date: now.toISOString(),
    note: settings.note || null,
    counts: { builders: builders.length, passed, failed, silent, unknown },
    builders,
    failures: [...groups.values()]
      .map((group) => ({ cause: group[0]?.cause ?? null, builders: group.map(({ name }) => name) }))
      .sort((a, b) => b.builders.length - a.builders.length),
    skipped,
  };
}

function neverHeard(name: string): Builder {
  const counts = { errors: null, warnings: null, new: null, fixed: null };
  return { name, state: "silent", status: null, date: null, brokenSince: null, counts };
}

/** Links to directories are not followed, since they may form a loop. */
function reportsIn(path: string, skipped: Digest["skipped"], isNamed = true): string[] {
  try {
    if (isNamed && !statSync(path).isDirectory()) return [path];
    return readdirSync(path, { withFileTypes: true })
      .filter(({ name }) => !NOT_REPORTS.includes(name) && (!name.startsWith(".") || name === ".build-report"))
      .flatMap((entry) => {
        const inner = join(path, entry.name);
        if (entry.isDirectory()) return reportsIn(inner, skipped, false);
        return entry.name.endsWith(".json") && isFile(inner) ? [inner] : [];
      })
      .sort();
  } catch (error) {
    const problem = fileError(error, "read", path);
    if (isNamed || !isDirectory(path) || !(problem instanceof UserError)) throw problem;
    skipped.push({ file: path, reason: problem.message });
    return [];
  }
}

/** A report that names no builder goes by its file, or by its folder where CI artifacts share one file name. */
function namesFor(files: string[]): (file: string) => string {
  const own = (file: string): string => basename(file, ".json");
  const withFolder = (file: string): string => `${basename(dirname(file))}/${own(file)}`;
  const [byOwn, byFolder] = [groupBy(files, own), groupBy(files, withFolder)];
  return (file) => {
    if (byOwn.get(own(file))?.length === 1) return own(file);
    return byFolder.get(withFolder(file))?.length === 1 ? withFolder(file) : file;
  };
}
