// What configuring tells `make dist`.
import { UserError } from "../../support/errors.ts";
import { readBytes } from "../../support/files.ts";
import { filesOf } from "./graph.ts";
import type { Plan } from "./plan.ts";
import { WORK_DIR } from "./spelling.ts";

export const MANIFEST = `${WORK_DIR}/dist.json`;
const FORMAT_VERSION = 1;

export interface Manifest {
  /** The tarball's name, less `.tar.gz`. */
  name: string;
  srcdir: string;
  /** The files that this configuration reads, from the source directory. */
  needed: string[];
  /** The files that it makes, from the build directory. */
  made: string[];
}

export function manifestOf(
  plan: Plan,
  about: { name: string; srcdir: string; inputs: readonly string[]; written: readonly string[] },
): string {
  const sources = filesOf(plan.graph).filter(({ isBuilt }) => !isBuilt);
  const manifest: Manifest = {
    name: about.name,
    srcdir: about.srcdir,
    needed: [...new Set([...about.inputs, ...sources.map(({ name }) => name)])],
    made: [...about.written, ...plan.products.keys()],
  };
  return `${JSON.stringify({ formatVersion: FORMAT_VERSION, ...manifest })}\n`;
}

export function readManifest(): Manifest {
  const text = readBytes(MANIFEST).toString();
  try {
    const stored = JSON.parse(text);
    const { formatVersion, name, srcdir, needed, made } = stored;
    const isWhole = [name, srcdir, ...needed, ...made].every((text) => typeof text === "string");
    if (formatVersion === FORMAT_VERSION && isWhole) return stored;
  } catch {
    // Reported below.
  }
  throw new UserError("it is damaged, or from a later xe-configure", {
    place: MANIFEST,
    next: "Run ./config.status --recheck.",
  });
}
