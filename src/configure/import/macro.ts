import type { Draft } from "./draft.ts";
import type { Call, M4, Passage } from "./m4.ts";

/** What the translation of one macro works with. */
export interface Scene {
  draft: Draft;
  m4: M4;
  call: Call;
  /** An argument as plain text, counted from 0; empty if it is absent. Gives up on the macro if it holds a call. */
  arg(index: number): string;
  /** Translates an argument that is shell code. */
  block(passage: Passage | undefined): void;
}

/** Writes the calls for a macro. */
export type Translator = (scene: Scene) => void;

/** Thrown by a translator, before it has written anything, when it cannot say the same as the macro. */
export class CannotCarry extends Error {}

export function required<T>(value: T | undefined, why: string): T {
  if (value === undefined) throw new CannotCarry(why);
  return value;
}

/** Text that is the same on every run. */
export function fixed(text: string): string {
  if (/[$`]/.test(text)) throw new CannotCarry("its argument comes from the shell");
  return text;
}

export function wordsIn(text: string): string[] {
  return text.split(/(?:\s|\\\n)+/).filter((word) => word !== "" && word !== "\\");
}

export function isEmptyAction(passage: Passage | undefined): boolean {
  return !passage || /^[\s:;[\]]*$/.test(passage.text);
}

/** `, { key: value }` for the entries that have a value, with the language if it is not C. */
export function optionsText(entries: Readonly<Record<string, string | undefined>>, draft?: Draft): string {
  const all = { ...entries, language: draft?.languages.at(-1) === "c++" ? '"c++"' : undefined };
  const given = Object.entries(all).filter(([, value]) => value !== undefined);
  return given.length === 0 ? "" : `, { ${given.map(([key, value]) => `${key}: ${value}`).join(", ")} }`;
}

/** Writes a check, and the actions for its two answers if there are any. */
export function withActions(
  { draft, block }: Scene,
  check: string,
  found: Passage | undefined,
  missing: Passage | undefined,
): void {
  const [onFound, onMissing] = [found, missing].map((action) => (isEmptyAction(action) ? undefined : action));
  if (!onFound && !onMissing) {
    draft.code(`${check};`);
    return;
  }
  draft.code(onFound ? `if (await ${check}) {` : `if (!(await ${check})) {`);
  draft.indented(() => block(onFound ?? onMissing));
  if (onFound && onMissing) {
    draft.code("} else {");
    draft.indented(() => block(onMissing));
  }
  draft.code("}");
}
