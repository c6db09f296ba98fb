// The questions for pkg-config. In an imported project they have the results of pkg.m4's macros.
import { UserError } from "../../support/errors.ts";
import { joinWords, splitWords } from "../../support/shell.ts";
import type { DefineOptions } from "../checks/api.ts";
import { type Check, macroFor } from "../checks/check.ts";
import { type Asking, perform } from "../checks/probe.ts";
import type { Session } from "../checks/session.ts";
import { askPkgConfig, type PkgConfig, type PkgConfigAnswer } from "../toolchain/pkg-config.ts";
import { all, run } from "../toolchain/task.ts";
import type { Value } from "../toolchain/variables.ts";
import type { PackageOptions, PackageVariableOptions } from "./api.ts";
import { currentValue, exportedBy, overrideOf, textValue } from "./script-variables.ts";

const SEARCH_VARIABLES = ["PKG_CONFIG_PATH", "PKG_CONFIG_LIBDIR", "PKG_CONFIG_SYSROOT_DIR"];
const READS = ["PKG_CONFIG", "<exports>", ...SEARCH_VARIABLES];
const MISSING = { why: "pkg-config is not installed" };

/** The pkg-config to run. A script has only the one in `PKG_CONFIG`, and may have changed that or its search path. */
function pkgConfigOf(session: Session): PkgConfig | undefined {
  const { pkgConfig } = session.toolchain;
  const named = session.state.asShell ? splitWords(currentValue(session, "PKG_CONFIG") ?? "", "PKG_CONFIG") : undefined;
  const words = named ?? pkgConfig?.words ?? [];
  return words.length > 0 ? { words, env: { ...pkgConfig?.env, ...exportedBy(session) } } : undefined;
}

function* ask(session: Session, flags: string[], modules: string): Asking<PkgConfigAnswer> {
  const pkgConfig = pkgConfigOf(session);
  return pkgConfig ? yield* perform(() => askPkgConfig(pkgConfig, flags, modules)) : MISSING;
}

function firstName(modules: string): string {
  const name = /^\s*([^\s<>=!,-][^\s<>=!,]*)/.exec(modules)?.[1];
  if (name !== undefined) return name;
  throw new UserError(`${JSON.stringify(modules)} names no package`, { next: 'Write it as in "zlib >= 1.2".' });
}

function lacking(modules: string, found: object): string {
  return `the package ${modules}${"why" in found ? ` (${String(found.why).trim().split("\n")[0]})` : ""}`;
}

/** Finds pkg-config's command, if it is new enough. */
export function pkgConfig(session: Session, version: string): Check<string | undefined> {
  return {
    kind: "pkgConfig",
    subject: "pkg-config",
    question: `for pkg-config ${version} or later`,
    lacks: `pkg-config ${version} or later`,
    reads: READS,
    writes: ["PKG_CONFIG"],
    *ask({ settings, toolchain }) {
      // What a script put in the variable counts only if it is a full path.
      const present = currentValue(session, "PKG_CONFIG") ?? "";
      const isKept = settings.given("PKG_CONFIG") !== undefined || present.startsWith("/");
      const command = isKept ? present : joinWords(toolchain.pkgConfig?.words ?? []);
      if (command === "") return undefined;
      const words = [...splitWords(command, "PKG_CONFIG"), "--atleast-pkgconfig-version", version];
      return (yield* perform(() => run({ words, launcher: "query" }))).status === 0 ? command : undefined;
    },
    shown: (command) => command ?? "no",
    apply(command, state) {
      if (session.state.asShell || !command) state.set("PKG_CONFIG", textValue(state, command ?? ""));
    },
  };
}

type PackageFlags = { cflags: Value; libs: Value } | { why: string };

