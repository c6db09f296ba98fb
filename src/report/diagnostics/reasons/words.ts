/**
 * Weighs a line of an unknown tool by its words alone. The lists are of English, not of tools.
 *
 * What can never be a reason is ruled out first, then lines that only pass a failure on. For the rest, the words give the
 * weight, and the form adjusts it: a label such as `error:` or capitals raise it, and `warning:` lowers it.
 */
import { WEIGHT } from "./reason.ts";

/** Whole words, and not as part of a file's name, an option or an identifier. */
function words(...lists: string[]): RegExp {
  return new RegExp(String.raw`(?<![\w/.=-])(?:${lists.join("|")})(?![\w/=-]|\.\w)`, "i");
}

const SPECIFIC = words(
  "no such|permission denied|no space left|read-only file system|is a directory|not a directory|file exists",
  "operation not permitted|out of memory|memory exhausted|cannot allocate|too many open files|text file busy",
  "connection (?:refused|reset|timed out)|network is unreachable|name or service not known|name resolution",
  "exec format error|bad interpreter|quota exceeded|argument list too long|address already in use",
  "(?:not|(?:is|are|was|were)n't) (?:be |been |(?:appear|seem) to be )?(?:found|installed|available|present|located|resolved|satisfied|met|set|defined|loaded)",
  "(?:cannot|can't|can not|could ?n[o']t|unable to|failed to|did ?n[o']t) (?:find|locate|load|open|import|resolve|stat|exec(?:ute)?|access|read)",
  String.raw`(?:does|do) ?n[o']t exist|missing|no (?:\S+ ){1,5}(?:found|available|installed)|no (?:module|package|match\w*|rule)`,
  "unavailable|(?:is|are) (?:required|needed)|please install|must (?:be installed|install|have)|you need|too old|unmet|unsatisfied",
  "syntax error|parse error|undefined (?:symbol|reference|macro)|unbound variable|hunk #\\d+ failed|is not recognized as",
);
const UNABLE = words(
  "cannot|can't|can not|could ?n[o']t|unable to|failed to|refus(?:ed|es|ing)|not (?:supported|allowed|permitted|recognized|a valid)",
  "unknown|unrecogni[sz]ed|invalid|illegal|unsupported|undefined|undeclared|unexpected(?:ly)?|unresolved|unterminated",
  "malformed|corrupt(?:ed)?|incompatible|mismatch(?:ed)?|(?:does|do|did) ?n[o']t (?:match|apply|work|support)|timed out",
  String.raw`requires?|needs?|no longer|out of date|expected\b.*\b(?:got|but|found|actual)|differs?`,
);
const VAGUE = words(
  "errors?|fail(?:s|ed|ure|ures|ing)?|fatal|abort(?:ed|ing)?|panic|crash(?:ed)?|exception|died|killed|timeout|denied|rejected",
  "bad|wrong|broken|problems?|conflicts?|conflicting|must|required|expected|sorry|stale|obsolete|duplicate|exceed(?:s|ed)",
  "too (?:many|few|long|large|big|small|new)|not|no|never|isn't|doesn't|don't|won't|fehler|erreur|échec|fehlgeschlagen",
);
const LABEL =
  /^\W{0,6}(?:[\w./+-]+(?:\[\d+\])?: +){0,2}(?:(?:fatal |internal )?error|fatal|critical|panic|abort|err!)(?: ?[:!\]-]| [A-Z]|\b.{0,40}: )|^E: |^\[err\]/i;
/** Test drivers and scripts shout what has failed, or put stars before it. */
const SHOUT = /(?<![\w/.=-])(?:FAIL(?:ED|URE)?|ERROR)(?![\w/=-]|\.\w)|\b[Ee]rror ?: /;
const STARS = /^\s*(?:\*{2,}|!{2,}) \(?\w/;
const SPEAKER = /^[\w./+-]+: /;
const WARNING = /^\W{0,6}(?:\S+ ){0,2}\W?(?:\w*warn(?:ing)?|W)\b ?[:\]]|^npm WARN|deprecat/i;

