import type { Report } from "../model.ts";
import type { Format } from "../settings.ts";
import { toJson } from "../stored.ts";
import { testCasesOf, toJunit } from "./junit.ts";
import { reportView } from "./report-view.ts";
import { toSarif } from "./sarif.ts";
import { SizeBudget } from "./size-budget.ts";
import type { Templates } from "./templates.ts";

export type Layout = "text" | "html" | "markdown";

/** A report or a digest, as far as printing and mailing care. */
export interface Document {
  kind: "report" | "digest";
  subject: string;
  view(budget: SizeBudget): object;
  json: object;
  junit(): string;
  sarif?: () => object;
}

export function reportDocument(report: Report): Document {
  return {
    kind: "report",
    subject: report.subject,
    view: (budget) => reportView(report, budget),
    json: report,
    junit: () => toJunit(report.subject, report.builder ?? "build", testCasesOf(report)),
    sarif: () => toSarif(report),
  };
}

export function layOut(document: Document, layout: Layout, templates: Templates, budget: SizeBudget): string {
  return templates(`${document.kind}.${layout}`, document.view(budget));
}

export function render(document: Document, format: Exclude<Format, "eml">, templates: Templates): string | Buffer {
  if (format === "json") return toJson(document.json);
  if (format === "junit") return document.junit();
  return format === "sarif" ? toJson(document.sarif?.() ?? {}) : layOut(document, format, templates, new SizeBudget());
}
