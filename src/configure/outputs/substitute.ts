import { escapeForC, macroName } from "../checks/c-text.ts";

/** Replaces each `@VAR@` that names a variable. In C, a value inside a string literal is escaped for it. */
export function substituteVariables(text: string, variables: ReadonlyMap<string, string>, isC: boolean): string {
  const reference = /@(\w+)@/g;
  let result = "";
  let copied = 0;
  for (let found = reference.exec(text); found; found = reference.exec(text)) {
    const value = variables.get(found[1] ?? "");
    if (value === undefined) {
      // Its closing @ may open the next one, as in @echo@EXEEXT@.
      reference.lastIndex--;
      continue;
    }
    const inString = isC && endsInString(text.slice(text.lastIndexOf("\n", found.index) + 1, found.index));
    result += text.slice(copied, found.index) + (inString ? escapeForC(value) : value);
    copied = reference.lastIndex;
  }
  return result + text.slice(copied);
}

function endsInString(line: string): boolean {
  return /^[^"]*"/.test(line.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)'|\/\*.*?\*\//g, "").replace(/\/[/*].*/, ""));
}

/** Fills a header's `#undef NAME` and `#define NAME` lines from the macros, as Autoconf does. */
export function substituteMacros(text: string, macros: Readonly<Record<string, string>>): string {
  const definitions = new Map(Object.entries(macros).map(([macro, value]) => [macroName(macro), `${macro} ${value}`]));
  return text.replace(
    /^([ \t]*#[ \t]*)(undef|define)[ \t]+([A-Za-z_]\w*)(?:[^\r\n]*\\\r?\n)*[^\r\n]*/gm,
    (line, hash, verb, name) => {
      const definition = definitions.get(name);
      if (definition !== undefined) return `${hash}define ${definition}`;
      return verb === "undef" ? `/* ${hash}undef ${name} */` : line;
    },
  );
}
