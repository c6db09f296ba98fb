// Works out Libtool's variables from the table, the user's options and what the compiler said.
//
// They have the names that they have in a configure script, and they live in the state, because
// projects read some of them and change others after LT_INIT. The script is written from their last values.
import { basename, delimiter } from "node:path";
import { usageError } from "../../support/errors.ts";
import { isFile } from "../../support/files.ts";
import type { Session } from "../checks/session.ts";
import { optionValue, overrideOf } from "../more-checks/script-variables.ts";
import { findProgram, hostToolNames } from "../toolchain/find-program.ts";
import type { LibtoolOptions } from "./calls.ts";
import type { Linker, Runtime } from "./linker.ts";
import { loaderDirectories, withUserPath } from "./loader-path.ts";
import type { Ltmain } from "./ltmain.ts";
import { FOR_EACH_LANGUAGE, GENERAL, type LibtoolVariables, type Platform } from "./platforms.ts";
import { longestCommand, symbolCommands } from "./tools.ts";

/** All that the first call found out. */
export interface ProbeResults {
  ltmain: Ltmain;
  /** Undefined where no shared library can be built. */
  platform: Platform | undefined;
  linker: Linker;
  compiler: "gcc-like" | "tcc" | "other";
  /** The libraries that dlopen needs; false if there is none; undefined if that was not asked. */
  dlopenLibs: string | false | undefined;
}

/** Settings that have a cache variable, with which the user or the project can give them beforehand. */
const CACHED: Readonly<Record<string, string>> = {
  objdir: "lt_cv_objdir",
  max_cmd_len: "lt_cv_sys_max_cmd_len",
  deplibs_check_method: "lt_cv_deplibs_check_method",
  file_magic_cmd: "lt_cv_file_magic_cmd",
  sharedlib_from_linklib_cmd: "lt_cv_sharedlib_from_linklib_cmd",
  shlibpath_overrides_runpath: "lt_cv_shlibpath_overrides_runpath",
  archive_cmds_need_lc: "lt_cv_archive_cmds_need_lc",
  with_gnu_ld: "lt_cv_prog_gnu_ld",
};

function yesOrNo(isYes: boolean): string {
  return isYes ? "yes" : "no";
}

/** Takes what was given in place of each setting that has a cache variable, and fills those variables. */
function throughCache(session: Session, settings: LibtoolVariables): LibtoolVariables {
  const result = { ...settings };
  for (const [name, found] of Object.entries(settings)) {
    const variable = name.startsWith("lt_cv_") ? name : CACHED[name];
    if (variable) result[name] = result[variable] = overrideOf(session, variable) ?? found;
  }
  return result;
}

/** What `--enable-shared` and its like say. A value other than yes or no lists the packages that it is meant for. */
export function choices(session: Session, options: LibtoolOptions, canBuildShared: boolean): LibtoolVariables {
  const { state, toolchain } = session;
  const said = (name: string, unlisted: string): string | undefined => {
    const value = optionValue(session, name);
    if (value === undefined || value === "yes" || value === "no") return value;
    return value.split(/[\s,:]+/).includes(state.text("PACKAGE") || "default") ? "yes" : unlisted;
  };
  const isOn = (name: string, usual = true): boolean => (said(name, "no") ?? yesOrNo(usual)) === "yes";
  const shared = canBuildShared && toolchain.dynamic && isOn("enable_shared", options.shared);
  const usualPic = options.pic === undefined ? "default" : yesOrNo(options.pic);
  return {
    enable_shared: yesOrNo(shared),
    enable_static: yesOrNo(!shared || isOn("enable_static", options.static)),
    enable_fast_install: shared ? yesOrNo(isOn("enable_fast_install", options.fastInstall)) : "needless",
    pic_mode: said("with_pic", "default") ?? said("enable_pic", "default") ?? usualPic,
  };
}

function sysrootOf({ state }: Session, ofCompiler: string): string {
  const given = state.text("with_sysroot");
  if (given === "yes") return ofCompiler.replace(/\/+$/, "");
  if (given === "" || given === "no") return "";
  if (state.asShell && !given.startsWith("/"))
    throw usageError(`--with-sysroot=${given}: the directory must be absolute`, "Start it with /.");
  return given.replace(/\/+$/, "");
}

/** How ltmain.sh must turn a file name of the build machine into one for the host, and for the tools. */
function conversions({ toolchain: { build, host } }: Session): LibtoolVariables {
  const world = (os: string): string =>
    /^(mingw|windows)/.test(os) ? "w32" : os.startsWith("cygwin") ? "cygwin" : "nix";
  const [from, to] = [world(build.os).replace("w32", "msys"), world(host.os)];
  const name = to === "nix" || from === to ? "noop" : `${from}_to_${to}`;
  return {
    lt_cv_to_host_file_cmd: `func_convert_file_${name}`,
    lt_cv_to_tool_file_cmd: `func_convert_file_${name === "msys_to_w32" ? name : "noop"}`,
  };
}

