/**
 * Shell completion, for both commands. The script that a shell loads knows no flag, so it never goes stale. At each Tab
 * it runs `COMMAND completion words -- WORD...`, where the last word is the one under the cursor. The answer has a line
 * for each candidate: the whole word, a tab, and its help. A line such as `:files` leaves the work to the shell, which
 * knows how to quote a path.
 */
import bash from "../../../templates/completion/bash.hbs";
import fish from "../../../templates/completion/fish.hbs";
import zsh from "../../../templates/completion/zsh.hbs";
import { usageError } from "../../support/errors.ts";
import { renderTemplate } from "../../support/templates.ts";

const SCRIPTS = new Map(Object.entries({ bash, zsh, fish }));

export interface Candidate {
  word: string;
  help?: string | undefined;
}

/** What may stand in some place. */
export type Choice = Candidate[] | "files" | "directories" | "programs";

export interface Flag extends Candidate {
  /** Absent for a flag that takes no value. It is given what has been typed of the value. */
  value?: ((typed: string) => Choice) | undefined;
}

export const SHELLS = candidates([...SCRIPTS.keys()]);

export function candidates(words: readonly string[]): Candidate[] {
  return words.map((word) => ({ word }));
}

export function completionScript(command: string, shell: string | undefined): string {
  const template = SCRIPTS.get(shell ?? "");
  if (!template) throw usageError("completion needs a shell: bash, zsh or fish", `Try: ${command} completion bash`);
  return renderTemplate(template, { command, name: `_${command.replaceAll("-", "_")}` });
}

/** The value that a word such as FILE or DIR stands for in a help text. */
export function choiceFor(placeholder: string): Choice {
  return /^DIRS?\b/.test(placeholder) ? "directories" : /^FILE\b/.test(placeholder) ? "files" : [];
}

/** The choice for a flag's value, if that is what the last word is: as `--flag=value` or as `--flag value`. */
export function valueChoice(flags: readonly Flag[], words: readonly string[]): Choice | undefined {
  const current = words.at(-1) ?? "";
  const chooserOf = (name = "") => flags.find(({ word }) => word.replace(/=$/, "") === name)?.value;
  const [, name, typed = ""] = /^([^=]+)=(.*)$/s.exec(current) ?? [];
  const choice = chooserOf(name)?.(typed);
  if (Array.isArray(choice)) return choice.map(({ word, help }) => ({ word: `${name}=${word}`, help }));
  return choice ?? (current.startsWith("-") ? undefined : chooserOf(words.at(-2))?.(current));
}

/** The answer to the shell. Its own completion is the last resort, for when no candidate fits. */
export function answer(current: string, ...choices: Choice[]): string {
  const lines = choices
    .flatMap((choice) => (Array.isArray(choice) ? choice : []))
    .filter(({ word }) => word.startsWith(current) && /^[\w=,.+:@%/-]+$/.test(word))
    .map(({ word, help = "" }) => `${word}\t${help.replace(/\s+/g, " ")}\n`);
  const fallback = choices.find((choice) => typeof choice === "string");
  return [...new Set(lines)].join("") || (fallback ? `:${fallback}\n` : "");
}
