// Whether a flag is known. Success is not enough: compilers and linkers only grumble at many that they ignore.
import { EMPTY_PROGRAM } from "../../toolchain/compiler.ts";
import { LANGUAGES } from "../../toolchain/dialects.ts";
import type { FlagOptions, Words } from "../api.ts";
import { type Check, macroFor } from "../check.ts";
import { COMPILING, LINKING, toWords } from "../compile-flags.ts";
import { succeeds } from "../probe.ts";

/** Flags that would hide the grumbling, or make a failure of some other warning. */
const MEDDLING =
  /^(-w|-Werror(=.*)?|-pedantic-errors|-Qunused-arguments|-Wno-(everything|cpp|unknown-warning-option|unused-command-line-argument|ignored-optimization-argument))$/;

const GRUMBLE =
  /unrecognized|unknown|unsupported|not supported|unused|ignor|valid for|not valid|no option|no effect|no longer/i;

/** Whether the output complains of one of the flags, and not of some other. */
function grumblesAt(flags: readonly string[], output: string): boolean {
  const names = flags.flatMap((flag) =>
    flag.startsWith("-Wl,")
      ? flag.split(/[,=]/).slice(1)
      : [flag, flag.replace(/^-W(no-)?error=/, "-W"), flag.replace("-Wno-", "-W"), flag.replace(/=.*/, "=")],
  );
  return output.split("\n").some((line) => {
    const complaint = line.replace(/did you mean.*/, "");
    // A line that starts with a place in a file is a warning that the flag turned on.
    if (/^\S.*:\d+:(\d+:)? /.test(line) || !GRUMBLE.test(complaint)) return false;
    return complaint
      .split(/[\s'"`;:]+/)
      .some((word) => names.includes(word) || word.split(/[,=]/).some((part) => names.includes(part)));
  });
}

function flagCheck(kind: "compilerFlag" | "linkerFlag", flag: Words, options: FlagOptions): Check<boolean> {
  const words = toWords(flag);
  const links = kind === "linkerFlag";
  const variable = options.variable ?? (links ? "LDFLAGS" : LANGUAGES[options.language ?? "c"].flags);
  const tool = links ? "linker" : "compiler";
  // gcc speaks of an unknown -Wno- flag only when it has some other warning to give.
  const provoke = words.some((word) => word.startsWith("-Wno-")) && !words.includes("-Werror");
  const source = (provoke ? "#warning provoked\n" : "") + EMPTY_PROGRAM;
  return {
    kind,
    subject: words.join(" "),
    question: `whether the ${tool} accepts ${words.join(" ")}`,
    lacks: `a ${tool} that accepts ${words.join(" ")}`,
    macro: macroFor(options),
    reads: links ? LINKING : COMPILING,
    writes: [variable],
    ask(session) {
      const cflags = [...toWords(options.cflags), ...(links ? [] : words)];
      const flags = session.compileFlags(
        { ...options, cflags },
        { links, linkFlags: links ? words : [], without: MEDDLING },
      );
      const judge = (output: string): boolean => !grumblesAt(words, output);
      return succeeds({ kind: "program", flags, source, bare: true, needs: "reportUnknownFlags", judge });
    },
    apply: (found, state) => state.append(variable, found ? words : []),
  };
}

export function compilerFlag(flag: Words, options: FlagOptions): Check<boolean> {
  return flagCheck("compilerFlag", flag, options);
}

export function linkerFlag(flag: Words, options: FlagOptions): Check<boolean> {
  return flagCheck("linkerFlag", flag, options);
}
