/**
 * What the end of a log shows when no runner has reported a failure, and the exit status is not known.
 *
 * A program that fails says why and stops, so only the last command's output counts, and of that only what follows its
 * last sign of success. The stronger the words of failure there, and the fewer the ordinary lines after them, the surer
 * the verdict. Words that are not sure enough for a failure still keep the log from being called a success.
 */
import { boundaryOf, isCompiling, showsSuccess, toleratesFailure } from "../commands.ts";
import type { Passage } from "../passage.ts";
import { WEIGHT } from "../reasons/reason.ts";
import { weighWords } from "../reasons/words.ts";
import type { ErrorGroup } from "./groups.ts";
import { best, type Candidate, isFailedTest, type Output, outputEndingAt } from "./ranking.ts";

/** How many ordinary lines may follow a program's last words: some explain themselves at length. */
const MAX_AFTERWORDS = { known: 10, labelled: 4, worded: 2 };

const COMPLAINT =
  /^[a-z./][^:]*: .*(?:[Cc]an(?:'|no)t|[Cc]ould|[Uu]nable|[Ff]ail|[Nn]ot? |denied)|^(?:Can(?:'|no)t|Could|Unable|Failed) /;

/** A row of a table of features, and the line of source that Python prints under a warning. */
const HARMLESS = /^\s+\S[^:]*(?::|\.{3}) +(?:no|none|not found|missing|disabled)\b(?! such)|^\s+(?:warnings\.)?warn\(/;
const DONE =
  /(?<!(?:\bnot|n't|\bto|\bnever) (?:be |been )?)\b(?:done|finished|completed?|success\w*|ok|skipp\w+|ignor\w+|fall\w* ?back)\b|\b(?:using|will|used|building|assuming)\b.*\binstead\b/i;

/** Whether the build produced something after an error, which a runner that minded the error would not have allowed. */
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

interface LastWords {
  words: Candidate;
  /** No build that passes is likely to end so. */
  isSure: boolean;
}

/** The words with which the last command of a log died. `lastWarning` is the line of the last warning, or 0. */
export function lastWords(passage: Passage, floor: number, lastWarning: number): LastWords | undefined {
  const output = outputEndingAt(passage, passage.last, floor, []);
  if (toleratesFailure(passage.text(output.start))) return undefined;
  const found = weighLastOutput(passage, output, lastWarning) ?? failedAmongPasses(passage, output, floor);
  // A tool that warns has not stopped.
  return found && { ...found, isSure: found.isSure && found.words.number >= lastWarning };
}

/** A test that passes vouches only for itself. Without a count at the end, an earlier one that failed leaves a doubt. */
function failedAmongPasses(passage: Passage, last: Output, floor: number): LastWords | undefined {
  for (let number = last.start + 1; number <= passage.last; number++)
    if (showsSuccess(passage.text(number))) return undefined;
  for (let output = last; output.boundary === "pass"; ) {
    output = outputEndingAt(passage, output.start - 1, floor, []);
    const words = output.candidates.findLast(
      (line) => /FAIL|\.\.\./.test(passage.text(line.number)) && isFailedTest(passage, line),
    );
    if (words) return { words, isSure: false };
  }
  return undefined;
}

function weighLastOutput(passage: Passage, output: Output, lastWarning: number): LastWords | undefined {
  let success = passage.last;
  while (success > output.start && !showsSuccess(passage.text(success))) success--;
  const candidates = output.candidates.filter(({ number }) => number > success && !HARMLESS.test(passage.text(number)));
  const words = best({ ...output, candidates });
  if (!words?.reason) return undefined;
  const { weight, after } = words;
  const [last = words] = candidates;
  const wentOn = lastWarning > words.number || carriesOn(passage, words.number);
  // Node ends the report of an uncaught exception with its version.
  if (after < MAX_AFTERWORDS.known && /^Node\.js v\d/.test(passage.text(passage.last))) return { words, isSure: true };
  if (admitsFailure(last, passage)) return { words: weight > WEIGHT.plain ? words : last, isSure: true };
  if (weight > WEIGHT.labelled + 20) return { words, isSure: after <= MAX_AFTERWORDS.known };
  if (weight >= WEIGHT.labelled) {
    const isPassedOver = after > MAX_AFTERWORDS.known && wentOn;
    return isPassedOver ? undefined : { words, isSure: after <= MAX_AFTERWORDS.labelled };
  }
  if (last.reason?.tool === "shell") return { words: weight > WEIGHT.plain ? words : last, isSure: true };
  const isComplaint = weight === WEIGHT.located || COMPLAINT.test(passage.text(words.number));
  // What follows a configure script or an installation is mostly a summary, which lists what is missing too.
  const start = passage.text(output.start);
  const isOwnComplaint = isComplaint && output.boundary !== "pass" && !start.startsWith("config.status") && after === 0;
  if (isDone(passage) || (showsSuccess(start) && !isOwnComplaint)) return undefined;
  // A linter's advice and the output of grep name lines too.
  const isWorded = weight >= WEIGHT.unable && (weight !== WEIGHT.located || candidates.some(namesFault));
  if (!isWorded) {
    // Weaker words count in a log that shows nothing of a build: no command, no progress and no compiler's warning.
    const showsBuild = success > 0 || lastWarning > 0 || weight === WEIGHT.located || carriesOn(passage, 0);
    return weight >= WEIGHT.vague && !showsBuild ? { words, isSure: false } : undefined;
  }
  if (after > MAX_AFTERWORDS.worded && (after > MAX_AFTERWORDS.known || wentOn)) return undefined;
  return { words, isSure: isComplaint && after === 0 && passage.last - last.number < 4 };
}

function namesFault({ weight, reason }: Candidate): boolean {
  return weight === WEIGHT.located && weighWords(reason?.message ?? "") >= WEIGHT.vague;
}

/** Whether a line says that something failed, though not why: `exit status 2`, or an exception that says as much. */
function admitsFailure({ weight, reason, number }: Candidate, passage: Passage): boolean {
  if (reason?.tool === "script" && weight === WEIGHT.plain + 1) return true;
  return weight === WEIGHT.summary && /fail|error|abort|exit|halted|passed/i.test(passage.text(number));
}

/** Whether any line after the given one tells of work that goes on. */
function carriesOn(passage: Passage, after: number): boolean {
  for (let number = passage.last; number > after && number >= passage.first; number--) {
    const text = passage.text(number);
    if (/^\S/.test(text) && weighWords(text) === WEIGHT.progress) return true;
  }
  return false;
}

/** Whether the last line says that its program carried on. */
function isDone(passage: Passage): boolean {
  return DONE.test(passage.text(passage.last));
}
