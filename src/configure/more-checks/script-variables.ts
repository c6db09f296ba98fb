// What the calls that stand for an Autoconf macro share. Such a macro reads and writes shell
// variables, whoever set them. In a hand-written project only the user overrides a check, and
// flags are lists of words.
import { joinWords } from "../../support/shell.ts";
import { toWords } from "../checks/compile-flags.ts";
import type { Session } from "../checks/session.ts";
import type { State } from "../checks/state.ts";
import { variableName } from "../options/names.ts";
import { parseMention } from "../options/resolve.ts";
import type { Value } from "../toolchain/variables.ts";

/** What a variable holds now, or else what the user set it to. */
export function currentValue({ state, settings }: Session, name: string): string | undefined {
  if (state.value(name) !== undefined) return state.text(name);
  return state.wasUnset(name) ? undefined : settings.given(name);
}

/** What stands in a variable before the check that would otherwise find its value. */
export function overrideOf(session: Session, name: string): string | undefined {
  return session.state.asShell ? currentValue(session, name) : session.settings.given(name);
}

export function textValue({ asShell }: State, text: string): Value {
  return asShell ? { verbatim: text } : text;
}

export function flagsValue({ asShell }: State, flags: string | readonly string[]): Value {
  return asShell ? { verbatim: typeof flags === "string" ? flags : joinWords(flags) } : toWords(flags);
}

/** What the project has changed in the environment of the tools. */
export function exportedBy(session: Session): Record<string, string> {
  const given = session.settings.toolchain.environment;
  const entries = Object.entries(session.environment());
  return Object.fromEntries(entries.flatMap(([name, value]) => (value === given[name] ? [] : [[name, value ?? ""]])));
}

/** The value of `enable_shared` or `with_x`, whether or not the project declares that option. Undefined if not given. */
export function optionValue({ state, settings }: Session, variable: string): string | undefined {
  if (state.value(variable) !== undefined)
    return state.asShell ? state.text(variable) : state.text(variable) || undefined;
  if (state.asShell) return undefined;
  const mentions = settings.repeatable().flatMap((word) => parseMention(word) ?? []);
  return mentions.findLast(({ name }) => variableName(name) === variable.replace(/^[a-z]+_/, ""))?.value;
}
