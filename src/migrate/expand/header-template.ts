// What the standard comments of a config.h.in say that each macro tests. This makes up for some of the macros that
// an import without Autoconf leaves out.
import { resolve } from "node:path";
import { macroFor } from "../../configure/checks/check.ts";
import { isFile } from "../../support/files.ts";
import { readText } from "../../support/text.ts";

const Q = "[`']";

const COMMENTS: [pattern: RegExp, check: string, prefix: string][] = [
  [/if you have the <(.+?)> header file\.?$/, "AC_CHECK_HEADERS", "HAVE_"],
  [new RegExp(`if you have the ${Q}(\\w+)' function\\.?$`), "AC_CHECK_FUNCS", "HAVE_"],
  [new RegExp(`if you have the declaration of ${Q}(.+?)', and to 0`), "AC_CHECK_DECLS", "HAVE_DECL_"],
  [new RegExp(`if the system has the type ${Q}(.+?)'`), "AC_CHECK_TYPES", "HAVE_"],
  [new RegExp(`if ${Q}([\\w.]+)' is (?:a )?member of ${Q}(.+?)'`), "AC_CHECK_MEMBERS", "HAVE_"],
  [new RegExp(`^The size of (?:a )?${Q}(.+?)', as computed by sizeof`), "AC_CHECK_SIZEOF", "SIZEOF_"],
  [new RegExp(`^The normal alignment of ${Q}(.+?)', in bytes`), "AC_CHECK_ALIGNOF", "ALIGNOF_"],
];

/** The m4 text of the checks that the headers' templates name and the script does not. */
export function checksFromTemplate(headers: readonly string[], directory: string, script: string): string {
  const templates = headers.map((header) => resolve(directory, header.split(":")[1] ?? `${header}.in`)).filter(isFile);
  const entries = templates.flatMap((path) => [
    ...readText(path).matchAll(/\/\*((?:[^*]|\*(?!\/)){0,2000})\*\/\s*^[ \t]*#[ \t]*undef[ \t]+(\w+)/gm),
  ]);
  const isNamed = (text: string): boolean =>
    new RegExp(`(?<![\\w/])${text.replace(/\W/g, "\\$&")}(?!\\w)`).test(script);
  return entries
    .flatMap(([, comment = "", macro = ""]) =>
      COMMENTS.flatMap(([pattern, check, prefix]) => {
        const [, first, aggregate] = pattern.exec(comment.replace(/\s+/g, " ").trim()) ?? [];
        const subject = aggregate ? `${aggregate}.${first}` : first;
        // A comment of the same shape over some other name was written by a person.
        const isStandard = subject && macroFor({}, prefix, subject.replace(/\s*\(.*/, "")) === macro;
        return isStandard && !isNamed(subject) && !isNamed(macro) ? `${check}([${subject}])\n` : [];
      }),
    )
    .join("");
}
