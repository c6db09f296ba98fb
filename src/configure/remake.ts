import { availableParallelism } from "node:os";
import { basename, dirname, join } from "node:path";
import { usageError } from "../support/errors.ts";
import { writeFiles } from "../support/files.ts";
import { didYouMean } from "../support/nearest.ts";
import type { Environment } from "./options/environment.ts";
import type { Configuration } from "./outputs/configuration.ts";
import { changedFiles, generateOutputs } from "./outputs/generate.ts";
import { parseOutput } from "./outputs/precursor.ts";
import { toolEnvironment } from "./settings.ts";
import { inWorkspace } from "./workspace.ts";

/** The declared output that a file belongs to. With a colon, it may also be one that was not declared. */
function outputFor(wanted: string, declared: readonly string[]): string {
  const { name, named } = parseOutput(wanted);
  const owners = [
    name,
    name.replace(/\.in$/, ""),
    basename(name) === "GNUmakefile" ? join(dirname(name), "Makefile") : name,
  ];
  const found = owners.map((owner) => declared.find((spec) => parseOutput(spec).name === owner)).find(Boolean);
  if (found !== undefined || named.length > 0) return found ?? wanted;
  const names = declared.map((spec) => parseOutput(spec).name);
  throw usageError(`${wanted} is not an output`, `${didYouMean(name, names)}The outputs are: ${names.join(", ")}.`);
}

/** Makes outputs again from a stored configuration, with no checks: those wanted, or all. */
export function remakeOutputs(
  stored: Configuration,
  wanted: readonly string[] | undefined,
  environment: Environment,
  signal: AbortSignal,
): Promise<{ path: string; changed: boolean }[]> {
  const outputs = [...new Set(wanted?.map((name) => outputFor(name, stored.outputs)) ?? stored.outputs)];
  const settings = {
    jobs: availableParallelism(),
    timeLimit: undefined,
    environment: toolEnvironment(environment),
    signal,
  };
  return inWorkspace(
    settings,
    async ({ runner, scratch }) => {
      const generated = await generateOutputs({ ...stored, outputs }, runner, scratch);
      const changed = changedFiles(generated);
      writeFiles(changed);
      return generated.map((file) => ({ path: file.path, changed: changed.includes(file) }));
    },
    { waitSeconds: 120 },
  );
}
