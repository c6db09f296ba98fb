import { join } from "node:path";
import { atPlace, UserError } from "../support/errors.ts";
import { isFile } from "../support/files.ts";
import type { ModuleLoader } from "../support/load-module.ts";
import { rejectUnknownKeys } from "../support/nearest.ts";
import { readVersionFile } from "../support/version-file.ts";
import type { Options } from "./options/declare.ts";
import { validateOptions } from "./options/validate.ts";
import type { Identity, Output } from "./outputs/configuration.ts";
import { parseOutput } from "./outputs/precursor.ts";
import type { Project } from "./project.ts";

export interface LoadedProject {
  identity: Identity;
  srcdir: string;
  /** The version of Autoconf whose scripts the project behaves as, if any. */
  autoconf: string | undefined;
  options: Options;
  variables: Readonly<Record<string, string>>;
  outputs: readonly Output[];
  /** The files that describe the project: `configure.ts`, those that it has imported, and the version's. */
  sources(): string[];
  configure: NonNullable<Project["configure"]>;
  loader: ModuleLoader;
}

const KEYS = [
  "name",
  "version",
  "tarname",
  "bugReport",
  "url",
  "autoconf",
  "options",
  "variables",
  "outputs",
  "configure",
];

/** The directory that holds `configure.ts`: the one given, else this one, else its parent. */
export function findSourceDirectory(given: string | undefined): string | undefined {
  const candidates = given === undefined ? [".", ".."] : [given.replace(/(?<=.)\/+$/, "")];
  return candidates.find((directory) => isFile(join(directory, "configure.ts")));
}

export async function loadProject(given: string | undefined, loader: ModuleLoader): Promise<LoadedProject> {
  const srcdir = findSourceDirectory(given);
  if (srcdir === undefined) {
    throw new UserError(`there is no configure.ts in ${given ?? "this directory or its parent"}`, {
      next: 'Name the source directory with --srcdir, or start a project with "xe-configure init" or "xe-configure import".',
    });
  }
  const file = join(srcdir, "configure.ts");
  const project = (await loader.loadDefault(file)) as Project;
  atPlace(file, () => validateProject(project));
  const [bugReport, url] = [project.bugReport ?? "", project.url ?? ""];
  const { name, version, options = {}, outputs = [] } = project;
  const tarname = project.tarname ?? name.replace(/^GNU /, "").toLowerCase().replace(/\W/g, "-");
  const release =
    typeof version === "string" ? { version, codename: undefined } : readVersionFile(join(srcdir, version.file));
  const identity = { name, tarname, bugReport, url, version: release.version, codename: release.codename ?? "" };
  const { autoconf } = project;
  return {
    identity,
    srcdir,
    autoconf,
    options,
    variables: project.variables ?? {},
    outputs: outputs.map((spec) => parseOutput(spec, autoconf !== undefined)),
    sources: () => [...loader.files, ...(typeof version === "string" ? [] : [join(srcdir, version.file)])],
    configure: (c) => project.configure?.(c),
    loader,
  };
}

function validateProject(project: Project): void {
  const need = (holds: boolean, cause: string, next: string): void => {
    if (!holds) throw new UserError(cause, { next });
  };
  need(
    typeof project === "object" && project !== null,
    "it exports no project",
    "End it with: export default defineProject({ ... });",
  );
  rejectUnknownKeys(project, KEYS, "defineProject");
  const { name, version, options = {}, outputs = [], configure } = project;
  // Autoconf lets a project go without one.
  need(
    typeof name === "string" && (name !== "" || project.autoconf !== undefined),
    "the project has no name",
    'Add name: "example".',
  );
  if (typeof version === "object" && version !== null) rejectUnknownKeys(version, ["file"], "version");
  need(
    typeof version === "string" || typeof version?.file === "string",
    "the project has no version",
    'Add version: "1.0", or { file: "version.sh" }.',
  );
  for (const key of ["tarname", "bugReport", "url"] as const)
    need(typeof (project[key] ?? "") === "string", `${key} is not text`, "Put it in quotes.");
  need(
    project.autoconf === undefined || (typeof project.autoconf === "string" && /^2\.\d+/.test(project.autoconf)),
    "autoconf is not a version of Autoconf",
    'Write autoconf: "2.71", or leave it out.',
  );
  need(
    Array.isArray(outputs) && outputs.every((output) => typeof output === "string"),
    "outputs is not a list of names",
    'Write outputs: ["config.h", "Makefile"].',
  );
  need(
    configure === undefined || typeof configure === "function",
    "configure is not a function",
    "Write async configure(c) { ... }.",
  );
  need(
    typeof options === "object" && options !== null && !Array.isArray(options),
    "options is not an object",
    "Write options: { name: flag({ ... }) }.",
  );
  need(
    Object.entries(project.variables ?? {}).every(
      ([key, help]) => /^[A-Za-z_]\w*$/.test(key) && typeof help === "string",
    ),
    "variables is not a table of names and their help",
    'Write variables: { PERL: "The Perl interpreter." }.',
  );
  const names = outputs.map((output) => parseOutput(output, project.autoconf !== undefined).name).sort();
  const repeated = names.find((each, index) => each === names[index + 1]);
  need(repeated === undefined, `the output ${repeated} is named twice`, "Name it once.");
  validateOptions(options);
}
