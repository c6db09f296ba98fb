import { join } from "node:path";
import { UserError } from "../../support/errors.ts";
import { writeFiles } from "../../support/files.ts";
import { known, text } from "../checks/arguments.ts";
import type { Check } from "../checks/check.ts";
import { LINKING } from "../checks/compile-flags.ts";
import { header } from "../checks/kinds/headers.ts";
import { type Asking, perform, succeeds, together } from "../checks/probe.ts";
import type { Session } from "../checks/session.ts";
import { recordKind } from "../checks/state.ts";
import { currentValue, textValue } from "../more-checks/script-variables.ts";
import { GENERATORS } from "../outputs/requests.ts";
import { findProgram } from "../toolchain/find-program.ts";
import { run } from "../toolchain/task.ts";
import { askLinker, askRuntime, type Linker, type Runtime } from "./linker.ts";
import { readLtmain } from "./ltmain.ts";
import { type LibtoolVariables, platformOf } from "./platforms.ts";
import { renderScript } from "./script.ts";
import { choices, cxxSettings, driverSettings, mainSettings, type ProbeResults, resourceSettings } from "./settings.ts";
import { findTools } from "./tools.ts";

export interface LibtoolOptions {
  /** With false, shared libraries are built only after `--enable-shared`. */
  shared?: boolean;
  /** With false, static libraries are built only after `--enable-static`. */
  static?: boolean;
  /** Whether all objects are position-independent, or none. By default, only those of shared libraries are. */
  pic?: boolean;
  /** With false, programs are linked to run in the build directory, and again when installed. */
  fastInstall?: boolean;
  /** The project uses `-dlopen`, so it is found out whether that can work. */
  dlopen?: boolean;
  /** The project builds DLLs, and is given `AS` for them. */
  win32Dll?: boolean;
  /** The languages besides C. `"rc"` is that of Windows resources. */
  languages?: readonly ("c++" | "fortran" | "fortran77" | "go" | "rc")[];
  /** The directory of the sources that has `ltmain.sh`. By default, the top one or `build-aux`. */
  directory?: string;
  /** Writes the script now as well, for checks that run it. */
  writeNow?: boolean;
}

/** The calls for Libtool. */
export interface LibtoolCalls {
  /**
   * Writes the `libtool` script from the project's `ltmain.sh`, and sets `LIBTOOL` and the other variables of
   * `LT_INIT`. Gives whether shared libraries will be built. A later call takes only `languages` and `writeNow`.
   * @example c.libtool({ static: false, languages: ["c++"] });
   */
  libtool(options?: LibtoolOptions): Promise<boolean>;
}

const KEYS = ["shared", "static", "pic", "fastInstall", "dlopen", "win32Dll", "languages", "directory", "writeNow"];
const TAGS = { "c++": "CXX", fortran: "FC", fortran77: "F77", go: "GO", rc: "RC" } as const;

const PROBE_RESULTS = recordKind<ProbeResults>("libtool");
const TAGS_ADDED = recordKind<string>("libtool tags");

type Probed = Omit<ProbeResults, "ltmain"> & { sysroot: string };

const NO_LINKER: Linker = {
  path: undefined,
  isGnu: false,
  emulation: undefined,
  directories: [],
  writesRunpath: false,
};

function* findDlopen(session: Session): Asking<string | false> {
  for (const firstLibs of [[], ["-ldl"]]) {
    const flags = session.compileFlags({}, { links: true, lenient: "always", firstLibs });
    if (yield* succeeds({ kind: "symbol", flags, name: "dlopen" })) return firstLibs.join();
  }
  return false;
}

/** Asks the C compiler. The answer is undefined for a call that is not the first. */
function probeC(session: Session, options: LibtoolOptions): Check<Probed | undefined> {
  const { state, toolchain, solver } = session;
  return {
    kind: "libtool",
    subject: "libtool",
    question: "how libtool builds shared libraries",
    reads: [...LINKING, PROBE_RESULTS.name, "with_sysroot"],
    *ask() {
      if (state.recordsOf(PROBE_RESULTS).length > 0) return undefined;
      const [words, wantsSysroot] = [state.words("CC"), state.text("with_sysroot") === "yes"];
      const { dialect, version } = yield* perform(() => solver.compilerFor("c", words));
      const compiler = dialect.gnuLike ? "gcc-like" : version.startsWith("tcc") ? "tcc" : "other";
      const usual = platformOf(toolchain.host);
      const found: Probed = { compiler, platform: undefined, linker: NO_LINKER, dlopenLibs: undefined, sysroot: "" };
      function* linker(): Asking<void> {
        if (compiler === "gcc-like") found.linker = yield* askLinker(session, usual?.kind === "elf");
      }
      function* dlopen(): Asking<void> {
        if (options.dlopen) found.dlopenLibs = yield* findDlopen(session);
      }
      yield* together([linker(), dlopen()]);
      if (wantsSysroot)
        found.sysroot = (yield* perform(() => run({ words: [...words, "-print-sysroot"] }))).stdout.trim();
      const isServed =
        compiler === "tcc"
          ? usual?.kind === "elf"
          : compiler === "gcc-like" && (found.linker.isGnu || usual?.kind === "darwin");
      return { ...found, platform: isServed ? usual : undefined };
    },
    shown: (found) => (found ? (found.platform?.kind ?? "it cannot") : "as before"),
  };
}

