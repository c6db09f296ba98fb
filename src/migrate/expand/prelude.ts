// The m4 text that redefines the macros that we have calls for.
import template from "../../../templates/migrate/prelude.m4.hbs";
import { renderTemplate } from "../../support/templates.ts";
import { MACROS } from "../macros/index.ts";
import type { Macro } from "../macros/macro.ts";
import { macroMark } from "./marks.ts";

/** In the output, this starts each section of the script, and is followed by whether the section is wanted. */
export const SECTION = "\x07";

/** Autoconf's diversions, which are the sections of a script. A project's code in the others is only for `--help`. */
const SECTIONS = {
  "M4SH-INIT-FN": "keep",
  "M4SH-INIT": "keep",
  DEFAULTS: "keep",
  PARSE_ARGS: "keep",
  HELP_BEGIN: "drop",
  SHELL_FN: "keep",
  INIT_PREPARE: "keep",
};

function argumentsOf({ args = 0 }: Macro): readonly string[] {
  return typeof args === "number" ? Array.from({ length: args }, (_, index) => `$${index + 1}`) : args;
}

function definitionOf(name: string, macro: Macro): { name: string; definer: string; body: string } {
  const mark = macro.expand ? macroMark(name, "m4_ifdef([_AC_LANG], [m4_defn([_AC_LANG])])", argumentsOf(macro)) : "";
  return { name, definer: macro.definer ?? "AC_DEFUN", body: `${macro.m4 ?? ""}${mark}${macro.m4After ?? ""}` };
}

/**
 * The texts that are read before and after `aclocal.m4`. `definitionIn` gives the project's own text of a macro,
 * and `assumed` matches the macros that it is taken to have without one.
 */
export function preludes(
  version: string,
  definitionIn: (name: string) => string | undefined,
  assumed?: RegExp,
): { before: string; after: string } {
  const replaced = Object.entries(MACROS).filter(([name, { isThirdParty, accepts }]) => {
    const definition = definitionIn(name);
    if (definition === undefined && assumed?.test(name)) return true;
    return (!isThirdParty || definition !== undefined) && (accepts?.(definition ?? "", version, definitionIn) ?? true);
  });
  const text = (isLate: boolean): string =>
    renderTemplate(template, {
      isLate,
      section: SECTION,
      sections: SECTIONS,
      macros: replaced
        .filter(([, { isThirdParty = false }]) => isThirdParty === isLate)
        .map(([name, macro]) => definitionOf(name, macro)),
    });
  return { before: text(false), after: text(true) };
}
