import template from "../../../templates/configure/config.status.hbs";
import { UserError } from "../../support/errors.ts";
import { type FileToWrite, readBytes } from "../../support/files.ts";
import { singleQuote } from "../../support/shell.ts";
import { renderTemplate } from "../../support/templates.ts";
import type { Configuration } from "./configuration.ts";

const FORMAT_VERSION = 1;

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
      stored.outputs,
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
