import { dirname, join, resolve } from "node:path";
import { UserError } from "../../support/errors.ts";
import { isFile } from "../../support/files.ts";
import { escapeForC, macroText } from "../checks/c-text.ts";
import { lastWords, throwIfBrokenDown } from "../toolchain/failure.ts";
import type { Scratch } from "../toolchain/scratch.ts";
import { run, type Task } from "../toolchain/task.ts";
import { wordsOf } from "../toolchain/variables.ts";
import type { Configuration } from "./configuration.ts";
import { encodeOutput, isHeader, plainLines, readPrecursor } from "./precursor.ts";

export interface Preprocessing {
  configuration: Configuration;
  scratch: Scratch;
  /** A copy of the build directory as it is about to be: the outputs are not yet written. */
  mirror: string;
}

/** A line that only looks like one, such as "# include the rules", is a comment for make. */
const DIRECTIVE =
  /^ *#[ \t]*((if|ifdef|ifndef|elif|elifdef|elifndef|else|endif|define|undef|error|warning|pragma)\b|include[ \t]*(["<]|[A-Z_]+[ \t]*$))/;

/**
 * Runs `text`, the content of `name`.in, through the C preprocessor. The preprocessor would mangle
 * the text itself, so it sees only the directives and a numbered marker for every other line.
 */
export function* preprocess(
  job: Preprocessing,
  name: string,
  text: string,
  precursor: string,
  defines: string[],
): Task<string> {
  const { configuration, scratch, mirror } = job;
  const { srcdir, variables, macros } = configuration;
  const folder = dirname(name);
  const searched = [
    ...new Set([join(mirror, folder), folder, join(srcdir, folder), dirname(precursor), mirror, ".", srcdir]),
  ];
  const lines: string[] = [];
  const marked = new Map<string, string>();

  // An included file that is no C header holds lines of the output too.
  const include = (line: string, from: string): string => {
    const wanted = /include\s*"(.+?)"/.exec(line)?.[1];
    const path =
      wanted && !isHeader(wanted) && [from, ...searched].map((directory) => resolve(directory, wanted)).find(isFile);
    if (!path) return line;
    if (!marked.has(path)) {
      const copy = `${scratch.name("included")}.c`;
      marked.set(path, copy);
      scratch.write(copy, encodeOutput(mark(readPrecursor(path), path, dirname(path))));
    }
    return `#include "${resolve(marked.get(path) ?? "")}"`;
  };
  const mark = (content: string, shownAs: string, from: string): string => {
    let continued = false;
    const each = plainLines(content)
      .split("\n")
      .slice(0, -1)
      .map((line) => {
        if (continued || DIRECTIVE.test(line)) {
          continued = line.endsWith("\\");
          return include(line, from);
        }
        return line.startsWith("##") ? "" : `xe_line_${lines.push(line.replace(/^([ \t]*)XCOMM\b/, "$1#")) - 1}`;
      });
    return `#line 1 "${escapeForC(shownAs)}"\n${each.join("\n")}\n`;
  };

  const prelude = macroText({ defined: new Map(Object.entries(macros)), unsettled: [] });
  const source = prelude + mark(text, `${name}.in`, join(mirror, folder));
  const file = scratch.write(join(mirror, `${name}.${defines.length}.c`), encodeOutput(source));
  const flags = [
    ...searched.map((directory) => `-I${directory}`),
    ...wordsOf(variables.CPPFLAGS, "CPPFLAGS"),
    ...defines.map((macro) => `-D${macro}`),
  ];
  const command = { words: [...wordsOf(variables.CPP, "CPP"), "-w", ...flags, file] };
  const outcome = yield* run(command);
  throwIfBrokenDown(command, outcome);
  if (outcome.status !== 0) {
    throw new UserError(`the C preprocessor refused ${name}.in, which is rendered from this file`, {
      place: precursor,
      next: `${lastWords({ ...outcome, stdout: "" })}A comment that starts like a directive must be written with XCOMM or ##.`,
    });
  }
  return [...outcome.stdout.matchAll(/\bxe_line_(\d+)/g)].map(([, index]) => `${lines[Number(index)]}\n`).join("");
}
