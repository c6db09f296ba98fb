import { following, type Parser } from "../parser.ts";

/** Each gives the test's name and, if it has one, the way that it failed. */
const FAILURES = [
  // Automake, DejaGnu, and XEmacs's harness.
  /^FAIL: (.*\S)/,
  /^XPASS: (.*\S)/,
  /^ERROR: ([\w./+-]+(?= - |$)|\S+\.(?:test|sh|tap)\b.*)/,
  // CTest.
  /^\s*\d+\/\d+ Test +#\d+: (.+?) \.* *(?:\*\*\*(?!Skipped|Not Run \(Disabled)|(?=Subprocess|Child))(.+?)\s+[\d.]+ sec$/,
  // Meson, GoogleTest, Autotest and prove.
  /^\s*\d+\/\d+ (.+?)\s+(FAIL|TIMEOUT|ERROR|UNEXPECTEDPASS)\s+[\d.]+s/,
  /^\[ {2}FAILED {2}\] (\S+?),?(?: where .*)? \(\d+ ms\)$/,
  /^\s*\d+: (.+?)\s+FAILED \((.+)\)$/,
  /^(\S+) +\(Wstat: .* Failed: [1-9]\d*\)$/,
];
const TAP = /^\s*not ok\b(?: +(\d+))?(?: +- *| +|$)(.*)/;
const RESULT = /^(?:# (?:FAIL|XPASS|ERROR): +[1-9]|Errors while running CTest|Result: FAIL|\d+ of \d+ tests? failed$)/;

export const tests: Parser = {
  tool: "test",
  triggers: [
    "FAIL:",
    "FAIL ",
    ": FAIL",
    "FAILED",
    "XPASS",
    "ERROR:",
    "ERROR ",
    "Errors while",
    "not ok",
    "Bail out!",
    "***Not",
    "***Exc",
    "Subprocess",
    "Child ",
    "TIMEOUT",
    "UNEXPECTEDPASS",
  ],
  parse(line) {
    const { text } = line;
    if (RESULT.test(text)) return { severity: "error", message: text, role: "result" };
    if (text.startsWith("Bail out!")) return { severity: "error", message: text };
    const tap = TAP.exec(text);
    if (tap) {
      if (/(?<!\\)#\s*(?:TODO|SKIP)/i.test(text)) return undefined;
      const context = following(line, (next) => /^(?:\s*#|\s{2})/.test(next) && !/^\s*(?:not )?ok\b/.test(next));
      return { severity: "error", message: `test failed: ${tap[2] || `number ${tap[1] ?? "unknown"}`}`, context };
    }
    for (const form of FAILURES) {
      const [, name, how] = form.exec(text) ?? [];
      // A summary may count its failures in the same form.
      if (name === undefined || /^\s*0$/.test(name)) continue;
      const detail = how && !/^fail(?:ed)?$/i.test(how) ? ` (${how.replace(/\s+/g, " ")})` : "";
      return {
        severity: "error",
        message: `test ${text.startsWith("XPASS") ? "passed unexpectedly" : "failed"}: ${name}${detail}`,
      };
    }
    return undefined;
  },
};
