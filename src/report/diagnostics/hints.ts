const HINT = new RegExp(
  [
    "(?:command )?not found$",
    "No such file or directory|Permission denied|No space left on device|Read-only file system",
    "Segmentation fault|Bus error|Illegal instruction|Floating point exception|core dumped|^Aborted|\\bKilled\\b",
    "[Aa]ssertion .*failed|[Ss]yntax error|error while loading shared libraries|[Oo]ut of memory|memory exhausted",
    "^[\\w./-]+: (?:cannot|can't|unable to|failed to) ",
    "^(?:fatal|FATAL|Error|ERROR|[\\w.]+(?:Error|Exception)): ",
    "is not recognized as an internal or external command",
  ].join("|"),
);

/**
 * Whether a line explains a failure that comes right after it. Alone it proves nothing: builds that
 * pass print such lines all the time.
 */
export function explainsFailure(line: string): boolean {
  return !/^(?:checking|-- )/.test(line) && HINT.test(line);
}

const LAST_WORDS =
  /^\S*sh: (?:line )?(?:\d+: )?\S+: (?:command )?not found$|^(?:\S+: line \d+: +\d+ )?(?:Segmentation fault|Bus error|Illegal instruction|Aborted|Killed)(?:$| +\(core| {2})|: No space left on device$|^(?:ERROR|\w*Error): /;

/** Whether a log that ends with this line was cut off by a failure, with no make there to say so. */
export function isFatalAtEnd(line: string): boolean {
  return LAST_WORDS.test(line);
}
