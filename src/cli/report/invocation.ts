import type { Masker } from "../../report/logs/secrets.ts";
import type { ReportSettings } from "../../report/settings.ts";

/** What each command is given. */
export interface Invocation {
  operands: string[];
  settings: ReportSettings;
  isInteractive: boolean;
  stateDirectory: string;
  masker: Masker;
  signal: AbortSignal;
}

export const EXIT = { done: 0, failed: 1, refused: 69, waiting: 75 };

/** Whether the text was taken. It is not once the reader has closed the pipe. */
export function print(text: string | Buffer): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
}

export function tell({ masker }: Pick<Invocation, "masker">, text: string): void {
  process.stderr.write(`xe-build-report: ${masker.mask(text)}\n`);
}
