import { escapeForC } from "../checks/c-text.ts";
import type { State } from "../checks/state.ts";
import { DIRECTORIES } from "../options/directories.ts";
import type { Identity } from "./configuration.ts";

/** What any `Makefile.in` may expect, whatever `configure.ts` checks. */
const CONSTANTS: Readonly<Record<string, string>> = {
  SHELL: "/bin/sh",
  PATH_SEPARATOR: ":",
  INSTALL_PROGRAM: "${INSTALL}",
  INSTALL_SCRIPT: "${INSTALL}",
  INSTALL_DATA: "${INSTALL} -m 644",
  MKDIR_P: "mkdir -p",
  LN_S: "ln -s",
  SET_MAKE: "",
  ECHO_C: "",
  ECHO_N: "-n",
  ECHO_T: "",
  LIBOBJS: "",
  LTLIBOBJS: "",
  extra_objs: "",
};

/** Sets the variables and macros that are there before `configure.ts` runs. */
export function openState(state: State, { name, tarname, version, codename, bugReport, url }: Identity): void {
  const macros = {
    PACKAGE_NAME: name,
    PACKAGE_TARNAME: tarname,
    PACKAGE_VERSION: version,
    PACKAGE_STRING: `${name} ${version}`.trim(),
    PACKAGE_BUGREPORT: bugReport,
    PACKAGE_URL: url,
  };
  for (const [macro, text] of Object.entries(macros)) state.macros.set(macro, `"${escapeForC(text)}"`);
  for (const [variable, text] of [
    ...Object.entries(CONSTANTS),
    ...Object.entries({ ...macros, PACKAGE: tarname, VERSION: version, PACKAGE_CODENAME: codename }),
  ]) {
    if (!state.variables.has(variable)) state.variables.set(variable, text);
  }
}

/** Sets those that follow from what it found. */
export function closeState(state: State, hasHeader: boolean, runpathFlags: readonly string[]): void {
  state.variables.set("ld_switch_run", runpathFlags);
  state.append("LDFLAGS", runpathFlags);
  state.variables.set("LTLIBOBJS", state.text("LIBOBJS").replace(/\.o\b/g, ".lo"));
  if (state.variables.has("DEFS")) return;
  state.variables.set(
    "DEFS",
    hasHeader ? ["-DHAVE_CONFIG_H"] : [...state.macros].map(([name, value]) => `-D${name}=${value}`),
  );
}

/** Those that every script of Autoconf's substitutes. */
export const AUTOCONF_VARIABLES: readonly string[] = [
  ...DIRECTORIES.map(([name]) => name),
  ...["NAME", "TARNAME", "VERSION", "STRING", "BUGREPORT", "URL"].map((part) => `PACKAGE_${part}`),
  ...["build", "host", "target"].map((role) => `${role}_alias`),
  ..."SHELL PATH_SEPARATOR program_transform_name DEFS ECHO_C ECHO_N ECHO_T LIBS LIBOBJS LTLIBOBJS".split(" "),
];

/** Gives the variables the values that they have after `AC_OUTPUT`. */
export function closeAutoconfState(state: State, hasHeader: boolean): void {
  const set = (name: string, verbatim: string): void => state.set(name, { verbatim });
  if (state.text("prefix") === "NONE") set("prefix", state.text("ac_default_prefix") || "/usr/local");
  if (state.text("exec_prefix") === "NONE") set("exec_prefix", "${prefix}");

  const forMake = (flag: string): string =>
    flag
      .replaceAll("\\\n", "")
      .replace(/[\s`~#$^&*(){}[\]\\|;'"<>?]/g, "\\$&")
      .replaceAll("$", "$$$$");
  const definitions = [...state.macros].map(([name, value]) => forMake(`-D${name}=${value.trimStart()}`));
  set("DEFS", hasHeader ? "-DHAVE_CONFIG_H" : definitions.join(" "));

  const stems = state.text("LIBOBJS").match(/\S+/g) ?? [];
  const objects = (suffix: string): string =>
    stems.map((name) => ` \${LIBOBJDIR}${name.replace(/^\$\{LIBOBJDIR\}|(\$U)?\.(o|obj)$/g, "")}$U.${suffix}`).join("");
  set("LTLIBOBJS", objects("lo"));
  set("LIBOBJS", objects(state.text("ac_objext") || state.text("OBJEXT") || "o"));
}
