/** What the end of a log shows when no runner has reported a failure, and the exit status is not known. */
import { boundaryOf, isCompiling, showsSuccess, toleratesFailure } from "../commands.ts";
import type { Passage } from "../passage.ts";
import { WEIGHT } from "../reasons/reason.ts";
import { weighWords } from "../reasons/words.ts";
import type { ErrorGroup } from "./groups.ts";
import { best, type Candidate, outputEndingAt } from "./ranking.ts";

/** How many ordinary lines may follow a program's last words: some explain themselves at length. */
const MAX_AFTERWORDS = { known: 10, labelled: 4, worded: 2 };

const COMPLAINT =
  /^[a-z./][^:]*: .*(?:[Cc]an(?:'|no)t|[Cc]ould|[Uu]nable|[Ff]ail|[Nn]ot? |denied)|^(?:Can(?:'|no)t|Could|Unable|Failed) /;

/** Whether the build came to something after an error, which a runner that minded the error would not have allowed. */
export function wentOnAfter(passage: Passage, { last, weight }: ErrorGroup): boolean {
  const isKnown = weight === WEIGHT.known;
  let isSameCommand = last >= passage.first;
  for (let number = Math.max(last + 1, passage.first); number <= passage.last; number++) {
    const text = passage.text(number);
    const boundary = boundaryOf(text);
    // A script that ignores a compiler's error may go on to run an old program's tests.
    if (boundary === "pass" ? isSameCommand || !isKnown : showsSuccess(text) || (!isKnown && isCompiling(text)))
      return true;
    if (boundary === "command") isSameCommand = false;
  }
  return false;
}

/** The words with which the last command of a log died; `isSure` unless a build that passes may end so too. */
export function lastWords(passage: Passage, floor: number): { words: Candidate; isSure: boolean } | undefined {
  const output = outputEndingAt(passage, passage.last, floor, []);
  if (toleratesFailure(passage.text(output.start))) return undefined;
  let success = passage.last;
  while (success > output.start && !showsSuccess(passage.text(success))) success--;
  const candidates = output.candidates.filter(({ number }) => number > success);
  const words = best({ ...output, candidates });
  if (!words?.reason) return undefined;
  const { weight, after, reason } = words;
  const [last] = candidates;
  const isAdmitted = last?.weight === WEIGHT.summary && /fail|error|abort|exit/i.test(passage.text(last.number));
  if (isAdmitted) return { words: weight > WEIGHT.plain ? words : last, isSure: true };
  if (weight > WEIGHT.labelled + 20) return { words, isSure: after <= MAX_AFTERWORDS.known };
  if (weight >= WEIGHT.labelled)
    return after > MAX_AFTERWORDS.known ? undefined : { words, isSure: after <= MAX_AFTERWORDS.labelled };
  if (last?.reason?.tool === "shell") return { words: weight > WEIGHT.plain ? words : last, isSure: true };
  // A linter's advice and the output of grep name lines too.
  const isWorded = weight >= WEIGHT.unable && (weight !== WEIGHT.located || weighWords(reason.message) >= WEIGHT.vague);
  if (!isWorded || isDone(passage) || after > MAX_AFTERWORDS.worded) return undefined;
  // What follows a configure script or an installation is mostly a summary, which lists what is missing too.
  if (showsSuccess(passage.text(output.start))) return undefined;
  const isComplaint = weight === WEIGHT.located || COMPLAINT.test(passage.text(words.number));
  return { words, isSure: isComplaint && after === 0 && passage.last - (last?.number ?? 0) < 4 };
}

/** Whether the last line says that its program carried on. */
function isDone(passage: Passage): boolean {
  return /\b(?:done|finished|complete[d]?|success\w*|ok|skipp\w+|ignor\w+|instead|fall\w* ?back)\b/i.test(
    passage.text(passage.last),
  );
}

/** Why a log is plainly cut short, as the end of a sentence. */
export function cutShort(passage: Passage, endsInMidLine: boolean): string | undefined {
  const end = passage.text(passage.last);
  if (/^checking .*\.\.\.$/.test(end)) return "it ends in the middle of a check";
  if (endsInMidLine && passage.last > 1 && boundaryOf(end) === "step" && !showsSuccess(end))
    return "it ends in the middle of a line";
  for (let number = passage.last; number >= passage.first; number--) {
    const text = passage.text(number);
    const [, done, total, percent] = /^\[(?:(\d+)\/(\d+)| *(\d+)%)\] (?!\S*:)/.exec(text) ?? [];
    // Ninja's count stays one short when the last command takes over the terminal.
    if (percent) return Number(percent) < 100 && !text.includes("Built target") ? `it ends at ${percent}%` : undefined;
    if (total) return Number(total) - Number(done) > 1 ? `it ends at step ${done} of ${total}` : undefined;
    if (boundaryOf(text) || showsSuccess(text)) break;
  }
  return undefined;
}
