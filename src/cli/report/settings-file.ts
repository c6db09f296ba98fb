import type { ReportSettings, ReportStep } from "../../report/settings.ts";
import { errorMessage, UserError } from "../../support/errors.ts";
import { isFile } from "../../support/files.ts";
import { didYouMean, rejectUnknownKeys } from "../../support/nearest.ts";
import { encodingNotice, readText } from "../../support/text.ts";
import { SETTINGS, STEP_KEYS } from "./options.ts";
import { expectation, type Kind } from "./values.ts";

const DEFAULT_FILES = ["build-report.config.ts", "build-report.config.json"];
const MAX_NAME_BYTES = 70;

/** The settings in the named file, else in the first default one that exists, else none. */
export async function readSettingsFile(
  named: string | undefined,
  warn: (text: string) => void,
): Promise<ReportSettings> {
  const path = named ?? DEFAULT_FILES.find(isFile);
  if (path === undefined) return {};
  const notice = encodingNotice(path);
  if (notice) warn(notice);
  const loaded = /\.[cm]?[jt]s$/i.test(path) ? await loadModule(path) : parseJson(path);
  const { steps, $schema: _schema, ...rest } = asRecord(loaded, "the settings", path);
  const kinds = { ...SETTINGS, logs: { type: "list" } satisfies Kind };
  rejectUnknownKeys(rest, [...Object.keys(kinds), "steps"], "the settings", path);
  const settings: ReportSettings = checked(rest, kinds, "", path);
  return steps === undefined ? settings : { ...settings, steps: checkSteps(steps, path) };
}

async function loadModule(path: string): Promise<unknown> {
  const [{ ModuleLoader }, library] = await Promise.all([
    import("../../support/load-module.ts"),
    import("../../index.ts"),
  ]);
  const settings = await new ModuleLoader(library).loadDefault(path);
  if (settings !== undefined) return settings;
  throw new UserError("it has no default export", {
    place: path,
    next: "Write: export default defineReport({ ... });",
  });
}

function parseJson(path: string): unknown {
  const source = readText(path);
  try {
    return JSON.parse(source);
  } catch (error) {
    // V8 gives either a position or a piece of the text, and the text may hold a password.
    const said = errorMessage(error);
    const piece = /, (?:\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON/s.exec(said)?.[1];
    const near = piece === undefined ? source.trimEnd().length : source.indexOf(piece) + Math.min(10, piece.length - 1);
    const line = source.slice(0, Number(/ at position (\d+)/.exec(said)?.[1] ?? near)).split("\n").length;
    throw new UserError(
      `syntax error: ${said.replace(/(?: in JSON| after JSON)? at position.*|, (?:\.\.\.)?".*/s, "")}`,
      {
        place: `${path}:${line}`,
        next: "JSON needs double quotes, and allows no comments and no comma before a closing bracket.",
      },
    );
  }
}

function asRecord(value: unknown, what: string, path: string): Record<string, unknown> {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Record<string, unknown>;
  throw new UserError(`${what} must be an object`, { place: path, next: "Put the keys and values between { and }." });
}

function checked(record: Record<string, unknown>, kinds: Record<string, Kind>, owner: string, path: string): object {
  const entries = Object.entries(record).filter(([, value]) => value !== undefined && value !== null);
  for (const [key, value] of entries) {
    const kind = kinds[key] as Kind;
    const expected = expectation(kind, value);
    if (!expected) continue;
    const hint = kind.type === "choice" ? didYouMean(String(value), kind.values) : "";
    throw new UserError(`"${key}"${owner} must be ${expected}`, { place: path, next: `${hint}Correct its value.` });
  }
  return Object.fromEntries(entries);
}

function checkSteps(steps: unknown, path: string): ReportStep[] {
  const refusal = (cause: string): UserError =>
    new UserError(cause, {
      place: path,
      next: 'Steps look like: [{ "name": "build", "run": "make", "timeout": 3600 }]',
    });
  if (!Array.isArray(steps)) throw refusal('"steps" must be a list');
  const names = new Set<string>();
  return steps.map((item, index) => {
    const what = `step ${index + 1}`;
    const record = asRecord(item, what, path);
    rejectUnknownKeys(record, Object.keys(STEP_KEYS), what, path);
    const step = checked(record, STEP_KEYS, ` of ${what}`, path) as ReportStep;
    if (!step.name || !step.run) throw refusal(`${what} has no "${step.name ? "run" : "name"}"`);
    if (/[\0-\x1f]/.test(step.name) || Buffer.byteLength(step.name) > MAX_NAME_BYTES) {
      throw refusal(`the name of ${what} must be one line of at most ${MAX_NAME_BYTES} bytes`);
    }
    if (step.run.includes("\0")) throw refusal(`the command of ${what} holds a NUL character`);
    // Each names a file, and some file systems ignore case.
    if (names.has(step.name.toLowerCase())) throw refusal(`two steps are named "${step.name}"`);
    names.add(step.name.toLowerCase());
    return step;
  });
}
