import { UserError, usageError } from "../../support/errors.ts";
import { computeRunpath } from "../toolchain/runpath.ts";
import { argumentWords, holdsWords, type Value } from "../toolchain/variables.ts";
import type { CoreCalls } from "./api.ts";
import { compiling, known, requireVariableName, text } from "./arguments.ts";
import { escapeForC } from "./c-text.ts";
import { type Check, requireMacroName } from "./check.ts";
import { isYes } from "./check-step.ts";
import { RUNPATH } from "./compile-flags.ts";
import { detectFeature } from "./feature.ts";
import { compilerFlag, linkerFlag } from "./kinds/flags.ts";
import * as headers from "./kinds/headers.ts";
import { func, library, replaceFunction, searchLibraries, sharedLibraries } from "./kinds/libraries.ts";
import { bigEndian, keyword, largeFiles, systemExtensions } from "./kinds/platform.ts";
import { sourceCheck } from "./kinds/sources.ts";
import { program } from "./kinds/tools.ts";
import type { Session } from "./session.ts";

export function coreCalls(session: Session): CoreCalls {
  const { listener, settings } = session;
  return {
    ...checkCalls(session),
    ...variableCalls(session),
    feature: (want, label, detect, more = {}) =>
      detectFeature(
        session,
        { ...known(more, ["section", "hint"]), want, label: text(label), detect },
        settings.options,
      ),
    summary: (section, line) => session.add({ commit: () => session.state.summary.push({ section, line }) }),
    print: (...names) =>
      session.add({
        commit: () => listener.print(names.map((name) => `${name} = ${session.state.text(name)}`).join("\n")),
      }),
    warn: (message) => session.add({ commit: () => listener.warn(message) }),
    die(message) {
      throw new UserError(message);
    },
    usageError(message) {
      throw usageError(message, "--help lists the options.");
    },
  };
}

function checkCalls(session: Session) {
  const ask = <T>(check: Check<T>): Promise<boolean> => session.check(check).then((found) => isYes(check, found));
  const source =
    (kind: "compiles" | "links" | "runs", ...keys: string[]): CoreCalls["runs"] =>
    (code, options) =>
      ask(sourceCheck(kind, text(code), compiling(options, "label", "preset", "keep", ...keys), session));
  return {
    header: (name, options) => ask(headers.header(oneHeader(text(name), session), compiling(options, "prologue"))),
    function: (name, options) => ask(func(text(name), compiling(options))),
    replaceFunction: (name, options) => ask(replaceFunction(text(name), compiling(options))),
    declaration: (name, options) => ask(headers.declaration(text(name), compiling(options, "prologue"))),
    type: (name, options) => ask(headers.type(text(name), compiling(options, "prologue", "fallback"))),
    member: (name, options) => ask(headers.member(text(name), compiling(options, "prologue"))),
    sizeof: (name, options) => session.check(headers.sizeof(text(name), compiling(options, "prologue"))),
    alignof: (name, options) => session.check(headers.alignof(text(name), compiling(options, "prologue"))),
    bigEndian: (options) => ask(bigEndian(compiling(options))),
    library(name, symbol = "main", options = {}) {
      const found = ask(library(text(name), text(symbol), compiling(options, "add")));
      const advice = `c.library(${JSON.stringify(name)}) looked for lib${name}; leave "lib" out of the name`;
      const isSuspect = /^lib./.test(name) && !session.state.asShell;
      if (isSuspect) void found.then((isThere) => isThere || session.listener.warn(advice));
      return found;
    },
    searchLibraries: (symbol, libraries, options) => ask(searchLibraries(text(symbol), libraries, compiling(options))),
    compilerFlag: (flag, options) => ask(compilerFlag(flag, compiling(options, "variable"))),
    linkerFlag: (flag, options) => ask(linkerFlag(flag, compiling(options, "variable"))),
    compiles: source("compiles"),
    links: source("links"),
    runs: source("runs", "whenCross"),
    program: (variable, names, options = {}) =>
      session.check(program(requireVariableName(variable), names, known(options, ["forHost", "fallback"]))),
    sharedLibraries: () => ask(sharedLibraries()),
    systemExtensions: () => ask(systemExtensions()),
    largeFiles: () => ask(largeFiles()),
    keyword: (name) => ask(keyword(name)),
  } satisfies Partial<CoreCalls>;
}

