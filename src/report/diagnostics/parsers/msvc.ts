import { following, type Parser } from "../parser.ts";
import { templateOrigin } from "./instantiation.ts";

const PLACE = String.raw`(?: ?\((\d+)(?:[,:] ?(\d+))?(?:,\d+,\d+|-\d+)?\))?`;
const KIND =
  "(?:Command line )?(?:((?:fatal |catastrophic |internal |schwerwiegender )?(?:error|Fehler))|warning|Warnung)";
const CODE = String.raw`(?: +([A-Z]{1,7}\d{3,5}[A-Z]?|#\d+(?:-D)?)|\[(\w+)\])?`;
const MESSAGE = new RegExp(String.raw`^\s*([^\s"|][^"|]*?)${PLACE} ?:\s*${KIND}${CODE} ?:\s*(.*)`, "i");
const PROGRAM = /^(?:cl|clang-cl|LINK|LIB|NMAKE|MSBUILD|CVTRES|c1|c1xx|rc|mt|icl|icc|icpc|ifort|xilink)(?:\.exe)?$/i;
const NOTE = /^\s*\S.*\(\d+(?:,\d+)?\) ?: +(?:note:|message :|see )|^ {8,}(?:with|\[|\]|\w+=.*)$/;

/** They pass on a failed command's status, or only count the errors before them. */
const RESULTS = ["U1077", "MSB3073", "MSB6006", "MSB8066"];
const SUMMARIES = ["LNK1120", "LNK1169", "C1003"];

/** Microsoft's cl, link, nmake and MSBuild, and the compilers that write `file(line)` too: clang-cl, Intel, IAR, Arm. */
export const msvc: Parser = {
  tool: "msvc",
  triggers: ["error", "warning", "fehler", "warnung"]
    .flatMap((kind) => [
      `: ${kind} `,
      `:${kind} `,
      `  ${kind} `,
      `): ${kind}:`,
      `:  ${kind}:`,
      `):${kind}:`,
      `) : ${kind}`,
    ])
    .concat(
      "line error ",
      "line warning ",
      "fatal error",
      "der Fehler ",
      "error[",
      "warning[",
      "phic error",
      "nal error",
    ),
  parse(line) {
    const [, source = "", number, column, error, word, bracketed, said] = MESSAGE.exec(line.text) ?? [];
    const code = word ?? bracketed;
    // `a.c:3: error #20: ...` is in gcc's form.
    if (said === undefined || (code ?? number) === undefined || /:\d+$/.test(source)) return undefined;
    const [, message = said, option] = /^(.*) \[(?:[^[\]]*proj|(?:-Werror,)?(-W[^\]]+))\]$/.exec(said) ?? [];
    return {
      severity: error ? "error" : "warning",
      file: PROGRAM.test(source) ? undefined : source,
      line: number,
      column,
      code: code ?? option,
      message,
      context: following(line, (text) => NOTE.test(text)),
      role: RESULTS.includes(code ?? "") ? "result" : SUMMARIES.includes(code ?? "") ? "summary" : undefined,
      origin: error ? () => templateOrigin(line) : undefined,
    };
  },
};
