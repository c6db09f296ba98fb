// What the engine must know of a command for cl, before it may build checks early or let them share a link. It is given
// as words of gcc's that have the same effect on what is read. A word that no table knows stays, and turns that off.
import type { Environment } from "../options/environment.ts";

/** They bear only on the language, the generated code, the C library or the warnings. */
const HARMLESS =
  /^[-/](nologo|M[DT]d?|O[12bdistxy-]*\d?|W[0-4]|WX-?|w[de1-4]?\d*|EH[acrs-]+|G[FRSsyw]-?|Z7|Zc:[\w-]+|std:[\w+]+|utf-8|permissive-|bigobj|arch:\w+|fp:\w+|J|-driver-mode=cl)$/;

/** Options of the linker under which a symbol is found, or not, whatever else is looked for. */
const HARMLESS_TO_LINKER = /^[-/](nologo|alternatename:.*|machine:\w+|incremental:no|nxcompat|dynamicbase)$/i;

export function asAnalysable(words: readonly string[]): string[] {
  return words
    .filter((word) => !HARMLESS.test(word) && !HARMLESS_TO_LINKER.test(word))
    .map((word) => word.replace(/^[-/]libpath:/i, "-L").replace(/^\/(?=[DU]\w+(=|$)|I)/, "-"))
    .map((word) => (/^-(include|imacros)/.test(word) ? "/FI" : word));
}

/** The variables in which cl finds more directories and flags. */
export function environmentAsWords(environment: Environment): string[] {
  const pieces = (separator: RegExp, ...names: string[]): string[] =>
    names.flatMap((name) => environment[name]?.split(separator) ?? []).filter(Boolean);
  return [
    ...pieces(/;/, "INCLUDE", "EXTERNAL_INCLUDE").map((path) => `-I${path}`),
    ...pieces(/;/, "LIB").map((path) => `-L${path}`),
    // The engine does not see these words, so it cannot know which macros such a definition uses.
    ...pieces(/\s+/, "CL", "_CL_").map((word) => (/^[-/]D(?!\w+(=\d*)?$)/.test(word) ? `CL=${word}` : word)),
    ...pieces(/\s+/, "LINK", "_LINK_").map((word) =>
      /\.lib$/i.test(word) || HARMLESS_TO_LINKER.test(word) ? word : `-Wl,${word}`,
    ),
  ];
}
