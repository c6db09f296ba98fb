import { FORMATS, type ReportSettings } from "../../report/settings.ts";

export type Kind =
  | { type: "text" | "list" | "switch" }
  | { type: "choice"; values: readonly string[] }
  | { type: "number"; least: number; most?: number; isWhole: boolean };

const text: Kind = { type: "text" };
const list: Kind = { type: "list" };
const onOff: Kind = { type: "switch" };
const positive: Kind = { type: "number", least: Number.MIN_VALUE, isWhole: false };

/** The settings that are also flags and environment variables. */
export const OPTIONS: Record<Exclude<keyof ReportSettings, "steps" | "logs">, Kind> = {
  to: list,
  from: text,
  smtp: text,
  mailTimeout: { ...positive, most: 86_400 },
  status: text,
  subject: text,
  note: text,
  installation: text,
  allRuns: onOff,
  versionFile: text,
  keep: list,
  delete: list,
  syntax: { type: "choice", values: ["js", "emacs"] },
  caseSensitive: onOff,
  context: { type: "number", least: 0, most: 40, isWhole: true },
  format: { type: "choice", values: FORMATS },
  templates: text,
  baseline: text,
  stateDir: text,
  builder: text,
  publish: text,
  quiet: onOff,
  mailOn: { type: "choice", values: ["always", "failure", "change"] },
  history: { type: "number", least: 1, isWhole: true },
  maxNewWarnings: { type: "number", least: 0, isWhole: true },
  builders: list,
  silentAfter: positive,
};

export const STEP_KEYS: Record<string, Kind> = { name: text, run: text, timeout: positive, continueOnFailure: onOff };

export function flagOf(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function variableOf(key: string): string {
  return key === "smtp" ? "XE_SMTP_URL" : `XE_BUILD_REPORT_${flagOf(key).replaceAll("-", "_").toUpperCase()}`;
}

/** A flag's or a variable's text as the value that a settings file would have. */
export function fromText(kind: Kind, value: unknown): unknown {
  if (typeof value !== "string") return value;
  if (kind.type === "number") return value.trim() === "" ? value : Number(value);
  if (kind.type !== "switch") return value;
  return /^(?:1|true|yes)$/i.test(value) || (/^(?:0|false|no)$/i.test(value) ? false : value);
}

/** What a value should have been, or undefined if it is right. */
export function expectation(kind: Kind, value: unknown): string | undefined {
  switch (kind.type) {
    case "text":
      return typeof value === "string" ? undefined : "a string";
    case "list":
      return [value].flat().every((item) => typeof item === "string") ? undefined : "a string or a list of strings";
    case "switch":
      return typeof value === "boolean" ? undefined : "true or false";
    case "choice":
      return kind.values.includes(value as string) ? undefined : `one of ${kind.values.join(", ")}`;
    case "number": {
      const { least, most = Number.MAX_SAFE_INTEGER, isWhole } = kind;
      const fits = typeof value === "number" && value >= least && value <= most;
      if (fits && (!isWhole || Number.isInteger(value))) return undefined;
      return `${isWhole ? `a whole number from ${least}` : "a number above 0"}${kind.most ? ` up to ${most}` : ""}`;
    }
  }
}
