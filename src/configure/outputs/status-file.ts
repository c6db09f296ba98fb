// `config.status` is a stored format: a script that an earlier release wrote must open here. A change to
// `Configuration` that an older reader cannot pass over takes a new version, and a migration like `fromVersion1`.
import { join } from "node:path";
import template from "../../../templates/configure/config.status.hbs";
import { UserError } from "../../support/errors.ts";
import { type FileToWrite, readBytes } from "../../support/files.ts";
import { singleQuote } from "../../support/shell.ts";
import { renderTemplate } from "../../support/templates.ts";
import type { Configuration } from "./configuration.ts";
import { parseOutput } from "./names.ts";

const FORMAT_VERSION = 2;

/** How to start this tool again. */
export interface Launcher {
  node: string;
  script: string;
}

/** `config.status`: a shell script that calls back, with the configuration as JSON in its last comment. */
export function statusFile(configuration: Configuration, { node, script }: Launcher): FileToWrite {
  const stored = JSON.stringify({ formatVersion: FORMAT_VERSION, ...configuration });
  const content = renderTemplate(template, { node: singleQuote(node), script: singleQuote(script), stored });
  return { path: "config.status", content, mode: 0o777 };
}

export function readStatusFile(path: string): Configuration {
  const line = /^# configuration: ([^\n]*)/m.exec(readBytes(path).toString())?.[1];
  let stored: (Configuration & { formatVersion: unknown }) | undefined;
  try {
    stored = JSON.parse(line ?? "");
    if (stored?.formatVersion === 1) stored = { ...fromVersion1(stored), formatVersion: FORMAT_VERSION };
  } catch {
    // Reported below.
  }
  if (typeof stored?.formatVersion === "number" && stored.formatVersion > FORMAT_VERSION) {
    throw new UserError(`it has format ${stored.formatVersion}, from a later xe-configure`, {
      place: path,
      next: "Upgrade, or configure again.",
    });
  }
  const isWhole =
    stored?.formatVersion === FORMAT_VERSION &&
    [
      stored.identity,
      stored.arguments,
      stored.srcdir,
      stored.sources,
      stored.outputs,
      stored.links,
      stored.steps,
      stored.generated,
      stored.spared,
      stored.fileVariables,
      stored.options,
      stored.host,
      stored.variables,
      stored.macros,
    ].every(Boolean);
  if (!stored || !isWhole)
    throw new UserError("it is damaged", {
      place: path,
      next: "Configure again; config.log has the last command line.",
    });
  return stored;
}

/** Version 1 had no outputs but files, each stored as `name:precursor`. */
function fromVersion1(old: Omit<Configuration, "outputs"> & { outputs: readonly unknown[] }): Configuration {
  return {
    ...old,
    sources: [join(old.srcdir, "configure.ts")],
    outputs: old.outputs.map((spec) => parseOutput(String(spec))),
    links: [],
    steps: [],
    init: "",
    generated: { partials: {}, fallbacks: {}, files: {} },
    spared: [],
    fileVariables: {},
  };
}

/** What the last run in this directory stored, if it was one of ours. */
export function previousConfiguration(): Configuration | undefined {
  try {
    return readStatusFile("config.status");
  } catch {
    return undefined;
  }
}
