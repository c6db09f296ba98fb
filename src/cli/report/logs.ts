import { statSync } from "node:fs";
import { addAbortSignal } from "node:stream";
import type { LogSource } from "../../report/logs/source.ts";
import { fileError, UserError } from "../../support/errors.ts";
import { isFile } from "../../support/files.ts";
import { didYouMean } from "../../support/nearest.ts";
import { NAMED_COMMANDS } from "./commands.ts";
import type { Invocation } from "./invocation.ts";

const DEFAULT_LOGS = [
  "beta.err",
  "xemacs-make-all.err",
  "xemacs-make-check-temacs.err",
  "xemacs-make-check.err",
  "xemacs-make-install.err",
];

/** The logs to read. All are looked for first, so that a missing one stops the command before any output. */
export function chooseLogs({ operands, settings, signal }: Invocation): LogSource[] {
  const named = operands.length > 0 ? operands : [settings.logs ?? []].flat();
  const names = named.length > 0 ? [...new Set(named)] : DEFAULT_LOGS.filter(isFile);
  if (names.length === 0) {
    throw new UserError(`no log is named, and none of ${DEFAULT_LOGS.join(", ")} is here`, {
      next: "Run the build with `xe-build-report run -- make`. Or name its log, or - for the standard input.",
    });
  }
  return names.map((name) => {
    if (name === "-") return { name: "stdin", from: addAbortSignal(signal, process.stdin) };
    try {
      statSync(name);
    } catch (error) {
      const problem = fileError(error, "read", name);
      if (problem instanceof UserError)
        problem.details.next = didYouMean(name, NAMED_COMMANDS) + (problem.details.next ?? "");
      throw problem;
    }
    return { name, from: name };
  });
}
