import { type Diagnostic, isUnknown, type Report } from "../model.ts";
import { type Document, layOut } from "./document.ts";
import { fit } from "./size-budget.ts";
import type { Templates } from "./templates.ts";

/** GitHub shows ten annotations of each kind for a step, and refuses a summary over 1 MiB. */
const MAX_ANNOTATIONS = 10;
const MAX_SUMMARY_BYTES = 500_000;

export function jobSummary(document: Document, templates: Templates): string {
  const fits = (text: string): boolean => Buffer.byteLength(text) <= MAX_SUMMARY_BYTES;
  return fit((budget) => layOut(document, "markdown", templates, budget), fits).text;
}

/** Workflow commands for the first errors and warnings, new warnings first. Paths are made relative by `locate`. */
export function annotations(report: Report, locate: (file: string) => string): string {
  const first = (kind: Diagnostic["severity"]): Diagnostic[] =>
    report.diagnostics
      .filter(({ severity }) => severity === kind)
      .sort((a, b) => Number(b.isNew) - Number(a.isNew))
      .slice(0, MAX_ANNOTATIONS);
  const doubt = isUnknown(report) ? "::warning::The logs do not show whether the build succeeded.\n" : "";
  return (
    doubt +
    [...first("error"), ...first("warning")]
      .map(({ severity, file, line, column, code, message }) => {
        const properties = Object.entries({ file: file && locate(file), line, col: column, title: code })
          .filter(([, value]) => value)
          .map(([name, value]) => `${name}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
        return `::${`${severity} ${properties.join(",")}`.trim()}::${message.replace(/[%\r\n]/g, encodeURIComponent)}\n`;
      })
      .join("")
  );
}

/** The runner obeys what looks like a command in a step's output, and a report quotes text from anywhere. */
export function withCommandsStopped(text: string, token: string): string {
  return /^\s*::|##\[/m.test(text) ? `::stop-commands::${token}\n${text}::${token}::\n` : text;
}
