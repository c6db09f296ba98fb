import { compose } from "../../report/compose.ts";
import { compilePatterns } from "../../report/logs/patterns.ts";
import { reportDocument } from "../../report/render/document.ts";
import { readReport } from "../../report/stored.ts";
import { Delivery } from "./delivery.ts";
import type { Invocation } from "./invocation.ts";
import { chooseLogs } from "./logs.ts";

export async function run(invocation: Invocation): Promise<number> {
  const { settings, masker, signal } = invocation;
  const patterns = compilePatterns(settings);
  const delivery = await Delivery.prepare(invocation);
  const baseline = settings.baseline === undefined ? undefined : readReport(settings.baseline);
  const report = await compose({ logs: chooseLogs(invocation), settings, patterns, masker, baseline, signal });
  const document = reportDocument(report);
  const thread = report.builder ? { name: report.builder, previous: undefined } : undefined;
  await delivery.attempt(() => delivery.post(document, thread));
  await delivery.show(document, report, !settings.quiet || report.cause !== null);
  return delivery.send();
}