function searchPaths(session: Session, { platform, linker }: ProbeResults): LibtoolVariables {
  const { host, isCross } = session.toolchain;
  const given = (name: string): string | undefined => overrideOf(session, name);
  const configured = /^(linux|gnu|k\w+-gnu)/.test(host.os) ? loaderDirectories("/etc/ld.so.conf") : [];
  const local = platform?.kind === "darwin" ? ["/usr/local/lib"] : [];
  const loaded = given("lt_cv_sys_lib_dlsearch_path_spec") ?? [...local, "/lib", "/usr/lib", ...configured].join(" ");
  // The driver does not name the directories that the linker searches by itself.
  const linked = new Set([...linker.directories, ...(isCross ? [] : ["/usr/lib", "/lib", ...local])]);
  return {
    sys_lib_search_path_spec: given("lt_cv_sys_lib_search_path_spec") ?? [...linked].join(" "),
    configure_time_dlsearch_path: loaded,
    configure_time_lt_sys_library_path: given("LT_SYS_LIBRARY_PATH") ?? "",
    sys_lib_dlsearch_path_spec: withUserPath(loaded, given("LT_SYS_LIBRARY_PATH") ?? ""),
  };
}

function dlopenSettings(
  session: Session,
  { platform, dlopenLibs }: ProbeResults,
  linksStatically: boolean,
): LibtoolVariables {
  const unknown = { enable_dlopen: "unknown", enable_dlopen_self: "unknown", enable_dlopen_self_static: "unknown" };
  if (dlopenLibs === undefined) return unknown;
  const isNative = platform?.kind === "windows" && !/^(cygwin|msys)/.test(session.toolchain.host.os);
  const way = isNative ? "LoadLibrary" : dlopenLibs === false ? "no" : "dlopen";
  const found = {
    ...unknown,
    enable_dlopen: yesOrNo(way !== "no"),
    lt_cv_dlopen: way,
    lt_cv_dlopen_libs: dlopenLibs || "",
  };
  if (way !== "dlopen") return found;
  // A program finds its own symbols through its dynamic section, which a static one lacks.
  const isStatic = ["CC", "CFLAGS", "LDFLAGS"].some((name) => session.state.words(name).includes("-static"));
  const self = overrideOf(session, "lt_cv_dlopen_self") ?? (session.toolchain.isCross ? "cross" : yesOrNo(!isStatic));
  const selfStatic =
    overrideOf(session, "lt_cv_dlopen_self_static") ?? (self === "yes" ? yesOrNo(!linksStatically) : "");
  const known = (answer: string): string => (answer === "yes" || answer === "no" ? answer : "unknown");
  return {
    ...found,
    lt_cv_dlopen_self: self,
    lt_cv_dlopen_self_static: selfStatic,
    enable_dlopen_self: known(self),
    enable_dlopen_self_static: known(selfStatic),
  };
}

/** Whether `-static` can link a program, judged by the archives that it needs. */
function linksStatically(
  { state }: Session,
  { platform, linker }: ProbeResults,
  flags: string,
  archives: string[],
): boolean {
  if (platform?.kind !== "elf") return platform?.kind !== "darwin";
  if ([flags, "LDFLAGS"].some((name) => /-fsanitize=\S*(address|thread|memory)/.test(state.text(name)))) return false;
  const directories = [...linker.directories, "/usr/lib"];
  return archives.some((archive) => directories.some((directory) => isFile(`${directory}/${archive}`)));
}

