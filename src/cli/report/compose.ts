import { compose } from "../../report/compose.ts";
import { compilePatterns } from "../../report/logs/patterns.ts";
import type { LogSource } from "../../report/logs/source.ts";
import { readReport } from "../../report/stored.ts";
import { Delivery } from "./delivery.ts";
import type { Invocation } from "./invocation.ts";
import { chooseLogs } from "./logs.ts";
import { presentBuild } from "./present.ts";

export async function run(invocation: Invocation): Promise<number> {
  const { settings, masker, signal } = invocation;
  const patterns = compilePatterns(settings);
  const delivery = await Delivery.prepare(invocation);
  const baseline = settings.baseline === undefined ? undefined : readReport(settings.baseline);
  const present = (logs: LogSource[]): Promise<number> =>
    presentBuild(invocation, delivery, {
      logs,
      report: (status) => compose({ logs, settings: { ...settings, status }, patterns, masker, baseline, signal }),
    });
  const logs = chooseLogs(invocation);
  if (!settings.attach && !invocation.isInteractive) return present(logs);
  const { inTemporaryDirectory, rereadable } = await import("./temporary.ts");
  return inTemporaryDirectory(async (directory) => present(await rereadable(logs, directory, signal)));
}
