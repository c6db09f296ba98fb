import template from "../../../templates/report/fixed/junit.hbs";
import { renderTemplate } from "../../support/templates.ts";
import { type Diagnostic, isUnknown, type Report } from "../model.ts";
import { HELPERS } from "./helpers.ts";
import { placeOf } from "./report-view.ts";

export interface TestCase {
  name: string;
  seconds: number;
  isSkipped: boolean;
  failure: { message: string; details: string[] } | undefined;
  /** JUnit's word for a case that came to no verdict. */
  error: string | undefined;
  output: string[];
}

export const UNKNOWN = "Unknown: the logs show neither a failure nor a finished build";

export function toJunit(subject: string, suite: string, cases: TestCase[]): string {
  const view = {
    subject,
    suite,
    cases,
    tests: cases.length,
    failures: cases.filter(({ failure }) => failure).length,
    errors: cases.filter(({ error }) => error).length,
    skipped: cases.filter(({ isSkipped }) => isSkipped).length,
    seconds: cases.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3),
  };
  return renderTemplate(template, view, { helpers: HELPERS });
}

/** One case for each step, or else for each log, with its warnings as its output. */
export function testCasesOf(report: Report): TestCase[] {
  const { steps, logs, diagnostics, cause } = report;
  const print = (diagnostic: Diagnostic): string[] => [
    [placeOf(diagnostic), diagnostic.severity, diagnostic.message].filter(Boolean).join(": "),
    ...diagnostic.context,
  ];
  const parts = steps.length > 0 ? steps : logs.map(({ name }) => ({ name, outcome: undefined, seconds: 0 }));
  return parts.map(({ name, outcome, seconds }, index) => {
    // The steps that ran come first, and each has a log.
    const log = logs[index]?.name;
    const own = diagnostics.filter((diagnostic) => diagnostic.log === log);
    const errors = own.filter(({ severity }) => severity === "error");
    const isCause = cause !== null && cause.log === log;
    const failed = outcome ? outcome !== "passed" && outcome !== "skipped" : cause !== null && errors.length > 0;
    const message = isCause ? cause.text : (errors[0]?.message ?? String(outcome));
    const details = [...(isCause ? [...cause.before, cause.text] : []), ...errors.flatMap(print)];
    return {
      name,
      seconds,
      isSkipped: outcome === "skipped",
      failure: failed || isCause ? { message, details } : undefined,
      error: isUnknown(report) && !failed && outcome !== "skipped" ? UNKNOWN : undefined,
      output: own.filter(({ severity }) => severity === "warning").flatMap(print),
    };
  });
}
