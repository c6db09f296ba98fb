import { following, type Parser, unwrap } from "../parser.ts";

const SUN =
  /^"([^"]+)", line (\d+)(?:\.(\d+))?: (?:(\d+-\d+) \(([ISWEU])\) |((?:fatal |catastrophic )?error|warning)(?: \(\w+\)| #[\w-]+)?(?:, (\w+))? ?: +)?(.*)/i;
const IAR = /^(?:"([^"]+)",(\d+) +)?((?:Fatal )?error|Warning)\[([A-Z][a-z]\d+)\]:(.*)/i;
/** Sun's C compiler does not call its errors errors, so all that is not one of these is an error. */
const REMARK = /^(?:\s|(?:Where|Note|Info|remark)\b)/i;

/** The compilers that put the file's name in quotes: Sun Studio, IBM XL, Arm and IAR. */
export const quotedFile: Parser = {
  tool: "compiler",
  triggers: ['", line ', "error[", "warning["],
  parse(line) {
    const iar = IAR.exec(line.text);
    if (iar) {
      const [, file, number, kind, code, said] = iar;
      const context = following(line, (text) => /^ {10}\S/.test(text));
      const severity = /^w/i.test(kind ?? "") ? "warning" : "error";
      return { severity, file, line: number, code, message: unwrap([said, ...context]), context };
    }
    const [, file, number, column, ibmCode, letter, kind, tag, message] = SUN.exec(line.text) ?? [];
    if (message === undefined || letter === "I" || (!kind && REMARK.test(message))) return undefined;
    const severity = /^w/i.test(letter ?? kind ?? "") ? "warning" : "error";
    const context = following(line, (text) => /^"[^"]+", line \d+: {2,}\S|^\t\S/.test(text));
    return { severity, file, line: number, column, code: ibmCode ?? tag, message, context };
  },
};
