import { UserError, usageError } from "../../support/errors.ts";
import { didYouMean, rejectUnknownKeys } from "../../support/nearest.ts";
import type { OptionValues } from "../options/declare.ts";
import { LANGUAGES } from "../toolchain/dialects.ts";
import { computeRunpath } from "../toolchain/runpath.ts";
import { argumentWords, holdsWords, type Value } from "../toolchain/variables.ts";
import type { CheckOptions, Configure } from "./api.ts";
import { escapeForC } from "./c-text.ts";
import { type Check, includesOf, requireMacroName } from "./check.ts";
import { detectFeature } from "./feature.ts";
import * as facts from "./kinds/facts.ts";
import { compilerFlag, linkerFlag } from "./kinds/flags.ts";
import { func, library, replaceFunction, searchLibraries, sharedLibraries } from "./kinds/libraries.ts";
import { bigEndian, keyword, largeFiles, systemExtensions } from "./kinds/platform.ts";
import { sourceCheck } from "./kinds/sources.ts";
import { pkgConfigPackage, program } from "./kinds/tools.ts";
import { isYes, type Session } from "./session.ts";
import { RUNPATH } from "./setup.ts";

/** The `c` that `configure.ts` is handed. It runs with no type checker, so the arguments are checked here. */
export function createContext(session: Session, options: OptionValues, srcdir: string): Configure {
  const { toolchain } = session.parts.view;
  const { listener } = session.parts;
  const { build, host, target, isCross } = toolchain;
  return {
    options: guarded(options, "c.options") as OptionValues,
    build,
    host,
    target,
    crossCompiling: isCross,
    srcdir,
    ...checkCalls(session),
    ...variableCalls(session),
    feature: (want, label, detect, more = {}) =>
      detectFeature(session, { ...known(more, ["section", "hint"]), want, label: text(label), detect }, options),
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
    (kind: "compiles" | "links" | "runs", ...keys: string[]): Configure["runs"] =>
    (code, options) =>
      ask(sourceCheck(kind, text(code), compiling(options, "label", "preset", ...keys), session.parts.place));
  return {
    header: (name, options) => ask(facts.header(text(name), compiling(options, "prologue"))),
    function: (name, options) => ask(func(text(name), compiling(options))),
    replaceFunction: (name, options) => ask(replaceFunction(text(name), compiling(options))),
    declaration: (name, options) => ask(facts.declaration(text(name), compiling(options, "prologue"))),
    type: (name, options) => ask(facts.type(text(name), compiling(options, "prologue", "fallback"))),
    member: (name, options) => ask(facts.member(text(name), compiling(options, "prologue"))),
    sizeof: (name, options) => session.check(facts.sizeof(text(name), compiling(options, "prologue"))),
    alignof: (name, options) => session.check(facts.alignof(text(name), compiling(options, "prologue"))),
    bigEndian: (options) => ask(bigEndian(compiling(options))),
    library: (name, symbol = "main", options = {}) => ask(library(text(name), text(symbol), compiling(options))),
    searchLibraries: (symbol, libraries, options) => ask(searchLibraries(text(symbol), libraries, compiling(options))),
    package: (modules, options = {}) => ask(pkgConfigPackage(text(modules), known(options, ["define", "variable"]))),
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
  } satisfies Partial<Configure>;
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
      session.add({ writes: [requireVariableName(name)], commit: () => state.set(name, stored) });
    },
    get,
    given: (name) => session.parts.view.given(name),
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
  } satisfies Partial<Configure>;
}

export function runpathOf({ state, parts }: Session): string[] {
  return computeRunpath(
    parts.view.toolchain.runpath,
    [...state.words("LDFLAGS"), ...state.words("LIBS")],
    state.addedRunpath,
  );
}

function text(value: unknown, mayBeEmpty = false): string {
  if (typeof value === "string" && (mayBeEmpty || value.trim() !== "")) return value;
  const next = value instanceof Promise ? "Await the check that it comes from." : "Check the call's arguments.";
  throw new UserError(`expected some text, but got ${value instanceof Promise ? "a promise" : JSON.stringify(value)}`, {
    next,
  });
}

function requireVariableName(name: string): string {
  if (/^[A-Za-z_]\w*$/.test(text(name))) return name;
  throw new UserError(`"${name}" cannot be the name of a variable`, { next: "Use letters, digits and _." });
}

/** A copy, so that the caller may go on changing its own. */
function known<T extends object>(options: T, keys: readonly string[]): T {
  if (typeof options !== "object" || Array.isArray(options)) {
    throw new UserError(`expected options in braces, but got ${JSON.stringify(options)}`, {
      next: `The keys are: ${keys.join(", ")}.`,
    });
  }
  rejectUnknownKeys(options, keys, "the options of a call");
  return Object.fromEntries(
    Object.entries(options).map(([key, value]) => [key, Array.isArray(value) ? [...value] : value]),
  ) as T;
}

function compiling<T extends CheckOptions>(given: T | undefined, ...moreKeys: string[]): T {
  const options = known(given ?? ({} as T), ["includes", "cflags", "libs", "define", "language", ...moreKeys]);
  if (!Object.hasOwn(LANGUAGES, options.language ?? "c")) {
    throw new UserError(`there is no language "${options.language}"`, { next: 'Use "c" or "c++".' });
  }
  includesOf(options);
  return options;
}

/** Makes a misspelt option or component an error, where it would quietly be undefined. */
function guarded(values: object, path: string): object {
  const inner = Object.entries(values).map(([name, value]) => [
    name,
    typeof value === "object" && !Array.isArray(value) ? guarded(value, `${path}.${name}`) : value,
  ]);
  return new Proxy(Object.fromEntries(inner), {
    get(object, key) {
      if (typeof key === "symbol" || key in object || key === "toJSON" || key === "then") return object[key];
      const names = Object.keys(object);
      throw new UserError(`${path} has no "${key}"`, { next: `${didYouMean(key, names)}It has: ${names.join(", ")}.` });
    },
  });
}