/** The settings of one language that is compiled. */
function languageSettings(
  session: Session,
  results: ProbeResults,
  isStatic: boolean,
  runtime?: Runtime,
): LibtoolVariables {
  const { platform, ltmain, compiler, linker } = results;
  const shared = `$CC -shared${platform?.kind === "elf" ? " $pic_flag" : ""}`;
  // With -nostdlib, ltmain.sh can put the runtime's libraries last and leave them out of the .la file.
  const link = (objects: string): string =>
    runtime
      ? `${shared} -nostdlib $predep_objects ${objects} $postdep_objects $compiler_flags`
      : `${shared} ${objects} $compiler_flags`;
  const settings: LibtoolVariables = {
    ...FOR_EACH_LANGUAGE,
    ...platform?.language(link),
    old_archive_cmds: `$AR $AR_FLAGS $oldlib$oldobjs~$RANLIB ${archiveOf(ltmain)}`,
    lt_prog_compiler_static:
      isStatic && overrideOf(session, "lt_cv_prog_compiler_static_works") !== "no" ? "-static" : "",
    with_gnu_ld: yesOrNo(linker.isGnu),
    ld_shlibs: yesOrNo(platform !== undefined),
  };
  if (ltmain.isDebians && /^(linux|gnu|k\w+-gnu)/.test(session.toolchain.host.os)) settings.link_all_deplibs = "no";
  if (compiler !== "gcc-like") settings.lt_prog_compiler_no_builtin_flag = "";
  if (compiler === "tcc") {
    // It is its own linker, and has no version scripts.
    settings.archive_cmds = settings.archive_expsym_cmds = `${link("$libobjs $deplibs")} $wl-soname=$soname -o $lib`;
    Object.assign(settings, {
      export_dynamic_flag_spec: "-rdynamic",
      whole_archive_flag_spec: "",
      hardcode_libdir_flag_spec: "$wl-rpath=$libdir",
    });
  }
  return settings;
}

/** From 2.4.2, ltmain.sh has the archive's name in the form that the tools want. */
function archiveOf(ltmain: Ltmain): string {
  return ltmain.text.includes("tool_oldlib") ? "$tool_oldlib" : "$oldlib";
}

/** Working variables of LT_INIT, on which its helper macros and some projects count. */
function leftByMacros({ state }: Session, tools: LibtoolVariables): LibtoolVariables {
  const [program = ""] = state.words("CC").filter((word) => !/^-|(^|\/)(ccache|distcc|compile)$/.test(word));
  const [name, prefix] = [basename(program), `${state.text("host_alias")}-`];
  return {
    compiler: state.text("CC"),
    cc_basename: name.startsWith(prefix) ? name.slice(prefix.length) : name,
    ac_ct_AR: tools.AR === "ar" && !state.text("AR") ? "ar" : state.text("ac_ct_AR"),
    Xsed: `${tools.SED} -e 1s/^X//`,
    objext: "o",
    ac_outfile: "conftest.o",
    lt_simple_compile_test_code: "int xe_variable = 0;",
    lt_simple_link_test_code: "int main(void) { return 0; }",
  };
}

/** The settings for C, and those for every language. */
export function mainSettings(
  session: Session,
  results: ProbeResults,
  tools: LibtoolVariables,
  sysroot: string,
): LibtoolVariables {
  const { state, toolchain } = session;
  const { platform, ltmain, linker, compiler } = results;
  const { build, host, searchPath } = toolchain;
  const given = (name: string): string | undefined => overrideOf(session, name);
  const isStatic = linksStatically(session, results, "CFLAGS", ["libc.a"]);
  const general = { ...GENERAL, ...platform?.general };
  if (/^(linux|gnu|k\w+-gnu)/.test(host.os) && !host.os.includes("android"))
    general.shlibpath_overrides_runpath = yesOrNo(linker.writesRunpath);
  const hasUnderscore = platform?.kind === "darwin" || (platform?.kind === "windows" && /^i\d86$/.test(host.cpu));
  const strip = (flags: string): string => (tools.STRIP === ":" ? "" : `${tools.STRIP} ${flags}`);
  const listFlag = linker.isGnu ? "@" : "";
  const compilerPaths = compiler === "gcc-like" ? ["GCC_EXEC_PREFIX", "COMPILER_PATH", "LIBRARY_PATH"] : [];
  const settings = throughCache(session, {
    ...general,
    ...languageSettings(session, results, isStatic),
    ...conversions(session),
    ...symbolCommands(tools.SED ?? "sed", hasUnderscore, platform?.kind === "windows"),
    lt_cv_sys_symbol_underscore: yesOrNo(hasUnderscore),
    macro_version: ltmain.version,
    macro_revision: ltmain.revision,
    ltmain: ltmain.path,
    ofile: "libtool",
    objdir: ".libs",
    ac_objext: "o",
    exeext: "",
    compiler_DEFAULT: state.text("CC"),
    LTCC: given("LTCC") || state.text("CC"),
    LTCFLAGS: given("LTCFLAGS") || state.text("CFLAGS"),
    GCC: state.asShell ? state.text("GCC") : compiler === "gcc-like" ? "yes" : "",
    // Before 2.2.8, ltmain.sh gives $ECHO several words for one line.
    ECHO: ltmain.text.includes("func_echo_all") ? "printf %s\\n" : (findProgram("echo", searchPath) ?? "echo"),
    RM: given("RM") ?? "rm -f",
    MV: given("MV") ?? "mv -f",
    CP: given("CP") ?? "cp -f",
    MAGIC_CMD: given("MAGIC_CMD") || "file",
    AR_FLAGS: given("AR_FLAGS") ?? given("ARFLAGS") ?? "cr",
    PATH_SEPARATOR: delimiter,
    lt_unset: "unset",
    lt_SP2NL: "tr \\040 \\012",
    lt_NL2SP: "tr \\015\\012 \\040\\040",
    lt_cv_nm_interface: "BSD nm",
    lt_cv_truncate_bin: `${findProgram("dd", searchPath) ?? "dd"} bs=4096 count=1`,
    lt_sysroot: sysrootOf(session, sysroot),
    max_cmd_len: longestCommand(build.os),
    archiver_list_spec: listFlag,
    nm_file_list_spec: listFlag,
    need_locks: "no",
    can_build_shared: yesOrNo(platform !== undefined),
    old_postinstall_cmds: `chmod 644 $oldlib~$RANLIB ${archiveOf(ltmain)}`,
    striplib: strip(platform?.kind === "darwin" ? "-x" : "--strip-unneeded"),
    old_striplib: strip(platform?.kind === "darwin" ? "-S" : "--strip-debug"),
    variables_saved_for_relink: ["PATH", general.shlibpath_var, general.runpath_var, ...compilerPaths].join(" "),
  });
  const pic = given("lt_cv_prog_compiler_pic") ?? settings.lt_prog_compiler_pic?.trim() ?? "";
  return {
    ...settings,
    ...searchPaths(session, results),
    ...dlopenSettings(session, results, isStatic),
    lt_cv_prog_compiler_pic: pic,
    lt_cv_prog_compiler_pic_works: "yes",
    lt_cv_prog_compiler_static_works: yesOrNo(settings.lt_prog_compiler_static !== ""),
    lt_prog_compiler_pic: pic && ` ${pic}`,
    pic_flag: pic && ` ${pic}`,
    wl: "-Wl,",
    ...(state.asShell ? leftByMacros(session, tools) : {}),
    lt_cv_path_LD: tools.LD?.replace(/ -m \S+$/, "") ?? "",
    lt_cv_path_NM: tools.NM ?? "",
  };
}

