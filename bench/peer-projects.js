// One list of checks as a project for each tool. Every project writes its answers to config.h.

const DEFAULT_INCLUDES = "stddef stdio stdlib string inttypes stdint strings sys/types sys/stat unistd"
  .split(" ")
  .map((name) => `${name}.h`);

export function macroOf({ kind, name }) {
  const prefix = { sizeof: "SIZEOF_", declaration: "HAVE_DECL_" }[kind] ?? "HAVE_";
  return prefix + name.replaceAll("*", "p").replace(/\W/g, "_").toUpperCase();
}

const includesOf = ({ include }) => (include ? [...DEFAULT_INCLUDES, include] : DEFAULT_INCLUDES);
const splitMember = ({ name }) => /^(.*?)\.(.*)$/.exec(name).slice(1);
const text = (...lines) => `${lines.flat().join("\n")}\n`;

export function ownProject(checks) {
  const call = ({ kind, name, include }) => `    c.${kind}("${name}"${include && `, { includes: ["${include}"] }`});`;
  return text(
    'import { defineProject } from "xe-configure";',
    'export default defineProject({ name: "bench", version: "1", outputs: ["config.h"],\n  configure(c) {',
    checks.map(call),
    "  },\n});",
  );
}

function autoconfLine({ kind, name, include }) {
  const includes = include && `[AC_INCLUDES_DEFAULT\n#include <${include}>]`;
  if (kind === "sizeof") return `AC_CHECK_SIZEOF([${name}],,${includes})`;
  const family = { header: "HEADERS", function: "FUNCS", declaration: "DECLS", type: "TYPES", member: "MEMBERS" }[kind];
  return `AC_CHECK_${family}([${name}]${includes && `,,,${includes}`})`;
}

function cmakeLine(check) {
  const [macro, includes] = [macroOf(check), `"${includesOf(check).join(";")}"`];
  switch (check.kind) {
    case "header":
      return `check_include_file(${check.name} ${macro})`;
    case "function":
      return `check_function_exists(${check.name} ${macro})`;
    case "declaration":
      return `check_symbol_exists(${check.name} ${includes} ${macro})`;
    case "member":
      return `check_struct_has_member("${splitMember(check).join('" "')}" ${includes} ${macro})`;
    default:
      return `set(CMAKE_EXTRA_INCLUDE_FILES ${includes})\ncheck_type_size("${check.name}" ${macro})`;
  }
}

function mesonLine(check) {
  const prefix = `prefix: '${includesOf(check)
    .map((header) => `#include <${header}>\\n`)
    .join("")}'`;
  const calls = {
    header: () => `check_header('${check.name}')`,
    function: () => `has_function('${check.name}')`,
    declaration: () => `has_header_symbol('stddef.h', '${check.name}', ${prefix})`,
    type: () => `has_type('${check.name}', ${prefix})`,
    member: () => `has_member('${splitMember(check).join("', '")}', ${prefix})`,
    sizeof: () => `sizeof('${check.name}', ${prefix})`,
  };
  return `answers.set('${macroOf(check)}', compiler.${calls[check.kind]()})`;
}

export function projectFiles(checks) {
  const modules = ["IncludeFile", "FunctionExists", "SymbolExists", "StructHasMember", "TypeSize"];
  return {
    "own/configure.ts": ownProject(checks),
    "autoconf/configure.ac": text(
      "AC_INIT([bench], [1])",
      "AC_CONFIG_HEADERS([config.h])",
      checks.map(autoconfLine),
      "AC_OUTPUT",
    ),
    "cmake/CMakeLists.txt": text(
      "cmake_minimum_required(VERSION 3.18)\nproject(bench C)",
      modules.map((name) => `include(Check${name})`),
      checks.map(cmakeLine),
      "configure_file(config.in config.h)",
    ),
    "cmake/config.in": text(checks.map(macroOf).map((macro) => `#cmakedefine ${macro} @${macro}@`)),
    "meson/meson.build": text(
      "project('bench', 'c')\ncompiler = meson.get_compiler('c')\nanswers = configuration_data()",
      checks.map(mesonLine),
      "configure_file(output: 'config.h', configuration: answers)",
    ),
  };
}

/** Each check's answer in a config.h: a size, or else 1 or 0. */
export function answersIn(header, checks) {
  const values = new Map([...header.matchAll(/^#define (\w+) *(.*)/gm)].map(([, macro, value]) => [macro, value]));
  return checks.map((check) => {
    const value = values.get(macroOf(check)) ?? "0";
    return check.kind === "sizeof" ? Math.max(0, Number(value)) : Number(value !== "0");
  });
}