function variableCalls(session: Session) {
  const { state } = session;
  const extend = (how: "append" | "prepend", name: string, given: readonly string[]): void => {
    const split = (word: string): string[] | string => (holdsWords(name) ? argumentWords(word) : word.trim() || []);
    const words = given.flat().flatMap((word) => split(text(word, true)));
    session.add({ writes: [requireVariableName(name)], commit: () => state[how](name, words) });
  };
  const get = (name: string): string => session.read([name], name, () => state.text(name));
  const expand = (name: string, outer: readonly string[]): string =>
    get(name).replace(/\$\{(\w+)\}|\$\((\w+)\)/g, (whole, braced?: string, bracketed?: string) => {
      const inner = braced ?? bracketed ?? "";
      return state.variables.has(inner) && !outer.includes(inner) ? expand(inner, [...outer, inner]) : whole;
    });
  const define = (name: string, value: string | number = 1): void => {
    if (/(?<!\\)\n|\\$/.test(String(value))) {
      throw new UserError(`the value of ${name} does not end with its line`, { next: "For text, use c.defineString." });
    }
    session.define(
      requireMacroName(name),
      ["number", "boolean"].includes(typeof value) ? String(Number(value)) : text(value, true),
    );
  };
  return {
    set(name, value, options = {}) {
      const spelt =
        typeof value === "boolean" ? (value ? "yes" : "no") : typeof value === "number" ? String(value) : value;
      let stored: Value = Array.isArray(spelt) ? [...spelt] : text(spelt ?? "", true);
      if (known(options, ["verbatim"]).verbatim) stored = { verbatim: [stored].flat().join(" ") };
      session.assign(requireVariableName(name), stored);
    },
    get,
    checkVariables(lists) {
      const given = known(lists, ["compiler", "compile", "preprocess", "link", "libs"]);
      for (const [key, names] of Object.entries(given)) {
        if (!Array.isArray(names))
          throw new UserError(`${key} is not a list of variables`, { next: `Write ${key}: ["NAME", "OTHER"].` });
        names.forEach(requireVariableName);
      }
      session.add({
        barrier: true,
        commit() {
          state.checkVariables = { ...state.checkVariables, ...given };
        },
      });
    },
    given: (name) => session.settings.given(name),
    expand: (name) => expand(name, [name]),
    append: (name, ...words) => extend("append", name, words),
    prepend: (name, ...words) => extend("prepend", name, words),
    addObjs: (...files) => extend("append", "extra_objs", files),
    define,
    defineString: (name, value) => define(name, `"${escapeForC(text(value, true))}"`),
    computeRunpath: () => session.read(["LDFLAGS", "LIBS", RUNPATH], "the runpath", () => runpathOf(session)),
    addRunpath(directory) {
      text(directory);
      session.add({ writes: [RUNPATH], commit: () => state.addRunpath(directory) });
    },
  } satisfies Partial<CoreCalls>;
}

export function runpathOf({ state, toolchain }: Session): string[] {
  return computeRunpath(toolchain.runpath, [...state.words("LDFLAGS"), ...state.words("LIBS")], state.addedRunpath);
}

/** Autoconf's macro takes a list, which here would be one header that is never found. */
function oneHeader(name: string, { state }: Session): string {
  if (state.asShell || !/\.h\w*[\s,]+\S/.test(name)) return name;
  throw new UserError(`${JSON.stringify(name)} names more than one header`, { next: "Call c.header once for each." });
}
