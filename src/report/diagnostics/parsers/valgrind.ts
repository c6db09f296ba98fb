import { following, type Parser } from "../parser.ts";

const PROBLEMS = [
  "Invalid read",
  "Invalid write",
  "Invalid free",
  "Mismatched free",
  "Conditional jump",
  "Use of uninitialised",
  "Syscall param",
  "Source and destination overlap",
  "Jump to the invalid",
  "Possible data race",
  "Process terminating with",
];
const PREFIX = String.raw`^(?:\d+: )?==\d+== `;
const REPORT = new RegExp(`${PREFIX}((?:${PROBLEMS.join("|")}).*|\\d.* (?:is|are) definitely lost)`);
const BODY = new RegExp(`${PREFIX} +\\S`);
const FRAME = /(?:at|by) 0x\w+: (.+) \(([^\s():]+):(\d+)\)$/;
/** valgrind's replacements, and the parts of the C library that a bad pointer is often handed to. */
const RUNTIME = /^vg_|\.S$|^(?:libc[-_]|vfprintf|ioputs|printf|write\.c|read\.c|raise\.c|abort\.c|pthread_kill)/;

export const valgrind: Parser = {
  tool: "valgrind",
  triggers: [...PROBLEMS.map((problem) => `== ${problem}`), "definitely lost in"],
  parse(line) {
    const message = REPORT.exec(line.text)?.[1];
    if (message === undefined) return undefined;
    const context = following(line, (text) => BODY.test(text));
    const own = context.map((text) => FRAME.exec(text)).find((frame) => frame && !RUNTIME.test(frame[2] ?? ""));
    return { severity: "error", message, scope: own?.[1], file: own?.[2], line: own?.[3], context };
  },
};
