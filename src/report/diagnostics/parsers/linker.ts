import { type Finding, following, type Line, type Parser, preceding } from "../parser.ts";

const PROGRAM = /^(?:(?:[A-Za-z]:)?[^\s:]*[\\/-])?(?:ld(?:64)?(?:\.\w+)*|lld(?:-link)?|mold)\s?: (.*)/;
const SYMBOL_PROBLEMS = [
  "undefined reference to",
  "multiple definition of",
  "relocation truncated",
  "undefinierter Verweis",
  "nicht definierter Verweis",
  "Mehrfachdefinition von",
  "mehrfache Definition",
  "référence indéfinie",
  "définitions multiples",
];
const SYMBOL_PROBLEM = new RegExp(
  String.raw`^([^"|]*?)\s?: (?:error: |(warning): )?((?:${SYMBOL_PROBLEMS.join("|")}).*)`,
);
const SECTION_WARNING = /^(\S+:\(\.[^)]*\)): (warning): (.*)/;
const FUNCTION = /(?:[Ii]n function|[Ii]n Funktion|dans la fonction)\s[`'‘»«]\s?(.+?)\s?['’«»]\s?:$/;
const REMARK =
  /^(?:NOTE:|note:|skipping incompatible|mode \w|supported emulations)|more undefined references|previous definition here|first defined here$|:$/;

/** GNU ld, gold, lld, mold and Apple's linker. */
export const linker: Parser = {
  tool: "linker",
  triggers: [
    ...["ld: ", "ld :", "ld\u00a0:", "ld.bfd", "ld.exe", "lld-link", "): warning", "undefined symbols for"],
    ...SYMBOL_PROBLEMS,
  ],
  parse(line) {
    if (line.text.startsWith("Undefined symbols for")) {
      const context = following(line, (text) => /^\s+\S/.test(text));
      const symbol = /"(.+)"/.exec(context[0] ?? "")?.[1];
      return { severity: "error", message: symbol ? `undefined symbol: ${symbol}` : line.text, context };
    }
    const said = PROGRAM.exec(line.text)?.[1];
    const problem = SYMBOL_PROBLEM.exec(said ?? line.text) ?? SECTION_WARNING.exec(said ?? line.text);
    if (problem) {
      const [, place = "", warning, message = ""] = problem;
      return {
        severity: warning ? "warning" : "error",
        message: message.replace(/; \S+\.o\s?:.*/, ""),
        scope: preceding(line, FUNCTION, 1)?.[1],
        ...placeOf(place),
      };
    }
    return said === undefined || REMARK.test(said) ? undefined : statement(said, line);
  },
};

function statement(said: string, line: Line): Finding {
  const [, place, warning] = /^(?:(.*?)\s?: )?(?:warning|Warnung|attention|avertissement)\s?: (.*)/i.exec(said) ?? [];
  if (warning !== undefined) return { severity: "warning", message: warning, ...placeOf(place ?? "") };
  const context = following(line, (text) => text.startsWith(">>> "));
  const source = /^>>> (?:referenced by|defined at) (?:\S+ \((.+:\d+)\)|(\S+))$/.exec(context[0] ?? "");
  return {
    severity: "error",
    message: said.replace(/^(?:fatal )?error: /, ""),
    context,
    role: /^(?:final link failed|symbol\(s\) not found|error: too many errors)/.test(said) ? "result" : undefined,
    ...placeOf(source?.[1] ?? source?.[2] ?? ""),
  };
}

/** From `a.o:a.c:12`, `a.c:(.text+0x5)` and the like. A compiler's temporary object is no place. */
function placeOf(place: string): Pick<Finding, "file" | "line"> {
  const parts = place.replace(/^error: |:?\(\.[^)]*\)$|:function .*/g, "").split(/:(?![\\])/);
  const line = /^\d+$/.test(parts.at(-1) ?? "") ? parts.pop() : undefined;
  const file = parts.at(-1)?.trim();
  return file && !/\bcc\w{6}\.o$|-[0-9a-f]{6}\.o$/.test(file) ? { file, line } : {};
}
