/**
 * A log does not mark where one command's output ends and the next one's starts, but most runners echo the command
 * or a line of progress first. This file tells such lines from what the commands themselves say.
 */

/**
 * - `command`: what follows is this command's output.
 * - `step`: the same, but for a command that would not fail in silence, such as a compiler. If nothing follows it,
 *   then what failed was something else: another job of make -j, or a script that went on for a little.
 * - `pass`: a test passed, so what came before it was no failure.
 */
export type Boundary = "command" | "step" | "pass";

const COMPILERS = String.raw`(?:[\w.-]+-)?(?:g?cc|[gc]\+\+|clang(?:\+\+|-cl)?|cl|tcc|gfortran|rustc|javac|nvcc|ccache|libtool|ar|ranlib|ld)(?:-[\d.]+|\.exe)?`;
const TOOLS = String.raw`[gb]?make|ninja|cmake|ctest|meson|cargo|go|npm(?! ERR!| WARN| error| warn| notice)|yarn|node|perl|python[\d.]*|pytest|ruby|java|(?:ba|da)?sh|env|cd|cp|mv|rm|ln|mkdir|touch|cat|sed|g?awk|grep|diff|cmp|test|echo|printf|install|chmod|tar|git|patch|find|true|false|exit|sleep|valgrind|prove|auto(?:re)?conf|automake|dh(?:_\w+)?|fakeroot|debian/rules`;
const START = String.raw`^(?:\t| {0,3})(?:! )?(?:\w+=\S* +)*`;
const COMPILING = new RegExp(
  String.raw`${START}(?:\S*[\\/])?${COMPILERS} +(?:[-/]|\S+\.\w+(?: |$)|\w+ \S+\.a\b)|^libtool: (?:compile|link|install): |^depbase=|^mv -f \S+\.Tpo |/libtool +--|^cd \S+ && \S*/${COMPILERS} `,
);
const KNOWN_TOOL = new RegExp(
  String.raw`${START}(?:(?:\S*/)?(?:${TOOLS})|\.{1,2}/[^\s:]+|/(?:usr/)?s?bin/[^\s:]+)(?: |$)`,
);
/** A program of any name, with nothing after it but options, files and redirections. */
const ANY_TOOL =
  /^(?:! )?(?:\w+=\S* +)*[a-z/][\w./+-]*(?: +(?:--?\w\S*(?: [\w./-]+)?|[\w/$-]*[./][\w./-]*\w|[<>|&]+\S*|2>\S+))+$/;
