import type { Line } from "../parser.ts";
import { type Reason, WEIGHT } from "./reason.ts";

/** Each names the file, the line and the message. */
const ASSERTIONS = [
  // glibc, then the BSDs and macOS, then musl, then Microsoft's library, then GLib.
  /^(?:\S+: )?(?<file>[^\s:]+):(?<line>\d+): .*?(?<message>Assertion .* failed)\.?$/,
  /^(?<message>Assertion failed: .*?), (?:function .*, )?file (?<file>.+), line (?<line>\d+)/,
  /^(?<message>Assertion failed: .*) \((?<file>[^\s:]+): \S+: (?<line>\d+)\)$/,
  /^(?:Bail out! )?(?:[\w-]+:)?ERROR:(?<file>[^\s:]+):(?<line>\d+):\w+: (?<message>.*)/,
];
const ABORT =
  /^(?:\*\*\* .*(?:detected|Error in).* \*\*\*|(?:free|malloc|realloc|munmap_chunk)\(\): |double free|corrupted (?:size|double)|pure virtual method|panic: |fatal runtime error|(?:libc\+\+abi\S*: )?terminat(?:e called|ing (?:with|due)))|error while loading shared libraries|symbol lookup error|^dyld\S*: /;
const SIGNAL =
  /(?:^|\d+ +|: )(?:(Segmentation fault|Bus error|Illegal instruction|Floating point exception|Killed|Trace\/breakpoint trap)|Aborted|Abort trap|Terminated)(?:$|: \d+| +\(core| {2})/;

/** What a program says as it dies, and what the shell says of it afterwards. */
export function crash(line: Line): Reason | undefined {
  const { text } = line;
  const next = line.at(1)?.trim() ?? "";
  const known = { weight: WEIGHT.known, tool: "crash" };
  for (const form of ASSERTIONS) {
    const groups = form.exec(text)?.groups;
    if (groups) return { ...known, message: text, ...groups };
  }
  const [, said, file, number, colon] =
    /^\s*thread '.*?'(?: \(\d+\))? panicked at (?:'(.*)', )?(\S+?):(\d+):\d+(:)?$/.exec(text) ?? [];
  if (file) return { ...known, file, line: number, message: said ?? next, continues: colon && next ? 1 : 0 };
  if (ABORT.test(text)) {
    return next.startsWith("what():")
      ? { ...known, message: `${text}: ${next.slice(7).trim()}`, continues: 1 }
      : { ...known, message: text };
  }
  const signal = SIGNAL.exec(text);
  // A program that aborts has mostly said why, in whatever words.
  return signal
    ? { weight: signal[1] ? WEIGHT.specific + 5 : WEIGHT.plain - 1, tool: "shell", message: text }
    : undefined;
}
