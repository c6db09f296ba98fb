import { compose } from "../../report/compose.ts";
import { compilePatterns } from "../../report/logs/patterns.ts";
import { reportDocument } from "../../report/render/document.ts";
import { readReport } from "../../report/stored.ts";
import { Delivery } from "./delivery.ts";
import { chooseLogs } from "./logs.ts";
import type { Session } from "./session.ts";

export async function run(session: Session): Promise<number> {
  const { settings, masker, signal } = session;
  const patterns = compilePatterns(settings);
  const delivery = await Delivery.prepare(session);
  const baseline = settings.baseline === undefined ? undefined : readReport(settings.baseline);
  const report = await compose({ logs: chooseLogs(session), settings, patterns, masker, baseline, signal });
  const document = reportDocument(report);
  const thread = report.builder ? { name: report.builder, previous: undefined } : undefined;
  await delivery.attempt(() => delivery.post(document, thread));
  await delivery.show(document, report, !settings.quiet || report.cause !== null);
  return delivery.send();
}
