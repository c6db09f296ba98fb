import { following, type Line, preceding } from "../parser.ts";
import { type Reason, WEIGHT } from "./reason.ts";
import { weighWords } from "./words.ts";

const EXCEPTION =
  /^(?:E +|\s*(?:Exception in thread ".*" |Caused by: |Uncaught |Unhandled exception[.:] )?)((?:[\w$]+(?:\.|::))*(?:[A-Z]\w*)?(?:Error|Exception|NotFound)(?: \[\w+\])?(?:: .*|$)|(?:[a-z_]\w*\.)+[A-Z][a-z]+[A-Z]\w+: .*)/;
const PYTHON_FRAME = /^\s*(?:E +)?File "([^"<]+)", line (\d+)|^(\S+\.py):(\d+): in /;
const STACK_FRAME = /^\s+at (?:.*\()?(?:file:\/\/)?([^\s():]+):(\d+)(?::\d+)?\)?/;
const LIBRARY = /[\\/](?:lib(?:64)?[\\/](?:python|ruby)|node_modules[\\/]|(?:site|dist)-packages[\\/])/;
const CHAINED = /^(?:During handling of the above|The above exception was the direct)/;

/** An uncaught exception of Python, Node, Java and their like. */
export function exception(line: Line): Reason | undefined {
  const message = EXCEPTION.exec(line.text)?.[1] ?? (endsTraceback(line) ? line.text.trim() : undefined);
  if (message === undefined) return undefined;
  const context = following(line, (text) => /^\s+at /.test(text));
  const place = context.length > 0 ? stackPlace(context) : { ...pythonPlace(line), ...pytestPlace(line) };
  if (/^Error(?::|$)/.test(message) && context.length === 0 && !place.file) return undefined;
  // Some only say that a command failed, and some were caught and led to another.
  const isSummary = weighWords(message) === WEIGHT.summary || /Failed to import test module/.test(message);
  const weight = isSummary ? WEIGHT.plain + 1 : WEIGHT.known - (CHAINED.test(line.at(2) ?? "") ? 15 : 0);
  return { weight: weight + (line.text.includes("Caused by") ? 1 : 0), tool: "script", message, context, ...place };
}

/** Python's exceptions may have any name, but theirs is the first line after the frames that is not indented. */
function endsTraceback(line: Line): boolean {
  const isFrame = (offset: number): boolean => /^ {2}File ".*", line \d+/.test(line.at(offset) ?? "");
  return /^[A-Za-z_][\w.]*(?:: |$)/.test(line.text) && /^ {2}/.test(line.at(-1) ?? "") && [-1, -2, -3].some(isFrame);
}

function stackPlace(frames: string[]): Pick<Reason, "file" | "line"> {
  const own = frames.map((text) => STACK_FRAME.exec(text)).find((frame) => frame && !LIBRARY.test(frame[1] ?? ""));
  return { file: own?.[1], line: own?.[2] };
}

function pythonPlace(line: Line): Pick<Reason, "file" | "line"> {
  for (let offset = -1; /^(?:\s|E |\S+\.py:\d+: in )/.test(line.at(offset) ?? ""); offset--) {
    const [, quoted, number, file = quoted, other] = PYTHON_FRAME.exec(line.at(offset) ?? "") ?? [];
    if (file && !LIBRARY.test(file)) return { file, line: number ?? other };
  }
  return {};
}

/** pytest marks the failed statement with `E`, and gives its place below. */
export function pytest(line: Line): Reason | undefined {
  const message = /^E {3,}(assert .*|Failed: .*|fixture .*|[\w.]+: .*)/.exec(line.text)?.[1];
  return message === undefined ? undefined : { weight: WEIGHT.known - 5, tool: "test", message, ...pytestPlace(line) };
}

function pytestPlace(line: Line): Pick<Reason, "file" | "line"> {
  const after = following(line, (text) => /^(?:E\b|$)/.test(text)).length + 1;
  const [, file, number] = /^(\S+\.py):(\d+): \w+$/.exec(line.at(after) ?? "") ?? [];
  return file ? { file, line: number } : {};
}

/** Mocha, RSpec, PHPUnit and ExUnit number their failures; Jest marks them. */
export function listedFailure(line: Line): Reason | undefined {
  const isListed = /^ {0,4}1\) \S/.test(line.text) && line.at(-1) === "";
  if (!isListed && !/^ {2}● .* › /.test(line.text)) return undefined;
  return { weight: WEIGHT.known - 5, tool: "test", message: line.text };
}

export function ruby(line: Line): Reason | undefined {
  const [, file, number, message] = /^(\S+):(\d+):in [`'].*?': (.* \([A-Z][\w:]*\))$/.exec(line.text) ?? [];
  if (message === undefined) return undefined;
  const context = following(line, (text) => /^\s+from /.test(text));
  return { weight: WEIGHT.known, tool: "script", message, file, line: number, context };
}

/** Perl ends `die` and `warn` alike, so the words decide. */
export function perl(line: Line): Reason | undefined {
  const [, message, file, number] = /^(.*\S) at (\S+) line (\d+)(?:\.|, .*)$/.exec(line.text) ?? [];
  if (message === undefined || /^\s|^#/.test(message)) return undefined;
  const words = weighWords(message);
  const isWarning =
    /^(?:Use of uninit|Unescaped left|Subroutine .* redefined|Odd number|Useless use|Name ")|is (?:deprecated|experimental)/.test(
      message,
    );
  const sure = words === WEIGHT.summary ? words : /^Can't locate/.test(message) ? WEIGHT.known : WEIGHT.labelled + 10;
  return { weight: isWarning ? WEIGHT.plain : sure, tool: "script", message, file, line: number };
}

export function shell(line: Line): Reason | undefined {
  const [, file = "", number, said] = /^(?:checking .*\.\.\. )?([^\s:]+): (?:line )?(\d+): (.*)/.exec(line.text) ?? [];
  if (said === undefined || /^(?:warning|\s*\d+ |`)/.test(said)) return undefined;
  const place = /(?:^|\/)(?:ba|da|k|z)?sh$/.test(file) ? { message: line.text } : { file, line: number, message: said };
  return { weight: WEIGHT.labelled + 12, tool: "shell", ...place };
}

/** TeX names the line further down. */
export function tex(line: Line): Reason | undefined {
  const message = /^! ((?!=| *Emergency stop| *==>).*)/.exec(line.text)?.[1];
  if (message === undefined || preceding(line, /^(?:\*\*\*|---) \d/, 8)) return undefined;
  return { weight: WEIGHT.labelled + 15, tool: "tex", message };
}