const SUMMARY = new RegExp(
  [
    String.raw`\b(?:exit(?:ed)?|return(?:ed|ing)?|finished|failed|terminated|died)\b[^:]{0,30}\b(?:status|code|value)\b\W{0,3}-?[1-9]|exited with [1-9]|non-?zero (?:exit|status|code|return)`,
    String.raw`\b(?:build|compilation|compile|command|subcommand|make|step|job|task|process|script|configur(?:e|ation)|install(?:ation)?|linking|tests?|checks?) (?:has |have )?(?:failed|aborted|terminated|failure|error)\W*$`,
    "compilation aborted|Compilation failed in require|had \\w+ errors|aborted due to|aborting\\W*$|Execution halted|recipe for target|not remade because",
    String.raw`\b(?:[1-9]\d*|some|one or more) (?:\w+ )?(?:errors?|failures?|problems?|failed)\b(?: (?:generated|found|occurred|detected|in|during)|\W*$|,)|errors? (?:occurred|were encountered)\W*$`,
    String.raw`^\W*(?:aborting|abort|exiting|giving up|stop|stopping|failed|fail|error|failures?|errors)\W*$|(?:previous|earlier) errors?|(?:errors?|output|log) above|see above`,
    String.raw`(?<!(?:expected|known|ignored|allowed) )\b(?:failures|failed|errors|fail): +[1-9]\d*(?:,|$)|\b(\d+)(?: of |/)(?!\1\b)\d+ (?:tests? )?passed\W*$`,
    String.raw`\btests?, with [1-9]\d* failures?|^\W*FAILED: +\d+ tests?$|^\s*Parse errors: (?:Bad|No) plan|There were failing tests|^\*\* [A-Z ]+ FAILED \*\*`,
    "Failed (?:building wheel|to build \\S+$)|didn't exit successfully|did not run successfully|Dubious, test|^Failed \\d+/\\d+|Error is not recoverable|Exiting with failure",
  ].join("|"),
  "i",
);
const NOISE = new RegExp(
  [
    // Stack frames, quoted source, and a compiler's remarks around its messages.
    String.raw`^\s+(?:at |from |File "|\.\.\. \d+ more|\d+: )|^\s*#\d+ |^Traceback|^\s*(?:\d+ *)?\||^[\s~^]*\^|^\s*-->|^Node\.js v|^stack backtrace`,
    String.raw`^In file included|: (?:In|At) \w+ .*:$|: in function|(?:^|: |= )(?:note|help|hint|info|remark|debug)\b ?:|:\d+:(?:\d+:)? +(?:warning|required (?:from|by))\b|\) ?: +warning`,
    // Advice, probes, and counts of nothing.
    String.raw`^\W*(?:see |try |use \x60|if |perhaps |maybe |you (?:can|may) |usage:|for (?:more|further) |please (?:see|report|check the|refer|submit|file)|(?:re-?)?run with|consider |this is (?:likely|probably) not)|XFAIL`,
    String.raw`^(?:-- (?!Could NOT)|I: |\[INFO\]|INFO\b|DEBUG\b|\[ *DEBUG|\d+ warnings? generated)|^(?:Checking|Looking|Has header|Program|(?:Run-time )?dependency) .*(?:: |\.\.\. ?)(?:yes|no|not found|found)\b`,
    String.raw`^(?!.*\b[1-9]\d* (?:\w+ )?(?:fail|error)).*(?:\b(?:0|no|without) (?:\w+ )?(?:errors?|failures?|failed|problems?|issues)\b(?! to)|\b(?:errors?|fail\w*)\W+0\b)`,
    String.raw`^\S*make\S*: (?:\*\*\* (?:Waiting|Deleting|\[.*\] Deleting)|stopped in|.* is up to date)|^==\d+==|^(?:real|user|sys)\s+\d|^travis_`,
  ].join("|"),
  "i",
);
const HAS_WORD = /\p{L}{2}/u;
const POINTER = /(?:full|complete) log|for (?:more )?(?:details|information)\W*$/i;
const PROGRESS =
  /^\W*(?:[A-Za-z]+ing|Built|Generated|Created|Wrote|Found|Done|Finished|Installed|Ran|Removed)\b|\.\.\.(?: ?done\.?)?$|\b(?:done|ok|success(?:ful(?:ly)?)?|passed|complete[d.]?)\W*$/i;

/** How much a line sounds like the reason for a failure, whichever tool wrote it. */
export function weighWords(line: string): number {
  const text = line.slice(0, 400);
  if (!HAS_WORD.test(text) || NOISE.test(text)) return WEIGHT.noise;
  const isSpecific = SPECIFIC.test(text);
  if (!isSpecific && POINTER.test(text)) return WEIGHT.noise;
  if (!isSpecific && SUMMARY.test(text)) return WEIGHT.summary;
  const weight = isSpecific ? WEIGHT.specific : UNABLE.test(text) ? WEIGHT.unable : VAGUE.test(text) ? WEIGHT.vague : 0;
  if (WARNING.test(text)) return weight > WEIGHT.vague ? WEIGHT.warning : WEIGHT.noise;
  if (LABEL.test(text)) return WEIGHT.labelled + Math.max(0, weight - WEIGHT.vague) / 2;
  if (SHOUT.test(text)) return WEIGHT.shouted;
  if (weight > 0) return weight + (STARS.test(text) ? 10 : SPEAKER.test(text) ? 3 : 0);
  if (!/\S\s+\S/.test(text)) return WEIGHT.noise;
  return PROGRESS.test(text) ? WEIGHT.progress : WEIGHT.plain;
}