export function packageFlags(session: Session, modules: string, options: PackageOptions): Check<PackageFlags> {
  const { variable } = options;
  const names = variable ? [`${variable}_CFLAGS`, `${variable}_LIBS`] : ["CPPFLAGS", "LIBS"];
  const [cflagsName = "", libsName = ""] = names;
  const errorsName = `${variable}_PKG_ERRORS`;
  const asScript = variable !== undefined && session.state.asShell;
  const place = options.required ? session.place() : undefined;
  return {
    kind: "package",
    subject: modules,
    question: `for ${modules}`,
    lacks: (found) => lacking(modules, found),
    macro: asScript ? macroFor(options) : macroFor(options, "HAVE_", firstName(modules)),
    reads: asScript ? [...READS, ...names] : READS,
    writes: variable ? [...names, ...names.map((name) => `pkg_cv_${name}`), errorsName, "pkg_failed"] : names,
    *ask() {
      const [cflags, libs] = names.map((name) => {
        const text = variable ? overrideOf(session, name) : undefined;
        return !text ? undefined : asScript ? { verbatim: text } : splitWords(text, name);
      });
      if (cflags && libs) return { cflags, libs };
      const tool = pkgConfigOf(session);
      if (!tool) return MISSING;
      const query = (what: string) => askPkgConfig(tool, [...(options.static ? ["--static"] : []), what], modules);
      const [compile, link] = yield* perform(() => all([query("--cflags"), query("--libs")]));
      if ("why" in compile) return compile;
      if ("why" in link) return link;
      return {
        cflags: cflags ?? (asScript ? { verbatim: compile.text } : compile.words()),
        libs: libs ?? (asScript ? { verbatim: link.text } : link.words()),
      };
    },
    isYes: (found) => !("why" in found),
    apply(found, state) {
      const why = "why" in found ? found.why : undefined;
      if (why !== undefined && options.required) {
        const instead = variable ? `, or give its flags in ${cflagsName} and ${libsName}` : "";
        throw new UserError(`the package ${modules} is needed: ${why}`, {
          place,
          next: `Install its development files, or add the directory of its .pc file to PKG_CONFIG_PATH${instead}.`,
        });
      }
      if (asScript) state.remember("pkg_failed", why === undefined ? "no" : found === MISSING ? "untried" : "yes");
      if (variable && why !== undefined) state.remember(errorsName, why);
      // A script keeps what its variables held before a check that failed.
      if (asScript && why !== undefined) return;
      const { cflags, libs } = "why" in found ? { cflags: [], libs: [] } : found;
      if (variable) {
        state.set(cflagsName, cflags);
        state.set(libsName, libs);
        if (asScript) for (const name of names) state.remember(`pkg_cv_${name}`, state.text(name));
      } else {
        state.append(cflagsName, cflags as readonly string[]);
        state.prepend(libsName, libs as readonly string[]);
      }
    },
  };
}

export function packageExists(modules: string, options: DefineOptions): Check<PkgConfigAnswer> {
  return {
    kind: "packageExists",
    subject: modules,
    question: `for ${modules}`,
    lacks: (found) => lacking(modules, found),
    macro: macroFor(options),
    reads: READS,
    ask: (session) => ask(session, ["--exists"], modules),
    isYes: (found) => "text" in found,
  };
}

export function packageVersion(module: string): Check<string | undefined> {
  firstName(module);
  return {
    kind: "packageVersion",
    subject: module,
    question: `version of ${module}`,
    lacks: `the package ${module}`,
    reads: READS,
    *ask(session) {
      const found = yield* ask(session, ["--modversion"], module);
      return "text" in found ? found.text.split("\n")[0] : undefined;
    },
    shown: (version) => version ?? "no",
  };
}

export function packageVariable(
  module: string,
  name: string,
  { variable }: PackageVariableOptions,
): Check<string | undefined> {
  const own = variable === undefined ? [] : [variable];
  return {
    kind: "packageVariable",
    subject: module,
    question: `for ${name} of ${module}`,
    lacks: `the package ${module}, with its variable ${name}`,
    reads: [...READS, ...own],
    writes: own,
    *ask(session) {
      const given = variable && overrideOf(session, variable);
      if (given) return given;
      const found = yield* ask(session, [`--variable=${name}`], module);
      return ("text" in found && found.text) || undefined;
    },
    shown: (value) => value ?? "no",
    apply(value, state) {
      if (variable) state.set(variable, textValue(state, value ?? ""));
    },
  };
}
