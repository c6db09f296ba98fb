/** One line of a log and its neighbours, without the timestamps that a CI service puts before them. */
export interface Line {
  readonly text: string;
  /** The line so many further on, or back; undefined outside the log or more than 64 lines away. */
  at(offset: number): string | undefined;
}

export interface Finding {
  severity: "error" | "warning";
  message: string;
  file?: string | undefined;
  line?: string | undefined;
  column?: string | undefined;
  code?: string | undefined;
  /** The function that it is in. One that is costly to find is looked for only if the diagnostic gets listed. */
  scope?: string | undefined | (() => string | undefined);
  /** The following lines that belong to it. They are not parsed again. */
  context?: string[];
  /**
   * - `result`: says that something failed, but not why; it counts only if nothing else does.
   * - `heading`: a result that is printed ahead of its reason.
   * - `pardon`: says that the failure just before it does not matter.
   */
  role?: "result" | "heading" | "pardon" | undefined;
}

/** Reads the messages of one family of tools. */
export interface Parser {
  tool: string;
  /** Every line that it can read holds one of these, in any case. Each has four characters or more. */
  triggers: readonly string[];
  parse(line: Line): Finding | undefined;
}

/** The lines after this one, for as long as they pass a test. */
export function following(line: Line, belongs: (text: string, offset: number) => boolean): string[] {
  const lines: string[] = [];
  for (let text = line.at(1); text !== undefined && belongs(text, lines.length + 1); text = line.at(lines.length + 1)) {
    lines.push(text);
  }
  return lines;
}

/** The nearest match among the lines before this one. */
export function preceding(line: Line, pattern: RegExp, within: number): RegExpExecArray | undefined {
  for (let offset = 1; offset <= within; offset++) {
    const match = pattern.exec(line.at(-offset) ?? "");
    if (match) return match;
  }
  return undefined;
}

/** Wrapped lines as the one sentence that they are. */
export function unwrap(lines: readonly (string | undefined)[]): string {
  return lines.join(" ").replace(/\s+/g, " ").trim();
}
