// What the standard comments of a config.h.in say that each macro tests.
import { macroFor } from "../checks/check.ts";

export interface TemplateMacro {
  macro: string;
  /** The call that gives it, where its comment is one of Autoheader's. */
  check?: { method: string; subject: string };
}

const Q = "[`']";

const COMMENTS: [pattern: RegExp, method: string, prefix: string][] = [
  [/if you have the <(.+?)> header file\.?$/, "header", "HAVE_"],
  [new RegExp(`if you have the ${Q}(\\w+)' function\\.?$`), "function", "HAVE_"],
  [new RegExp(`if you have the declaration of ${Q}(.+?)', and to 0`), "declaration", "HAVE_DECL_"],
  [new RegExp(`if the system has the type ${Q}(.+?)'`), "type", "HAVE_"],
  [new RegExp(`if ${Q}([\\w.]+)' is (?:a )?member of ${Q}(.+?)'`), "member", "HAVE_"],
  [new RegExp(`^The size of (?:a )?${Q}(.+?)', as computed by sizeof`), "sizeof", "SIZEOF_"],
  [new RegExp(`^The normal alignment of ${Q}(.+?)', in bytes`), "alignof", "ALIGNOF_"],
];

export function templateMacros(text: string): TemplateMacro[] {
  const entries = text.matchAll(/(?:\/\*((?:[^*]|\*(?!\/)){0,2000})\*\/\s*)?^[ \t]*#[ \t]*undef[ \t]+(\w+)/gm);
  return [...entries].map(([, comment = "", macro = ""]) => {
    for (const [pattern, method, prefix] of COMMENTS) {
      const [, first, aggregate] = pattern.exec(comment.replace(/\s+/g, " ").trim()) ?? [];
      const subject = aggregate ? `${aggregate}.${first}` : first;
      // A comment of the same shape over some other name was written by a person.
      if (subject && macroFor({}, prefix, subject.replace(/\s*\(.*/, "")) === macro)
        return { macro, check: { method, subject } };
    }
    return { macro };
  });
}
