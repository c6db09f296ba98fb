import type { LogSource } from "../../report/logs/source.ts";
import type { MailOptions } from "../../report/mail/message.ts";
import { hasFailed, isUnknown, type Report } from "../../report/model.ts";
import { reportDocument } from "../../report/render/document.ts";
import type { Delivery } from "./delivery.ts";
import type { Invocation } from "./invocation.ts";

/** A build that is over. */
export interface Build {
  logs: readonly LogSource[];
  /** Reads the logs. A status replaces the verdict. */
  report(status: string | undefined): Promise<Report>;
  isWorthMailing?(report: Report): boolean;
  /** It is printed even with `--quiet`, whatever the report says. */
  hasFailed?: boolean;
}

/** Prints and mails the report on one build, and gives the exit status of doing so. */
export async function presentBuild(invocation: Invocation, prepared: Delivery, build: Build): Promise<number> {
  const { settings } = invocation;
  const found = await build.report(settings.status);
  const { report, delivery, edited, isSent } = invocation.isInteractive
    ? await (await import("./interactive.ts")).review(invocation, prepared, found, build.report)
    : { report: found, delivery: prepared, edited: undefined, isSent: build.isWorthMailing?.(found) ?? true };
  const document = reportDocument(report);
  const options: MailOptions = {
    thread: report.builder ? { name: report.builder, previous: undefined } : undefined,
    attachments: isSent || settings.format === "eml" ? await delivery.attachments(report, build.logs) : [],
    edited,
  };
  const isRepeatable = report.steps.length === 0;
  if (isSent) await delivery.attempt(() => delivery[isRepeatable ? "post" : "postAnyway"](document, options));
  const isAllWell = !build.hasFailed && !hasFailed(report) && !isUnknown(report);
  // Whoever has just read the report in an editor need not see it again.
  const isSeen = invocation.isInteractive && (settings.format ?? "text") === "text";
  await delivery.show(document, report, !isSeen && !(settings.quiet && isAllWell), options);
  return delivery.send(invocation.signal);
}
