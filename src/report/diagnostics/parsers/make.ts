import type { Parser } from "../parser.ts";

const MAKE = String.raw`(?:\S*[\\/])?[\w-]*make(?:\.exe)?(?:\[\d+\])?\s?`;
const PARDON = new RegExp(String.raw`^(?:${MAKE}: .*|\*\*\* .*)\(ignor(?:ed|iert|ée?|ado|ato)\)$`);
const STARS = new RegExp(String.raw`^(?:${MAKE}|([^:]+):(\d+)\s?): \*\*\* (.*)`);
const BOOKKEEPING = /^(?:Waiting for|Deleting|\[.*\] Deleting|Es wird auf|Datei .* wird gelöscht|Attente|Suppression)/;
const BSD_RESULT = /^\*\*\* (?:\[.*\] )?(?:Error code|Signal) \d+/;
const BSD_ERROR = new RegExp(
  String.raw`^${MAKE}: (?:"(.+)" line (\d+): (warning: )?(.*)|((?:Fatal error: )?[Dd]on't know how to make.*))`,
);
/** They tell of the machine and the moment, not of the code. */
const CIRCUMSTANCE = /modification time|Clock skew/;
const WARNING = new RegExp(`^${MAKE}: warning: +(.*)`, "i");

/** GNU make and BSD make. */
export const make: Parser = {
  tool: "make",
  triggers: ["*** ", "(ignor", "know how to make", '" line ', ": warning"],
  parse({ text }) {
    if (!text.includes("make") && !text.includes("*** ")) return undefined;
    if (PARDON.test(text)) return { severity: "warning", message: text, role: "pardon" };
    if (BSD_RESULT.test(text)) return { severity: "error", message: text.slice(4), role: "result" };
    const [, file, line, said] = STARS.exec(text) ?? [];
    if (said !== undefined) {
      if (BOOKKEEPING.test(said)) return undefined;
      if (!said.startsWith("[")) return { severity: "error", file, line, message: said.replace(/\s+Stop\.$/, "") };
      const [, makefile, rule] = /^\[([^:]+):(\d+)\s?: /.exec(said) ?? [];
      return { severity: "error", file: makefile, line: rule, message: said, role: "result" };
    }
    const warning = WARNING.exec(text)?.[1];
    if (warning) return { severity: "warning", message: CIRCUMSTANCE.test(warning) ? "clock skew detected" : warning };
    const bsd = BSD_ERROR.exec(text);
    if (!bsd) return undefined;
    return { severity: bsd[3] ? "warning" : "error", file: bsd[1], line: bsd[2], message: bsd[4] ?? bsd[5] ?? "" };
  },
};
