// The checks that are answered by compiling a few lines after some headers.

import { UserError } from "../../../support/errors.ts";
import type { PrologueOptions, TypeOptions } from "../api.ts";
import { DEFAULT_INCLUDES, defaultIncludeText } from "../c-text.ts";
import { type Check, macroFor, presetName, requireHeaderName, requireMacroName, snippet, yesOrNo } from "../check.ts";
import { COMPILING } from "../compile-flags.ts";
import { type Asking, type Constant, measure, succeeds } from "../probe.ts";
import type { Session } from "../session.ts";

/** Words and stars, which cannot upset the parser for the tests that follow in a shared file. */
const PLAIN_TYPE = /^[A-Za-z_][\w *]*$/;

const common = { reads: COMPILING, usesDefaultIncludes: true };

export function header(name: string, options: PrologueOptions): Check<boolean> {
  requireHeaderName(name);
  return {
    ...common,
    kind: "header",
    subject: name,
    question: `for ${name}`,
    lacks: `the header ${name}`,
    macro: macroFor(options, "HAVE_", name),
    preset: yesOrNo(presetName("header", name)),
    ask: (session) => succeeds(snippet(session, options, undefined, name)),
  };
}

/** Which of the default includes compile. Until that is known, other checks assume that all do. */
export function defaultIncludes(): Check<readonly string[]> {
  const macroOf = (name: string): string => macroFor({}, "HAVE_", name) ?? "";
  return {
    kind: "default includes",
    subject: DEFAULT_INCLUDES.join(" "),
    question: "for the standard headers",
    reads: COMPILING,
    otherMacros: [...DEFAULT_INCLUDES.map(macroOf), "STDC_HEADERS"],
    *ask(session) {
      if (session.state.defaultIncludes) return session.state.defaultIncludes;
      const compileTogether = (headers: string[]): Asking<boolean> =>
        succeeds(snippet(session, { prologue: defaultIncludeText(headers) }));
      const wanted = DEFAULT_INCLUDES.filter((name) => session.settings.given(presetName("header", name)) !== "no");
      if (yield* compileTogether(wanted)) return wanted;
      const found: string[] = [];
      for (const name of wanted) if (yield* compileTogether([...found, name])) found.push(name);
      return found;
    },
    shown: (found) => (found.length === DEFAULT_INCLUDES.length ? "yes" : found.join(" ") || "no"),
    invalidatesLaterChecks: (found) => found.length < DEFAULT_INCLUDES.length,
    apply(found, state) {
      if (state.defaultIncludes) return;
      state.defaultIncludes = found;
      for (const name of found) state.define(macroOf(name), "1");
      if (found.includes("stdlib.h") && found.includes("string.h")) state.define("STDC_HEADERS", "1");
    },
  };
}

export function declaration(text: string, options: PrologueOptions): Check<boolean> {
  const [, name, parameters] = /^\s*([A-Za-z_][\w:]*)\s*(?:\((.*)\))?\s*$/.exec(text) ?? [];
  if (name === undefined) {
    throw new UserError(`${JSON.stringify(text)} cannot be declared`, {
      next: 'Give a name, or "name(int, char *)" for C++.',
    });
  }
  // C++ needs the arguments to choose among overloads.
  const args = parameters
    ?.split(",")
    .filter((type) => !/^\s*(void)?\s*$/.test(type))
    .map((type) => `(${type}) 0`);
  const statement = `(void) ${name}${args && options.language === "c++" ? `(${args.join(", ")})` : ""};`;
  const test = { statement, unlessMacro: name.replaceAll(":", "_") };
  return {
    ...common,
    kind: "declaration",
    subject: text,
    question: `whether ${text} is declared`,
    lacks: `a declaration of ${text}`,
    macro: macroFor(options, "HAVE_DECL_", name),
    macroValue: (found) => (found ? "1" : "0"),
    preset: yesOrNo(presetName("have_decl", name)),
    ask: (session) =>
      succeeds({ ...snippet(session, options, test), unbatchable: args !== undefined || name.includes(":") }),
  };
}

function* isType(session: Session, name: string, options: PrologueOptions): Asking<boolean> {
  // sizeof alone would also take a variable.
  if (PLAIN_TYPE.test(name)) {
    return yield* succeeds(
      snippet(session, options, { statement: `(void) sizeof (${name}); { ${name} *xe_pointer; (void) xe_pointer; }` }),
    );
  }
  const hasSize = (text: string): Asking<boolean> =>
    succeeds({ ...snippet(session, options, { statement: `(void) sizeof (${text});` }), unbatchable: true });
  return (yield* hasSize(name)) && !(yield* hasSize(`(${name})`));
}

export function type(name: string, options: TypeOptions): Check<boolean> {
  const { fallback } = options;
  return {
    ...common,
    kind: "type",
    subject: name,
    question: `for ${name}`,
    lacks: `the type ${name}`,
    macro: macroFor(options, "HAVE_", name),
    otherMacros: fallback === undefined ? [] : [requireMacroName(name)],
    preset: yesOrNo(presetName("type", name)),
    ask: (session) => isType(session, name, options),
    ...(fallback === undefined || options.define ? {} : { invalidatesLaterChecks: (found: boolean) => !found }),
    apply(found, state) {
      if (!found && fallback !== undefined) state.define(name, fallback);
    },
  };
}

export function member(text: string, options: PrologueOptions): Check<boolean> {
  const [, aggregate, path] = /^([^.]+)\.(.+)$/.exec(text) ?? [];
  if (aggregate === undefined || path === undefined) {
    throw new UserError(`${JSON.stringify(text)} names no member`, { next: 'Write it as in "struct tm.tm_zone".' });
  }
  const test = { statement: `static ${aggregate} xe_whole; (void) xe_whole.${path};` };
  return {
    ...common,
    kind: "member",
    subject: text,
    question: `for ${text}`,
    lacks: `the member ${text}`,
    macro: macroFor(options, "HAVE_", text),
    preset: yesOrNo(presetName("member", text)),
    ask: (session) =>
      succeeds({
        ...snippet(session, options, test),
        unbatchable: !PLAIN_TYPE.test(aggregate) || !/^[\w.]+$/.test(path),
      }),
  };
}

function constant(kind: "sizeof" | "alignof", name: string, options: PrologueOptions, test: Constant): Check<number> {
  return {
    ...common,
    kind,
    subject: name,
    question: `${kind === "sizeof" ? "size" : "alignment"} of ${name}`,
    lacks: `the type ${name}`,
    macro: macroFor(options, `${kind.toUpperCase()}_`, name),
    macroValue: String,
    preset: {
      name: presetName(kind, name),
      expected: "a number",
      parse: (value) => (/^\d+$/.test(value) ? Number(value) : undefined),
    },
    ask: (session) => measure({ ...snippet(session, options, test), unbatchable: !PLAIN_TYPE.test(name) }),
    shown: String,
  };
}

export function sizeof(name: string, options: PrologueOptions): Check<number> {
  return constant("sizeof", name, options, { expression: `sizeof (${name})` });
}

export function alignof(name: string, options: PrologueOptions): Check<number> {
  const declaration = `typedef struct { char xe_first; ${name} xe_second; } xe_ID;`;
  return constant("alignof", name, options, { declaration, expression: "offsetof (xe_ID, xe_second)" });
}
