import type { Line } from "../parser.ts";
import { type Reason, WEIGHT } from "./reason.ts";
import { weighWords } from "./words.ts";

const MISSING = new RegExp(
  [
    // apt, dpkg, rpm, dnf, zypper, pacman and apk.
    String.raw`(?:Pre-?)?Depends: \S.* (?:but|which is a virtual)|Unmet build dependencies: |^\s*unsat-dependency: `,
    String.raw`^\s+\S.* is needed by \S+$|No match for argument: |nothing provides |No provider of |target not found: |\(no such package\)`,
    // pkg-config, pip, RubyGems, cargo, Go, Maven, R and cabal.
    "^No package '.*' found|^Package .*(?:was not found in the pkg-config|required by .* not found)|^(?:Package dependency requirement|Requested) '",
    "Could not find a version that satisfies|No module named |Could not find (?:gem )?'.*' (?:\\(|in )|no matching package named|failed to select a version",
    "cannot find (?:package|module providing)|no required module provides|Could not resolve dependencies|there is no package called",
    "dependenc(?:y|ies) .* not available for|Encountered missing (?:or private )?dependencies",
  ].join("|"),
);

/** A package manager names what it cannot get. */
export function missingPackage({ text }: Line): Reason | undefined {
  return MISSING.test(text) ? { weight: WEIGHT.known - 5, tool: "packaging", message: text } : undefined;
}

/** debhelper speaks only of trouble, and before version 13 it did not say whether that was an error or a warning. */
export function debhelper({ text }: Line): Reason | undefined {
  if (!/^dh(?:_\w+)?: /.test(text) || /^\S+ warning: |deprecated|[Cc]ompatibility levels before/.test(text))
    return undefined;
  const words = weighWords(text);
  return words < WEIGHT.plain || words > WEIGHT.unable
    ? undefined
    : { weight: WEIGHT.unable, tool: "output", message: text };
}