/** Asks the C++ compiler; false if there is none, as a project that can do without one may find. */
function probeCxx(session: Session): Check<Runtime | boolean> {
  const { state, toolchain } = session;
  return {
    kind: "libtool",
    subject: "libtool for C++",
    question: "how libtool links C++",
    reads: LINKING,
    *ask() {
      const [program = "no"] = state.words("CXX");
      if (
        program === "no" ||
        !findProgram(program, toolchain.searchPath) ||
        state.text("ac_cv_cxx_compiler_gnu") === "no"
      )
        return false;
      return platformOf(toolchain.host)?.kind === "darwin" || ((yield* askRuntime(session)) ?? true);
    },
    shown: (found) =>
      typeof found === "object" ? found.libraries.join(" ") : found ? "as the compiler does" : "no compiler",
  };
}

export function libtoolCalls(session: Session): LibtoolCalls {
  const { state, project, listener } = session;
  const setAll = (settings: LibtoolVariables): void => {
    for (const [name, value] of Object.entries(settings)) state.set(name, textValue(state, value));
  };
  /** A hand-written project can read and change these, but they are not among its outputs' variables. */
  const rememberAll = (settings: LibtoolVariables): void => {
    for (const [name, value] of Object.entries(settings)) state.remember(name, value);
  };

  function start(probed: Probed, options: LibtoolOptions, place: string | undefined): ProbeResults {
    const auxiliary = state.text("ac_aux_dir");
    const usual = auxiliary ? [auxiliary] : [project.srcdir, join(project.srcdir, "build-aux")];
    const ltmain = readLtmain(
      options.directory === undefined ? usual : [join(project.srcdir, options.directory)],
      place,
    );
    const results = { ...probed, ltmain };
    const { platform, linker } = results;
    const chosen = choices(session, options, platform !== undefined);
    if (!platform && choices(session, options, true).enable_shared === "yes")
      listener.warn(
        `libtool does not know how "${state.text("CC")}" builds shared libraries for ${session.toolchain.host.triple}, so it builds static ones`,
      );
    const tools = findTools(session, platform, linker, options.win32Dll === true);
    const settings = mainSettings(session, results, tools, probed.sysroot);
    // Where the environment can redirect a program to the build directory, it need not be linked twice.
    if (settings.shlibpath_overrides_runpath === "yes") chosen.enable_fast_install = "needless";
    rememberAll(settings);
    setAll({
      ...tools,
      ...chosen,
      LIBTOOL_DEPS: ltmain.path,
      objdir: settings.objdir ?? "",
      shlibpath_var: settings.shlibpath_var ?? "",
    });
    state.set("LIBTOOL", { verbatim: "$(SHELL) $(top_builddir)/libtool" });
    state.define("LT_OBJDIR", `"${settings.objdir}/"`);
    for (const kind of ["shared", "static"])
      listener.checked(`whether to build ${kind} libraries`, chosen[`enable_${kind}`] ?? "");
    state.record(PROBE_RESULTS, results);
    state.record(GENERATORS, { generate: () => ({ files: { libtool: script(results) } }) });
    return results;
  }

  const script = ({ ltmain }: ProbeResults): string => renderScript(session, ltmain, state.recordsOf(TAGS_ADDED));

  function addTag(tag: string, settings: () => LibtoolVariables): void {
    if (state.recordsOf(TAGS_ADDED).includes(tag)) return;
    rememberAll(settings());
    state.record(TAGS_ADDED, tag);
  }

  /** Runs a check, and gives a function that tells later steps what it found. */
  function asked<T>(check: Check<T>): () => T {
    let answer: T;
    const apply = (found: T): void => {
      answer = found;
    };
    void session.check({ ...check, apply });
    return () => answer;
  }

  let isFirst = true;
  return {
    libtool(given = {}) {
      const options = known(given, KEYS);
      const { languages = [] } = options;
      if (options.directory !== undefined) text(options.directory);
      if (!Array.isArray(languages) || !languages.every((language) => Object.hasOwn(TAGS, language)))
        throw new UserError(`libtool has no languages ${JSON.stringify(languages)}`, {
          next: `Give a list of some of: ${Object.keys(TAGS).join(", ")}.`,
        });
      const place = session.place();
      const probed = asked({ ...probeC(session, options), silent: !isFirst });
      const runtime = languages.includes("c++") ? asked(probeCxx(session)) : undefined;
      if (isFirst) void session.check(header("dlfcn.h", {}));
      isFirst = false;
      return session.barrier(() => {
        const results = state.recordsOf(PROBE_RESULTS)[0] ?? start(probed() as Probed, options, place);
        const found = runtime?.();
        if (found) addTag(TAGS["c++"], () => cxxSettings(session, results, found === true ? undefined : found));
        if (found && !state.text("CXXCPP")) setAll({ CXXCPP: `${state.text("CXX")} -E` });
        for (const language of ["fortran", "fortran77", "go"] as const) {
          const tag = TAGS[language];
          const compiler = currentValue(session, tag === "GO" ? "GOC" : tag);
          if (languages.includes(language) && compiler && compiler !== "no")
            addTag(tag, () => driverSettings(session, results, tag, compiler));
        }
        if (languages.includes("rc")) {
          const { RC = "", ...settings } = resourceSettings(session);
          setAll({ RC });
          addTag(TAGS.rc, () => settings);
        }
        if (options.writeNow) writeFiles([{ path: "libtool", content: script(results), mode: 0o777 }]);
        return state.text("enable_shared") === "yes";
      });
    },
  };
}
