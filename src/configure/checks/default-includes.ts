// The headers that come before those of a check. They differ between versions of Autoconf.
import { DEFAULT_INCLUDES, includeText } from "./c-text.ts";
import type { Session } from "./session.ts";

/** Before 2.70, stdio.h is taken for granted, and memory.h is looked for but not included. */
const BEFORE_2_70 = "sys/types.h sys/stat.h stdlib.h string.h memory.h strings.h inttypes.h stdint.h unistd.h".split(
  " ",
);

export function isOldAutoconf(version: string | undefined): boolean {
  return version !== undefined && Number(/^2\.(\d+)/.exec(version)?.[1]) < 70;
}

/** Those that are looked for, in order. */
export function standardHeaders(autoconf: string | undefined): readonly string[] {
  return isOldAutoconf(autoconf) ? BEFORE_2_70 : DEFAULT_INCLUDES;
}

export function headerMacro(name: string): string {
  return `HAVE_${name.replace(/\W/g, "_").toUpperCase()}`;
}

/** The C text that includes these, which are some of `standardHeaders`. */
export function includesText(autoconf: string | undefined, found: readonly string[]): string {
  const first = isOldAutoconf(autoconf) ? ["stdio.h", "stddef.h"] : ["stddef.h"];
  return includeText([...first, ...found.filter((name) => name !== "memory.h")]);
}

/** What a script's `$ac_includes_default` starts as: each header behind its macro. */
export function scriptDefaultIncludes(autoconf: string): string {
  const guarded = standardHeaders(autoconf)
    .filter((name) => name !== "memory.h")
    .map((name) => `#ifdef ${headerMacro(name)}\n#include <${name}>\n#endif`);
  return includesText(autoconf, []) + guarded.join("\n");
}

/** The C text of the default includes. Until it is known which compile, all are assumed to. */
export function defaultsOf({ state, project: { autoconf } }: Session): string {
  const own = autoconf === undefined ? "" : state.text("ac_includes_default");
  if (autoconf !== undefined && own !== "" && own !== scriptDefaultIncludes(autoconf)) return `${own}\n`;
  return includesText(autoconf, state.defaultIncludes ?? standardHeaders(autoconf));
}
