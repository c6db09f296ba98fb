import { quoteWord, splitWords } from "../../support/shell.ts";

/** Text that the author of `configure.ts` wants in a Makefile exactly as written. */
export interface Verbatim {
  verbatim: string;
}

/** A variable is text, or a list of words that are quoted for a shell when written out. */
export type Value = string | readonly string[] | Verbatim;

/** What make expands: `$(NAME)`, `${NAME}`, an automatic variable, or a `$` that is already doubled. */
export const MAKE_REFERENCE = /\$(?:\$|\([^)]*\)|\{[^}]*\}|[@<^*?])/g;

/** The variables that hold a command or its arguments. */
export function holdsWords(name: string): boolean {
  return /^(CC|CXX|CPP|ld_switch_run|DEFS)$|FLAGS$|LIBS$/.test(name);
}

export function wordsOf(value: Value | undefined, name: string): readonly string[] {
  if (typeof value === "object" && !("verbatim" in value)) return value;
  return splitWords(textOf(value), name);
}

export function textOf(value: Value | undefined): string {
  if (typeof value !== "object") return value ?? "";
  return "verbatim" in value ? value.verbatim : value.map(quoteAroundReferences).join(" ");
}

/** A reference to a make variable may stand for several words, so it is not quoted on its own account. */
function quoteAroundReferences(word: string): string {
  const rest = word.replace(/\$\(\w+\)|\$\{\w+\}|\$[@<^]/g, "x");
  return quoteWord(rest) === rest ? word : quoteWord(word);
}

/**
 * The words that an author's argument stands for. It is one word, spaces and all, unless it is
 * plainly a list of flags such as "-Wall -Wextra".
 */
export function argumentWords(argument: string): string[] {
  const text = argument.trim();
  if (!/^-.*\s/s.test(text)) return text === "" ? [] : [text];
  try {
    const words = splitWords(text);
    const takesValue = /^-(isystem|iquote|idirafter|include|imacros|framework|arch|Xlinker|-param|z|[ILDUu])$/;
    const areFlags = words.every((word, index) => /^-\S/.test(word) || takesValue.test(words[index - 1] ?? ""));
    return words.length > 1 && areFlags ? words : [text];
  } catch {
    return [text];
  }
}