function tagged(settings: LibtoolVariables, tag: string): LibtoolVariables {
  return Object.fromEntries(Object.entries(settings).map(([name, value]) => [`${name}_${tag}`, value]));
}

/** With no `runtime`, the driver adds its own libraries. */
export function cxxSettings(session: Session, results: ProbeResults, runtime: Runtime | undefined): LibtoolVariables {
  const { state } = session;
  const isStatic =
    state.text("lt_prog_compiler_static") !== "" &&
    linksStatically(session, results, "CXXFLAGS", ["libstdc++.a", "libc++.a"]);
  const settings = {
    ...languageSettings(session, { ...results, compiler: "gcc-like" }, isStatic, runtime),
    compiler: state.text("CXX"),
    LD: overrideOf(session, "LDCXX") || state.text("LD"),
    GCC: "yes",
    predep_objects: runtime?.objectsBefore.join(" ") ?? "",
    postdep_objects: runtime?.objectsAfter.join(" ") ?? "",
    postdeps: runtime?.libraries.join(" ") ?? "",
    compiler_lib_search_path: runtime?.searchFlags.join(" ") ?? "",
    compiler_lib_search_dirs: runtime?.searchFlags.map((flag) => flag.slice(2)).join(" ") ?? "",
  };
  return tagged(settings, "CXX");
}

/** A language whose compiler takes gcc's flags, and adds its own libraries. It has no preprocessor to tell of PIC. */
export function driverSettings(
  session: Session,
  results: ProbeResults,
  tag: string,
  compiler: string,
): LibtoolVariables {
  const { state } = session;
  const settings = languageSettings(session, results, state.text("lt_prog_compiler_static") !== "");
  const pic = settings.lt_prog_compiler_pic?.replace(" -DPIC", "") ?? "";
  const own = {
    compiler,
    LD: state.text("LD"),
    GCC: "yes",
    lt_prog_compiler_pic: pic,
    lt_prog_compiler_no_builtin_flag: "",
  };
  return tagged({ ...settings, ...own }, tag);
}

/** The compiler of Windows resources is only ever run: ltmain.sh gives it no flags, and links nothing with it. */
export function resourceSettings(session: Session): LibtoolVariables {
  const { hostPrefixes, searchPath } = session.toolchain;
  const found = [...hostToolNames(["windres"], hostPrefixes), "windres"].find((name) => findProgram(name, searchPath));
  const RC = overrideOf(session, "RC") || (found ?? "");
  return { RC, ...tagged({ compiler: RC || "windres", lt_cv_prog_compiler_c_o: "yes" }, "RC") };
}
