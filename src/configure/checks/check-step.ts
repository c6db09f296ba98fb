// Turns a check into a step of the queue: its cache variable, its record, its line on the screen and its effects.
import { usageError } from "../../support/errors.ts";
import type { Check } from "./check.ts";
import type { Asking } from "./probe.ts";
import type { Step } from "./queue.ts";
import type { CheckRecord, Session } from "./session.ts";

interface Conclusion<T> {
  found: T;
  /** The cache variable that gave it, if one did. */
  preset?: string;
}

export function isYes<T>(check: Check<T>, found: T): boolean {
  return check.isYes?.(found) ?? Boolean(found);
}

/** `done` is told what was found, once it has taken effect. */
export function checkStep<T>(session: Session, check: Check<T>, done: (found: T) => void): Step {
  const { group, watcher, state } = session;
  const { macro, otherMacros = [], rareMacros = [], lacks } = check;
  const macros = [...(macro === undefined ? [] : [macro]), ...otherMacros];
  const isWatched = watcher && [...macros, ...rareMacros, check.subject].includes(watcher.name);
  const place = isWatched ? session.place() : undefined;
  const variable = (state.asShell && check.preset?.scriptName) || check.preset?.name;
  const variables = variable === undefined ? [] : [variable];
  // What the user gave is judged at once, so that a mistake is told with its place.
  const given = state.asShell ? undefined : presetOf(session, check, variable);

  function* ask(): Asking<Conclusion<T>> {
    return (state.asShell ? presetOf(session, check, variable) : given) ?? { found: yield* check.ask(session) };
  }
  function commit(result: unknown): void {
    const conclusion = result as Conclusion<T>;
    const { found, preset } = conclusion;
    const record = report(session, check, conclusion);
    if (variable !== undefined) {
      const asGiven = preset && state.asShell ? session.presetValue(preset) : undefined;
      state.remember(variable, asGiven ?? check.preset?.spell?.(found) ?? record.answer);
    }
    if (lacks && !isYes(check, found)) group.lacks.push(typeof lacks === "string" ? lacks : lacks(found));
    if (isWatched) watcher.saw({ place, record, ...(preset ? {} : { ask: () => check.ask(session) }) });
    const value = check.macroValue ? check.macroValue(found) : isYes(check, found) ? "1" : undefined;
    if (macro !== undefined && value !== undefined) state.define(macro, value);
    check.apply?.(found, state);
    done(found);
  }
  return {
    reads: state.asShell ? [...check.reads, ...variables] : check.reads,
    writes: [...(check.writes ?? []), ...variables],
    macros: macros.filter((each) => !rareMacros.includes(each)),
    barrier: check.barrier === true,
    ask,
    commit,
  };
}

function presetOf<T>(session: Session, { preset }: Check<T>, name: string | undefined): Conclusion<T> | undefined {
  const given = name === undefined ? undefined : session.presetValue(name);
  if (!preset || name === undefined || given === undefined) return undefined;
  const found = preset.parse(given) ?? (session.state.asShell ? preset.otherwise?.(given) : undefined);
  if (found === undefined) throw usageError(`${name}=${given} makes no sense`, `Set it to ${preset.expected}.`);
  return { found, preset: name };
}

function report<T>(
  { records, listener, state }: Session,
  check: Check<T>,
  { found, preset }: Conclusion<T>,
): CheckRecord {
  const { kind, subject, question } = check;
  const answer = check.shown?.(found) ?? (isYes(check, found) ? "yes" : "no");
  const record = { kind, subject, question, macro: check.macro ?? null, answer, ...(preset ? { preset } : {}) };
  records.push(record);
  if (!check.silent) listener.checked(question, preset ? `(${state.asShell ? "cached" : "preset"}) ${answer}` : answer);
  return record;
}
