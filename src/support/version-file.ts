import { readAssignments } from "./assignments.ts";
import { UserError } from "./errors.ts";

export interface Version {
  /** `21.5-b36` for a beta, `21.4.24` otherwise. */
  version: string;
  codename: string | undefined;
}

/** Reads a `version.sh` in XEmacs's shape. It is parsed and never run. */
export function readVersionFile(path: string): Version {
  const { values } = readAssignments(path);
  const first = [...values.keys()].find((name) => name.endsWith("_major_version"));
  const prefix = first?.slice(0, -"major_version".length) ?? "";
  // XEmacs's own file mixes two prefixes: emacs_major_version, but xemacs_codename.
  const field = (suffix: string): string | undefined =>
    (values.get(prefix + suffix) ?? [...values].find(([name]) => name.endsWith(`_${suffix}`))?.[1]) || undefined;
  const [major, minor, beta] = [field("major_version"), field("minor_version"), field("beta_version")];
  if (!major || !minor) {
    throw new UserError(`no value for NAME_${major ? "minor" : "major"}_version`, {
      place: path,
      next: "Add plain assignments such as chime_major_version=1 and chime_minor_version=0; the file is never run.",
    });
  }
  // A file that has an empty *_is_beta describes a release, and its "beta" number is the patch level.
  const isRelease = [...values].some(([name, value]) => name.endsWith("_is_beta") && value === "");
  const suffix = beta === undefined ? "" : isRelease ? `.${beta}` : `-b${beta}`;
  return { version: `${major}.${minor}${suffix}`, codename: field("codename") };
}
