// The project's own macros, from AC_DEFUN in configure.ac and in the files that Autoconf would read with it.
import { join, resolve } from "node:path";
import { UserError } from "../../support/errors.ts";
import { isFile, listDirectory } from "../../support/files.ts";
import { readText } from "../../support/text.ts";
import { CALL_MARK, type Call, type M4 } from "./m4.ts";

/** The calls that only bring in definitions. */
export const DEFINES = /^(AC_DEFUN(_ONCE)?|(m4_)?s?include)$/;

/** Automake's and Libtool's, which are copied into a project but are not its own. */
const FOREIGN =
  /^(_?LT_|_AM_|AM_(INIT_AUTOMAKE|MAINTAINER_MODE|CONDITIONAL|SILENT_RULES)$|A[CM]_(PROG_LIBTOOL|(EN|DIS)ABLE_(SHARED|STATIC))$)/;

/** Makes the definitions known to `m4`. */
export function learnDefinitions(m4: M4, directory: string, source: string): void {
  const seen = new Set<string>();
  const read = (name: string): void => {
    const path = resolve(directory, name);
    if (seen.has(path) || !isFile(path)) return;
    seen.add(path);
    try {
      if (learn(readText(path))) m4.filesOfDefinitions.add(name);
    } catch (error) {
      // A file that plays tricks with m4 leaves its macros unknown, and their calls are marked.
      if (!(error instanceof UserError)) throw error;
    }
  };
  /** Gives whether the text is only definitions. */
  const learn = (text: string): boolean => {
    const scanned = m4.scan({ text, line: 1 });
    const calls = [...scanned.calls.values()];
    for (const { name, args } of calls) {
      const [first = "", body = ""] = args.map((arg) => arg.text);
      if (name.startsWith("AC_DEFUN")) {
        if (/^\w+$/.test(first) && !FOREIGN.test(first)) m4.definitions.set(first, body);
      } else if (DEFINES.test(name)) read(first.trim());
      else if (/^AC_CONFIG_MACRO_DIRS?$/.test(name)) {
        for (const file of listDirectory(resolve(directory, first)).filter((each) => each.endsWith(".m4")))
          read(join(first, file));
      }
    }
    return (
      calls.every(({ name }) => DEFINES.test(name)) &&
      scanned.text.replaceAll(CALL_MARK, "").replace(/#.*/g, "").trim() === ""
    );
  };
  read("aclocal.m4");
  read("acinclude.m4");
  learn(source);
}

/** A definition's body with the call's arguments in place. */
export function expansionOf(body: string, { name, args }: Call): string {
  return body.replace(/\$(\d)/g, (_, digit) => (digit === "0" ? name : (args[Number(digit) - 1]?.text ?? "")));
}
