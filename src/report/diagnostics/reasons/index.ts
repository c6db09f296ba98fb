import type { Line } from "../parser.ts";
import { crash } from "./crashes.ts";
import { debhelper, missingPackage } from "./packages.ts";
import { type Reason, type ReasonReader, WEIGHT } from "./reason.ts";
import { exception, listedFailure, perl, pytest, ruby, shell, tex } from "./scripts.ts";
import { weighWords } from "./words.ts";

const READERS: readonly ReasonReader[] = [
  crash,
  exception,
  pytest,
  ruby,
  missingPackage,
  debhelper,
  perl,
  shell,
  tex,
  listedFailure,
  located,
];

const LOCATED =
  /^(?:\[ERROR\] |[\w./+-]+: ?)??((?:[A-Za-z]:)?[^\s:"'()]*[A-Za-z][^\s:"'()]*)(?::\[?(\d+)(?:[:.,](\d+))?[\d.-]*(?::|\])|(?:\(|,? (?:around |near )?line )(\d+)\)? ?:) +(?!in )(\S.*)/;

/** What one line of a failed command's output would mean, if it were the reason. */
export function reasonIn(line: Line): Reason {
  for (const read of line.text === "" ? [] : READERS) {
    const reason = read(line);
    if (reason) return reason;
  }
  const isQuotedSource = /^\s*\^[\s~^]*$/.test(line.at(1) ?? "");
  return { weight: isQuotedSource ? WEIGHT.noise : weighWords(line.text), tool: "output", message: line.text };
}

/** `file:line: message`, with no word on how grave it is. */
function located({ text }: Line): Reason | undefined {
  const [, file = "", number, column, other, message] = LOCATED.exec(text) ?? [];
  if (message === undefined || /^[A-Z]\w*Error$/.test(message) || !/[./]|^[A-Z]\w+file$|^stdin$/.test(file))
    return undefined;
  const words = weighWords(text);
  if (
    words === WEIGHT.summary ||
    /^\W*(?:\w*warning|note|info|remark|required|In |instantiated|recursively)/i.test(message)
  )
    return undefined;
  const weight = text.startsWith("[ERROR]") ? WEIGHT.known : WEIGHT.located;
  return { weight, tool: "output", file, line: number ?? other, column, message };
}
