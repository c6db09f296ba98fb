import { UserError } from "../../support/errors.ts";
import { isDirectory } from "../../support/files.ts";
import type { Words } from "../checks/api.ts";
import { compiling, known, requireVariableName, text } from "../checks/arguments.ts";
import type { Check } from "../checks/check.ts";
import { isYes } from "../checks/check-step.ts";
import { toWords } from "../checks/compile-flags.ts";
import type { Session } from "../checks/session.ts";
import { run } from "../toolchain/task.ts";
import type { FlagListOptions, MoreCheckCalls } from "./api.ts";
import { buildCompiler, compilerIdentity, standard } from "./compilers.ts";
import { attribute, builtin } from "./extensions.ts";
import { acceptsFlag, appendOnce, flagList, flagVariable } from "./flag-lists.ts";
import { gettext } from "./gettext.ts";
import { iconv } from "./iconv.ts";
import { packageExists, packageFlags, packageVariable, packageVersion, pkgConfig } from "./packages.ts";
import { exportedBy } from "./script-variables.ts";
import { threads } from "./threads.ts";
import { year2038 } from "./time.ts";
import { compute, macroValue, outputOf, preprocess } from "./values.ts";
import { x11Flags, x11Places } from "./x11.ts";

export type { MoreCheckCalls };

export function moreCheckCalls(session: Session): MoreCheckCalls {
  const ask = <T>(check: Check<T>): Promise<boolean> => session.check(check).then((found) => isYes(check, found));
  // A script may ask about a variable that turns out to be empty.
  const modulesOf = (modules: string): string => text(modules, session.state.asShell);

  function flags(links: boolean, list: Words, given: FlagListOptions | undefined): Promise<string[]> {
    const options = withVariable(
      compiling(given, "variable", "first", "tolerant", ...(given?.tolerant ? ["source"] : [])),
    );
    const each = wordList(list);
    const { variable: _, first, tolerant, ...rest } = options;
    if (!tolerant) return session.check(flagList(links, each, options));
    if (first) throw new UserError("`first` and `tolerant` do not go together", { next: "Leave out one of them." });
    const variable = flagVariable(links, options);
    const answers = each.map((flag) => {
      const check = acceptsFlag(session, flag, { ...rest, links });
      const apply = (found: boolean): void => (found ? appendOnce(session, variable, flag) : undefined);
      return session.check({ ...check, writes: [variable], apply });
    });
    return Promise.all(answers).then((found) => each.filter((_, index) => found[index]));
  }

  return {
    compute: (expression, options) =>
      session
        .check(compute(text(expression), compiling(options, "prologue")))
        .then((value) => (value === undefined ? undefined : Number(value))),
    macroValue: (name, options) => session.check(macroValue(text(name), compiling(options, "prologue"))),
    preprocess: (source, options) => session.check(preprocess(text(source), compiling(options, "label"))),
    outputOf: (source, options) =>
      session.check(outputOf(session, text(source), compiling(options, "label", "preset", "whenCross"))),
    command(list, options = {}) {
      const words = wordList(list);
      const { cwd, env = {} } = known(options, ["cwd", "env"]);
      text(words[0]);
      const place = session.place();
      // A command may read or change anything, so nothing runs beside it.
      return session.barrier(function* () {
        if (cwd !== undefined && !isDirectory(cwd))
          throw new UserError(`c.command cannot run in ${cwd}, which is not a directory`, {
            place,
            next: "Correct `cwd`.",
          });
        const { status, stdout } = yield* run({ words, cwd, env: { ...exportedBy(session), ...env } });
        return { ok: status === 0, stdout };
      });
    },

    attribute: (name, options) => ask(attribute(text(name), compiling(options))),
    builtin: (name, options) => ask(builtin(text(name), compiling(options))),
    compiler: (options = {}) => session.check(compilerIdentity(compiling(known(options, ["language"])))),
    standard: (name, options = {}) =>
      ask(standard(text(name), withVariable(known(options, ["cflags", "define", "variable"])))),
    buildCompiler: () => ask(buildCompiler()),

    compilerFlags: (list, options) => flags(false, list, options),
    linkerFlags: (list, options) => flags(true, list, options),
    acceptsFlag: (flag, options) => ask(acceptsFlag(session, flag, compiling(options, "links", "source"))),
    appendFlag(variable, flag) {
      text(flag, true);
      session.add({ writes: [requireVariableName(variable)], commit: () => appendOnce(session, variable, flag) });
    },

    threads: (options = {}) => ask(threads(session, known(options, ["define", "flagOnly"]))),
    x11(options = {}) {
      const { libraries = true } = known(options, ["libraries"]);
      const found = ask(x11Places(session, libraries));
      return libraries ? ask(x11Flags(session)) : found;
    },
    iconv: (options = {}) => ask(iconv(session, known(options, ["define"]))),
    gettext: () => ask(gettext(session)),
    year2038: () => ask(year2038()),

    package: (modules, options = {}) =>
      ask(
        packageFlags(
          session,
          modulesOf(modules),
          withVariable(known(options, ["define", "variable", "static", "required"])),
        ),
      ),
    packageExists: (modules, options = {}) => ask(packageExists(modulesOf(modules), known(options, ["define"]))),
    packageVersion: (module) => session.check(packageVersion(text(module))),
    packageVariable: (module, name, options = {}) =>
      session.check(packageVariable(modulesOf(module), text(name), withVariable(known(options, ["variable"])))),
    pkgConfig: (version = "0.9.0") => ask(pkgConfig(session, text(version))),
  };
}

function withVariable<T extends { variable?: string }>(options: T): T {
  if (options.variable !== undefined) requireVariableName(options.variable);
  return options;
}

function wordList(words: Words): string[] {
  return (Array.isArray(words) ? words : toWords(text(words, true))).map((word) => text(word, true));
}
