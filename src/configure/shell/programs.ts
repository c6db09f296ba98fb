// Looking for programs as Autoconf's macros do: each honours a value that is set already, and its cache variable.
import { findProgram } from "../toolchain/find-program.ts";
import type { ProgramSearch, ShellMacros } from "./api.ts";
import type { Script } from "./script.ts";

/** The program's path as the script would spell it: with the directory as it stands in the list. */
function locate(
  { variables, directory }: Script,
  name: string,
  { path, reject }: ProgramSearch = {},
): string | undefined {
  const folders = path?.split(/[:\s]/) ?? (variables.get("PATH") ?? "").split(":");
  const paths = folders.map((folder) => `${(folder || ".").replace(/\/$/, "")}/${name}`);
  return paths.find((each) => each !== reject && findProgram(each.startsWith("/") ? each : `${directory}/${each}`, ""));
}

export function searchProgram(
  script: Script,
  variable: string,
  names: string | readonly string[],
  options: ProgramSearch = {},
): void {
  const { variables, session } = script;
  const { fullPath, value, fallback, forHost, reject } = options;
  const cache = `ac_cv_${fullPath ? "path" : "prog"}_${variable}`;
  const prefix = forHost ? variables.get("ac_tool_prefix") : undefined;
  const wanted = [names].flat();
  const given = variables.get(variable) ?? "";
  const search = (): string | undefined => {
    for (const command of [...(prefix ? wanted.map((name) => prefix + name) : []), ...wanted]) {
      const [name = ""] = command.trim().split(/\s/);
      const path = name && locate(script, name, options);
      if (!path) continue;
      // Where the rejected one would be found first, the other has to be named in full.
      const isShadowed = reject !== undefined && locate(script, name, { ...options, reject: "" }) === reject;
      return fullPath ? path : isShadowed ? (value ?? command).replace(/\S+/, path) : (value ?? command);
    }
    return undefined;
  };
  const found = variables.get(cache) ?? ((fullPath ? /^([\\/]|.:[\\/])/.test(given) : given !== "") ? given : search());
  const remembered = found ?? (typeof names === "string" && !forHost ? fallback : undefined);
  if (remembered !== undefined) variables.set(cache, remembered);
  variables.set(variable, found || (fallback ?? ""));
  if (forHost && !fullPath && !prefix && !given) variables.set(`ac_ct_${variable}`, found ?? "");
  session.add({ commit: () => session.listener.checked(`for ${wanted.join(" or ")}`, found || "no") });
}

export function findTool(script: Script, variable: Parameters<ShellMacros["findTool"]>[0]): void {
  const { variables, session } = script;
  const get = (name: string): string => variables.get(name) ?? "";
  const first = (...names: string[]): string | undefined => names.map((name) => locate(script, name)).find(Boolean);
  const withFlag = (path: string | undefined, flag: string): string | undefined => path && `${path} ${flag}`;
  const installScript = (): string => `${get("ac_aux_dir").replace(/\/?$/, "/")}install-sh -c`;
  const searches = {
    CPP: () => `${get("CC")} -E`,
    CXXCPP: () => `${get("CXX")} -E`,
    GREP: () => first("ggrep", "grep") ?? "grep",
    EGREP: () => `${get("GREP")} -E`,
    FGREP: () => `${get("GREP")} -F`,
    SED: () => first("gsed", "sed") ?? "sed",
    INSTALL: () => withFlag(first("ginstall", "install"), "-c") ?? installScript(),
    MKDIR_P: () => withFlag(first("gmkdir", "mkdir"), "-p") ?? `${installScript()} -d`,
    LN_S: () => "ln -s",
    SET_MAKE: () => "",
  };
  const cache = /CPP$/.test(variable) ? `ac_cv_prog_${variable}` : `ac_cv_path_${variable}`;
  const value =
    (/^(LN_S|SET_MAKE|[EF]GREP)$/.test(variable) ? "" : get(variable)) || get(cache) || searches[variable]();
  variables.set(variable, value);
  if (/CPP|GREP|SED/.test(variable)) variables.set(cache, value);
  if (variable === "INSTALL") {
    for (const [name, flags] of Object.entries({ INSTALL_PROGRAM: "", INSTALL_SCRIPT: "", INSTALL_DATA: " -m 644" }))
      variables.set(name, get(name) || `\${INSTALL}${flags}`);
    variables.set("ac_install_sh", installScript());
  }
  if (value) session.add({ commit: () => session.listener.checked(`for ${variable}`, value) });
}
