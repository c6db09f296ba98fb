import type { Diagnostic, Report } from "../model.ts";

/** The diagnostics as a SARIF 2.1.0 log. */
export function toSarif(report: Report): object {
  const ruleOf = ({ code, tool, severity }: Diagnostic): string => code ?? `${tool}-${severity}`;
  const rules = [...new Set(report.diagnostics.map(ruleOf))];
  const isCompared = report.counts.new !== null;
  const results = report.diagnostics.map((diagnostic) => ({
    ruleId: ruleOf(diagnostic),
    level: diagnostic.severity,
    // A single brace would start a placeholder (3.11.5).
    message: { text: (diagnostic.message || diagnostic.severity).replace(/[{}]/g, "$&$&") },
    locations: [{ physicalLocation: locationOf(diagnostic) }],
    occurrenceCount: diagnostic.occurrences,
    baselineState:
      isCompared && diagnostic.severity === "warning" ? (diagnostic.isNew ? "new" : "unchanged") : undefined,
  }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "xe-build-report", rules: rules.map((id) => ({ id })) } },
        // This is about the tool's own run (3.20.14): viewers drop the results of one that failed.
        invocations: [{ executionSuccessful: true }],
        properties: { buildStatus: report.status },
        results,
      },
    ],
  };
}

/** A diagnostic that names no file is placed in its log, since viewers drop a result that has no place. */
function locationOf({ file, line, column, log, logLine }: Diagnostic): object {
  const [startLine, startColumn] = file === null ? [logLine, null] : [line, column];
  return {
    artifactLocation: { uri: uriOf(file ?? log) },
    region: startLine ? { startLine, startColumn: startColumn || undefined } : undefined,
  };
}

function uriOf(path: string): string {
  const [, drive = "", rest = ""] = /^([A-Za-z]:(?=[\\/]))?(.*)$/s.exec(path) ?? [];
  const encoded = Buffer.from(rest).toString().split(/[\\/]/).map(encodeURIComponent).join("/");
  return drive ? `file:///${drive}${encoded}` : encoded.startsWith("/") ? `file://${encoded}` : encoded;
}
