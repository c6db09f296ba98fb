import { following, type Parser } from "../parser.ts";

const MESSAGE =
  /^\s*([^\s"|][^"|]*?)(?:\((\d+)(?:,(\d+))?(?:,\d+,\d+)?\))? ?: (?:Command line )?(?:((?:fatal |schwerwiegender )?(?:error|Fehler))|warning|Warnung)(?: ([A-Z]{1,4}\d{3,5}))? ?: (.*)/;
const PROGRAM = /^(?:cl|LINK|LIB|NMAKE|MSBUILD|CVTRES|c1|c1xx|rc)(?:\.exe)?$/i;
const NOTE = /^\s*\S.*\(\d+(?:,\d+)?\) ?: (?:note:|message :|see )|^ {8,}(?:with|\[|\]|\w+=.*)$/;

/** They only count the errors before them, or pass on a failed command's status. */
const RESULTS = ["U1077", "LNK1120", "LNK1169", "C1003", "MSB3073", "MSB6006", "MSB8066"];

/** Microsoft's cl, link, nmake and MSBuild, and clang-cl. */
export const msvc: Parser = {
  tool: "msvc",
  triggers: ["error", "warning", "fehler", "warnung"]
    .flatMap((kind) => [`: ${kind} `, `): ${kind}:`, `line ${kind} `])
    .concat("fatal error ", "der Fehler "),
  parse(line) {
    const [, source = "", number, column, error, code, said] = MESSAGE.exec(line.text) ?? [];
    if (said === undefined || (code ?? number) === undefined) return undefined;
    const [, message = said, option] = /^(.*) \[(?:[^[\]]*proj|(-W[^\]]+))\]$/.exec(said) ?? [];
    return {
      severity: error ? "error" : "warning",
      file: PROGRAM.test(source) ? undefined : source,
      line: number,
      column,
      code: code ?? option,
      message,
      context: following(line, (text) => NOTE.test(text)),
      role: RESULTS.includes(code ?? "") ? "result" : undefined,
    };
  },
};
