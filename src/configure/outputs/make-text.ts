// How a value must be written to arrive whole in make. That depends on the line it lands in, so it
// is first marked, and the marks are resolved once the file is complete.
import { UserError } from "../../support/errors.ts";
import { MAKE_REFERENCE } from "../toolchain/variables.ts";

// Unicode noncharacters, which no text holds.
const HASH = "\ufdd0";
const REFUSAL = "\ufdd1";

const DOLLAR = new RegExp(`${MAKE_REFERENCE.source}|\\$`, "g");

/** Characters that make cannot have in the name of a prerequisite. */
export const UNFIT_FOR_A_RULE = /[\s#$%:;=*?[\]\\'"`&|<>()]/;

function refusal(name: string, why: string): string {
  return `${REFUSAL}${name}, ${why}${REFUSAL}`;
}

/** References to make's variables stay references. A lone `#` stays too: it is how a line is switched off. */
export function markForMake(name: string, text: string): string {
  if (text === "#") return text;
  if (/[\r\n]/.test(text)) return refusal(name, "which holds a line break");
  if (text.endsWith("\\")) return refusal(name, "which ends with a backslash");
  if (/^(top_)?srcdir$/.test(name) && UNFIT_FOR_A_RULE.test(text)) {
    return refusal(name, `"${text}", in a rule; build inside the source directory, or link to it under a plain name`);
  }
  return text.replace(DOLLAR, (found) => (found === "$" ? "$$" : found)).replaceAll("#", HASH);
}

export function resolveMarks(text: string, place: string): string {
  const refused = text.split(REFUSAL)[1];
  if (refused !== undefined)
    throw new UserError(`make cannot take the value of ${refused}`, { place, next: "Change the value." });
  // A recipe goes to the shell as it is. Elsewhere # starts a comment.
  return text.replace(/^(?:.*\\\n)*.*/gm, (line) =>
    line.startsWith("\t") ? line.replaceAll(HASH, "#") : line.replace(new RegExp(`(\\\\*)${HASH}`, "g"), "$1$1\\#"),
  );
}