const SHELL_SYNTAX = / --?[A-Za-z]| (?:&&|\|\|?|>>?) |^(?:echo|printf) /;
const SENTENCE =
  /\b(?:fail(?:ed|s|ure)|not|cannot|can't|missing|requires?d?|needs?|is|was|sure|error|first|returned)(?=[ :,!]|\.?$)/i;
const COMPOUND = /^(?:if .*; *then\b|for \w+ in .*; *do\b|\(cd |! [a-z./]\S* .*[-./]|[a-z./][^:]* \|\| (?:true|:)$)/;

const TRACED = /^(?:\+{1,2}|\$) (?=\S)|^##\[group\]Run |^I: pybuild \S+ /;
/** What a script does between a failure and its own exit. */
const WINDING_UP = /^\++ ?(?:exit|false|echo|printf|cat|tail|test|'?\[|rm|kill|popd|return|set|\w+=\S*$)/;
const PROGRESS =
  /^\[ *\d+(?:%|\/\d+)\] |^ {1,4}[A-Z][A-Z+_]{1,7}(?: \[M\])? +[\w./+-]+$|^ {2,}(?:Compiling|Checking|Downloaded) \S+ v\d|^Making \S+ in |^\S*make\S*: (?:Entering|Leaving|Nothing)|^(?:checking|config\.status: creating) /;
/** The shell's last words land on the line of the check that it was in. */
const DIES_IN_CHECK = /^checking .*\.\.\. \S+: (?:line )?\d+: [Ss]yntax error/;
const PASS =
  /^(?:PASS|XFAIL|SKIP)(?:ED)?\b:? \S|^(?:ok|OK)(?::| -) |^[Tt]est \S+:? (?:ok|OK|passed)$|^\s*ok(?: \d+|\s+\S+\s+[\d.(])|^\[ +(?:OK|PASSED) +\]|^\s*--- PASS|(?:\.\.\.? ?|: )(?:ok|OK|PASS(?:ED)?|passed)$|^\s*\d+\/\d+ .*\s(?:Passed|OK|EXPECTEDFAIL)\s+[\d.]+ ?s| PASSED +\[/;

export function boundaryOf(line: string): Boundary | undefined {
  const text = line.slice(0, 400);
  if (PASS.test(text)) return "pass";
  if (DIES_IN_CHECK.test(text)) return undefined;
  if (PROGRESS.test(text) || COMPILING.test(text) || WINDING_UP.test(text)) return "step";
  // A line of a diff starts with a plus too.
  if (TRACED.test(text))
    return /^\+ (?:.*(?:[;{},]|\(\))$|\S*[@(]|[\s\d]|actual - )/.test(text) ? undefined : "command";
  if (COMPOUND.test(text)) return "command";
  if (!KNOWN_TOOL.test(text)) return ANY_TOOL.test(text) && !SENTENCE.test(text) ? "command" : undefined;
  return !/^\s*\S+ [^\s"']\S*: /.test(text) && (SHELL_SYNTAX.test(text) || !SENTENCE.test(text))
    ? "command"
    : undefined;
}

export function isCompiling(line: string): boolean {
  return COMPILING.test(line.slice(0, 400));
}

/** Whether a command line goes on if its program fails: `! cc`, `cc || true`, `if cc; then`. */
export function toleratesFailure(command: string): boolean {
  if (/; *(?:true|:|exit 0)$/.test(command)) return true;
  if (!/\|\||^\s*(?:[$+] )?(?:!|if) |[;&] *! /.test(command)) return false;
  // One that announces the failure means it to be seen.
  if (/\|\| *echo .*(?:FAIL|ERROR|error:)/.test(command)) return false;
  // What is quoted or substituted is not the command's own logic, and neither is `test -d a || mkdir a`.
  const logic = command
    .replace(/`[^`]*`|\$\([^)]*\)|"[^"]*"|'[^']*'/g, "X")
    .replace(/(?:\btest|\[) [^|;&]*(?:\|\||; *then)/g, "");
  if (/\b(?:exit|return)\b(?! 0)|\b(?:false|eval|die|fail\w*=)|\\$/.test(logic))
    return /^\s*if .*then [^;]*(?:;[^;]*)?\b(?:exit 1|false)\b(?<!else.*)/.test(logic);
  return /\|\||^\s*(?:[$+] )?!|\bif .*; *then|[;&] *! /.test(logic);
}

/** Whether a line shows that a build produced something: a program is linked or installed, or a runner is content. */
export function showsSuccess(line: string): boolean {
  const text = line.slice(0, 400);
  if (COMPILING.test(text)) return / -o |^\S*ar /.test(line) && !/ [-/][cES]\b/.test(line);
  return PASS.test(text) || CONTENT.test(text);
}

const CONTENT = new RegExp(
  [
    String.raw`^\S*make\S*: Leaving directory|^ {1,4}(?:CC|CXX)?LD +\S+$|^\[100%\] Built target|^ ?(?:/usr/bin/)?install -`,
    String.raw`^config\.status: (?:creating|executing)|^-- Build files have been written|^\s+Finished .* target`,
    String.raw`^# FAIL: +0$|^100% tests passed|^\W*[Aa]ll (?:\d+ )?(?:tests?|checks) (?:passed|successful|behaved)|^OK(?: \(.*\))?$|^Result: PASS`,
    String.raw`^(?:=+ )?\d+ passed\b(?!.*[1-9]\d* (?:failed|error))|^test result: ok|^Fail: +0$|^ {2}\d+ passing|\(100%\) tests successful`,
    String.raw`^\W*(?:INFO\W+)?[Bb](?:uild|UILD) (?:[Ss]ucce|SUCCE|complete|finished successfully)|^Successfully (?:built|installed)`,
    String.raw`^(?!.*\b[1-9]\d* (?:fail|error)).*\b[1-9]\d* (?:tests?|examples?|passed)\b.*\b0 (?:failures|failed)\b|\b[Cc]orrectly (?:rejected|failed)`,
    String.raw`^(?:[Pp]assed|PASSED) (?:all )?\d+ (?:tests?|checks)\W*$|^\W*(\d+)(?:/| of )\1 (?:tests? )?passed\W*$`,
    String.raw`^Status: successful|^Wrote: |^dpkg-buildpackage: .* upload|^Finished: SUCCESS|^Job succeeded|exited with 0\.$|\b(?:failed|fails|rejected) as expected|^[Ee]xpected (?:failure|error)\b`,
  ].join("|"),
);
