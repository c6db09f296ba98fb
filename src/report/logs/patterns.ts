import { errorMessage, UserError, usageError } from "../../support/errors.ts";
import type { ReportSettings } from "../settings.ts";
import { translateEmacs } from "./emacs.ts";

export interface Pattern {
  /** As the user wrote it, with `\n` for a newline. */
  text: string;
  regex: RegExp;
}

export interface FilterPatterns {
  keep: Pattern[];
  delete: Pattern[];
}

/** In Emacs's syntax, whatever the syntax of the user's own patterns. */
const DEFAULTS = {
  keep: [
    String.raw`^\(cd\|n?make\)\s-`,
    "errors?",
    "warnings?",
    String.raw`pure.*\(space\|size\)`,
    String.raw`hides\b`,
    "strange",
    "shadowings",
    String.raw`^Compil\(ing\s-+in\|ation\)`,
    "^Using",
    String.raw`not\s-+found`,
    "^While\\s-+compiling.*\\(\n\\s-+.+\\)*",
    "^Note:",
    "Installing",
    "[Ff]ile(s) copied",
    String.raw`\s-+tests\s-+`,
  ],
  delete: ["confl.*with.*auto-inlining", "^Formatting:", "(100%) tests successful"],
};

/** An empty pattern stands for none, so that `--delete=` deletes nothing. */
export function compilePatterns(
  settings: Pick<ReportSettings, "keep" | "delete" | "syntax" | "caseSensitive">,
): FilterPatterns {
  const flags = settings.caseSensitive ? "m" : "im";
  const compileList = (list: "keep" | "delete"): Pattern[] => {
    const own = settings[list];
    const isEmacs = own === undefined || settings.syntax === "emacs";
    return [own ?? DEFAULTS[list]]
      .flat()
      .filter(Boolean)
      .map((text) => compile(text, list, isEmacs, flags));
  };
  return { keep: compileList("keep"), delete: compileList("delete") };
}

function compile(source: string, list: string, isEmacs: boolean, flags: string): Pattern {
  const text = source.replaceAll("\n", "\\n");
  try {
    if (isEmacs) return { text, regex: new RegExp(translateEmacs(source), flags) };
    // Without the u flag these escapes would silently mean plain letters; with it, many lax patterns are errors.
    return { text, regex: new RegExp(source, /\\[pPu]\{/.test(source) ? `${flags}u` : flags) };
  } catch (error) {
    const cause = error instanceof UserError ? error.message : errorMessage(error).replace(/^.*: /s, "").toLowerCase();
    throw usageError(
      `cannot use the ${list} pattern ${text}: ${cause}`,
      isEmacs
        ? "Write it as Emacs's M-x keep-lines takes it, with single backslashes."
        : "Write it as a JavaScript regular expression, or add --syntax emacs.",
    );
  }
}
