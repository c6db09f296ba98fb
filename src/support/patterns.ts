// The shell's patterns, and the bracket expressions that they share with POSIX's regular expressions.

const CLASSES: Readonly<Record<string, string>> = {
  alnum: "A-Za-z0-9",
  alpha: "A-Za-z",
  blank: " \\t",
  digit: "0-9",
  graph: "!-~",
  lower: "a-z",
  print: " -~",
  punct: "!-\\/:-@\\[-`{-~",
  space: " \\t\\v\\f\\r",
  upper: "A-Z",
  xdigit: "0-9A-Fa-f",
};

/**
 * The bracket expression that starts at `start`, as a JavaScript class; undefined if there is none. In a pattern `!`
 * negates and a backslash quotes. In a regular expression it never matches a line break.
 */
export function readBracket(
  text: string,
  start: number,
  kind: "pattern" | "regex",
): { source: string; end: number } | undefined {
  const isNegated = (kind === "pattern" ? /[!^]/ : /\^/).test(text[start + 1] ?? "");
  const item = kind === "pattern" ? /\[:(\w+):\]|\\([\s\S])|[\s\S]/y : /\[:(\w+):\]|[\s\S]/y;
  let source = "";
  item.lastIndex = start + (isNegated ? 2 : 1);
  for (let found = item.exec(text); found; found = item.exec(text)) {
    const [whole, name, escaped] = found;
    if (whole === "]" && source !== "") {
      const negation = isNegated ? (kind === "regex" ? "^\\n" : "^") : "";
      return { source: `[${negation}${source}]`, end: item.lastIndex };
    }
    if (name !== undefined && !Object.hasOwn(CLASSES, name)) return undefined;
    const isRange = whole === "-" && source !== "" && text[item.lastIndex] !== "]";
    const character = (escaped ?? whole)
      .replace(/[\\\]^[/-]/, "\\$&")
      .replace("\t", "\\t")
      .replace("\n", "\\n");
    source += name === undefined ? (isRange ? "-" : character) : CLASSES[name];
  }
  return undefined;
}

const compiled = new Map<string, RegExp>();

/** What matches the whole of a text exactly when the shell's pattern does. */
export function patternRegex(pattern: string): RegExp {
  let regex = compiled.get(pattern);
  if (regex) return regex;
  let source = "";
  for (let index = 0; index < pattern.length; index++) {
    const character = pattern[index] ?? "";
    const bracket = character === "[" ? readBracket(pattern, index, "pattern") : undefined;
    if (bracket) {
      source += bracket.source;
      index = bracket.end - 1;
    } else if (character === "*" || character === "?") source += character === "*" ? "[^]*" : "[^]";
    else source += (character === "\\" ? (pattern[++index] ?? "\\") : character).replace(/[\\^$.*+?()[\]{}|]/, "\\$&");
  }
  try {
    regex = new RegExp(`^${source}$`);
  } catch {
    // A range that runs backwards matches nothing.
    regex = /(?!)/;
  }
  compiled.set(pattern, regex);
  return regex;
}

/** The pattern that matches just this text. */
export function literalPattern(text: string): string {
  return text.replace(/[*?[\]\\]/g, "\\$&");
}
