// Autoconf's macros that take no arguments, each as the calls that give the same macros.

export interface Recipe {
  code: string[];
  /** The macros and variables that the calls may set. */
  macros: string[];
  variables?: string[];
}

function recipe(macros: string, ...code: string[]): Recipe {
  return { macros: macros.split(" ").filter(Boolean), code };
}

function tool(variable: string, names: string[], fallback?: string): Recipe {
  const options = fallback === undefined ? "" : `, { fallback: "${fallback}" }`;
  return { ...recipe("", `c.program("${variable}", ["${names.join('", "')}"]${options});`), variables: [variable] };
}

function typeOr(name: string, fallback: string, macro?: string): Recipe {
  return recipe(
    `${name} ${macro ?? ""}`,
    `c.type("${name}", { ${macro ? "" : "define: false, "}fallback: "${fallback}" });`,
  );
}

function compiles(macro: string, source: string, includes?: string[]): Recipe {
  const more = includes ? `, includes: ${JSON.stringify(includes).replaceAll(",", ", ")}` : "";
  return recipe(macro, `c.compiles(${JSON.stringify(source)}, { define: "${macro}"${more} });`);
}

function unless(macro: string, source: string, value = ""): Recipe {
  return recipe(
    macro,
    `if (!(await c.compiles(${JSON.stringify(source)}))) c.define("${macro}"${value && `, ${JSON.stringify(value.trim())}`});`,
  );
}

function direntMember(name: string): Recipe {
  return recipe(
    `HAVE_STRUCT_DIRENT_${name.toUpperCase()}`,
    `c.member("struct dirent.${name}", { includes: ["dirent.h"] });`,
  );
}

function allocator(name: string, call: string): Recipe {
  const macro = `HAVE_${name.toUpperCase()}`;
  const source = `int main(void) { void *volatile block = ${call}; int failed = !block; free(block); return failed; }`;
  return recipe(
    `${macro} ${name}`,
    `if (!(await c.runs("${source}", { includes: [], define: "${macro}", whenCross: /linux|bsd|mingw/.test(c.host.os) }))) {`,
    `  c.define("${macro}", 0);`,
    `  c.define("${name}", "rpl_${name}");`,
    `  c.append("LIBOBJS", "${name}.o");`,
    "}",
  );
}

const WIDTHS = { 8: "char", 16: "short", 32: "int", 64: "long long" };

const EXTENSIONS = recipe(
  "HAVE_WCHAR_H HAVE_MINIX_CONFIG_H __EXTENSIONS__ _MINIX _POSIX_SOURCE _POSIX_1_SOURCE _XOPEN_SOURCE",
  "c.systemExtensions();",
  'c.header("wchar.h");',
);

const FORK = recipe(
  "HAVE_FORK HAVE_VFORK HAVE_VFORK_H HAVE_WORKING_FORK HAVE_WORKING_VFORK vfork pid_t",
  'c.type("pid_t", { define: false, fallback: "int" });',
  'c.header("vfork.h");',
  'if (await c.function("fork")) c.define("HAVE_WORKING_FORK");',
  'if (await c.function("vfork")) c.define("HAVE_WORKING_VFORK");',
  'else c.define("vfork", "fork");',
);

/** The macros that ask for what every run does anyway, or that only shape Autoconf's own script. */
export const NEEDLESS =
  /^(AC_(PREREQ|REVISION|COPYRIGHT|CONFIG_(SRCDIR|AUX_DIR|MACRO_DIRS?|LIBOBJ_DIR)|CANONICAL_\w+|ARG_PROGRAM|EXEEXT|OBJEXT|CACHE_(SAVE|LOAD)|MSG_(CHECKING|RESULT)|LIBSOURCES?|REQUIRE_AUX_FILE|STRUCT_TM|HEADER_STAT|PROG_(CC|CC_C_O|CC_C89|CC_C99|CC_STDC|CPP|CPP_WERROR|CXX|CXX_C_O|INSTALL|RANLIB|AR|MAKE_SET|LN_S|MKDIR_P|GCC_TRADITIONAL))|AM_PROG_(CC_C_O|AR)|AH_(TEMPLATE|TOP|BOTTOM|VERBATIM)|PKG_(PROG_PKG_CONFIG|PREREQ)|m4_pattern_\w+)$/;

export const RECIPES: Readonly<Record<string, Recipe>> = {
  AC_USE_SYSTEM_EXTENSIONS: EXTENSIONS,
  AC_GNU_SOURCE: EXTENSIONS,
  AC_AIX: EXTENSIONS,
  AC_MINIX: EXTENSIONS,
  AC_SYS_LARGEFILE: recipe("_FILE_OFFSET_BITS _LARGE_FILES", "c.largeFiles();"),
  AC_ISC_POSIX: recipe("", 'c.searchLibraries("strerror", ["cposix"]);'),

  AC_PROG_AWK: tool("AWK", ["gawk", "mawk", "nawk", "awk"]),
  AC_PROG_SED: tool("SED", ["gsed", "sed"]),
  AC_PROG_GREP: tool("GREP", ["ggrep", "grep"]),
  AC_PROG_EGREP: tool("EGREP", ["ggrep -E", "grep -E"]),
  AC_PROG_FGREP: tool("FGREP", ["ggrep -F", "grep -F"]),
  AC_PROG_YACC: tool("YACC", ["bison -y", "byacc"], "yacc"),
  AC_PROG_LEX: {
    ...recipe(
      "YYTEXT_POINTER",
      'if (/flex$/.test((await c.program("LEX", ["flex", "lex"], { fallback: ":" })) ?? "")) c.define("YYTEXT_POINTER");',
      'c.set("LEX_OUTPUT_ROOT", "lex.yy");',
      'c.set("LEXLIB", (await c.function("yywrap", { libs: ["-lfl"], define: false })) ? "-lfl" : "");',
    ),
    variables: ["LEX", "LEXLIB"],
  },

  AC_HEADER_STDC: recipe("STDC_HEADERS", 'c.header("stdlib.h");'),
  AC_CHECK_INCLUDES_DEFAULT: recipe("STDC_HEADERS", 'c.header("stdlib.h");'),
  AC_HEADER_TIME: recipe(
    "HAVE_SYS_TIME_H TIME_WITH_SYS_TIME",
    'c.header("sys/time.h");',
    'c.header("time.h", { includes: ["sys/time.h"], define: "TIME_WITH_SYS_TIME" });',
  ),
  AC_HEADER_SYS_WAIT: compiles(
    "HAVE_SYS_WAIT_H",
    "int code(void) { int s; wait(&s); return WIFEXITED(s) ? WEXITSTATUS(s) : 1; }",
    ["sys/wait.h"],
  ),
  AC_HEADER_DIRENT: recipe(
    "HAVE_DIRENT_H HAVE_SYS_NDIR_H HAVE_SYS_DIR_H HAVE_NDIR_H",
    'for (const name of ["dirent.h", "sys/ndir.h", "sys/dir.h", "ndir.h"]) if (await c.header(name)) break;',
    'c.searchLibraries("opendir", ["dir", "x"]);',
  ),
  AC_HEADER_STDBOOL: recipe("HAVE_STDBOOL_H HAVE__BOOL", 'c.type("_Bool");', 'c.header("stdbool.h");'),
  AC_CHECK_HEADER_STDBOOL: recipe("HAVE__BOOL", 'c.type("_Bool");'),
  AC_HEADER_MAJOR: recipe(
    "MAJOR_IN_MKDEV MAJOR_IN_SYSMACROS",
    'if (!(await c.header("sys/mkdev.h", { define: "MAJOR_IN_MKDEV" }))) c.header("sys/sysmacros.h", { define: "MAJOR_IN_SYSMACROS" });',
  ),
  AC_HEADER_RESOLV: recipe(
    "HAVE_NETINET_IN_H HAVE_ARPA_NAMESER_H HAVE_NETDB_H HAVE_RESOLV_H",
    'c.header("netinet/in.h");',
    'for (const name of ["arpa/nameser.h", "netdb.h", "resolv.h"]) c.header(name, { includes: ["netinet/in.h"] });',
  ),
  AC_HEADER_TIOCGWINSZ: recipe(
    "GWINSZ_IN_SYS_IOCTL",
    'if (!(await c.declaration("TIOCGWINSZ", { includes: ["termios.h"], define: false }))) {',
    '  if (await c.declaration("TIOCGWINSZ", { includes: ["sys/ioctl.h"], define: false })) c.define("GWINSZ_IN_SYS_IOCTL");',
    "}",
  ),

  AC_TYPE_PID_T: typeOr("pid_t", "int"),
  AC_TYPE_MODE_T: typeOr("mode_t", "int"),
  AC_TYPE_OFF_T: typeOr("off_t", "long int"),
  AC_TYPE_SIZE_T: typeOr("size_t", "unsigned int"),
  AC_TYPE_SSIZE_T: typeOr("ssize_t", "int"),
  AC_TYPE_UID_T: recipe("uid_t gid_t", ...typeOr("uid_t", "int").code, ...typeOr("gid_t", "int").code),
  AC_TYPE_INTPTR_T: typeOr("intptr_t", "ptrdiff_t", "HAVE_INTPTR_T"),
  AC_TYPE_UINTPTR_T: typeOr("uintptr_t", "size_t", "HAVE_UINTPTR_T"),
  AC_TYPE_INTMAX_T: typeOr("intmax_t", "long long int", "HAVE_INTMAX_T"),
  AC_TYPE_UINTMAX_T: typeOr("uintmax_t", "unsigned long long int", "HAVE_UINTMAX_T"),
  ...Object.fromEntries(
    Object.entries(WIDTHS).flatMap(([bits, type]) => [
      [`AC_TYPE_INT${bits}_T`, typeOr(`int${bits}_t`, `signed ${type}`)],
      [
        `AC_TYPE_UINT${bits}_T`,
        { ...typeOr(`uint${bits}_t`, `unsigned ${type}`), macros: [`uint${bits}_t`, `_UINT${bits}_T`] },
      ],
    ]),
  ),
  AC_TYPE_LONG_LONG_INT: recipe(
    "HAVE_LONG_LONG_INT HAVE_UNSIGNED_LONG_LONG_INT",
    'c.type("unsigned long long int");',
    'c.type("long long int");',
  ),
  AC_TYPE_UNSIGNED_LONG_LONG_INT: recipe("HAVE_UNSIGNED_LONG_LONG_INT", 'c.type("unsigned long long int");'),
  AC_TYPE_LONG_DOUBLE: recipe("HAVE_LONG_DOUBLE", 'c.type("long double");'),
  AC_TYPE_LONG_DOUBLE_WIDER: compiles("HAVE_LONG_DOUBLE_WIDER", "char wider[LDBL_MANT_DIG > DBL_MANT_DIG ? 1 : -1];", [
    "float.h",
  ]),
  AC_TYPE_MBSTATE_T: recipe(
    "HAVE_MBSTATE_T mbstate_t",
    'c.type("mbstate_t", { includes: ["wchar.h"], fallback: "int" });',
  ),
  AC_TYPE_SIGNAL: recipe("RETSIGTYPE", 'c.define("RETSIGTYPE", "void"); // As it has been since C89.'),
  AC_TYPE_GETGROUPS: recipe(
    "GETGROUPS_T",
    'c.define("GETGROUPS_T", (await c.type("gid_t", { define: false })) ? "gid_t" : "int");',
  ),

  AC_C_CONST: recipe("const", 'c.keyword("const");'),
  AC_C_INLINE: recipe("inline", 'c.keyword("inline");'),
  AC_C_RESTRICT: recipe("restrict", 'c.keyword("restrict");'),
  AC_C_VOLATILE: recipe("volatile", 'c.keyword("volatile");'),
  AC_C_CHAR_UNSIGNED: unless("__CHAR_UNSIGNED__", "char is_signed[(char) -1 < 0 ? 1 : -1];"),
  AC_C_FLEXIBLE_ARRAY_MEMBER: recipe(
    "FLEXIBLE_ARRAY_MEMBER",
    'c.define("FLEXIBLE_ARRAY_MEMBER", (await c.compiles("struct list { int length; int items[]; };")) ? "/**/" : 1);',
  ),
  AC_C_STRINGIZE: compiles("HAVE_STRINGIZE", "#define QUOTE(x) #x\nconst char *text = QUOTE(x);"),
  AC_C_PROTOTYPES: recipe(
    "PROTOTYPES __PROTOTYPES",
    'for (const name of ["PROTOTYPES", "__PROTOTYPES"]) c.compiles("int f(int);", { define: name });',
  ),
  AC_C_TYPEOF: recipe(
    "HAVE_TYPEOF typeof",
    'if (!(await c.compiles("typeof(1) one;", { define: "HAVE_TYPEOF" }))) {',
    '  if (await c.compiles("__typeof__(1) one;", { define: "HAVE_TYPEOF" })) c.define("typeof", "__typeof__");',
    "}",
  ),
  AC_C_VARARRAYS: compiles("HAVE_C_VARARRAYS", "int size(int n) { char bytes[n]; return (int) sizeof bytes; }"),
  AC_C__GENERIC: compiles("HAVE_C__GENERIC", "int one = _Generic(0, int: 1, default: 0);"),

  AC_STRUCT_ST_BLKSIZE: recipe(
    "HAVE_STRUCT_STAT_ST_BLKSIZE HAVE_ST_BLKSIZE",
    'if (await c.member("struct stat.st_blksize")) c.define("HAVE_ST_BLKSIZE");',
  ),
  AC_STRUCT_ST_RDEV: recipe(
    "HAVE_STRUCT_STAT_ST_RDEV HAVE_ST_RDEV",
    'if (await c.member("struct stat.st_rdev")) c.define("HAVE_ST_RDEV");',
  ),
  AC_STRUCT_ST_BLOCKS: recipe(
    "HAVE_STRUCT_STAT_ST_BLOCKS HAVE_ST_BLOCKS",
    'if (await c.member("struct stat.st_blocks")) c.define("HAVE_ST_BLOCKS");',
    'else c.append("LIBOBJS", "fileblocks.o");',
  ),
  AC_STRUCT_DIRENT_D_TYPE: direntMember("d_type"),
  AC_STRUCT_DIRENT_D_INO: direntMember("d_ino"),
  AC_STRUCT_TIMEZONE: recipe(
    "HAVE_STRUCT_TM_TM_ZONE HAVE_TM_ZONE HAVE_DECL_TZNAME HAVE_TZNAME TM_IN_SYS_TIME",
    'if (await c.member("struct tm.tm_zone", { includes: ["time.h"] })) c.define("HAVE_TM_ZONE");',
    'else if (await c.declaration("tzname", { includes: ["time.h"] })) c.define("HAVE_TZNAME");',
  ),

  AC_FUNC_FORK: FORK,
  AC_FUNC_VFORK: FORK,
  AC_FUNC_MALLOC: allocator("malloc", "malloc(0)"),
  AC_FUNC_REALLOC: allocator("realloc", "realloc(0, 0)"),
  AC_FUNC_VPRINTF: recipe(
    "HAVE_VPRINTF HAVE_DOPRNT",
    'if (!(await c.function("vprintf"))) c.function("_doprnt", { define: "HAVE_DOPRNT" });',
  ),
  AC_FUNC_STRFTIME: recipe("HAVE_STRFTIME", 'c.searchLibraries("strftime", ["intl"], { define: "HAVE_STRFTIME" });'),
  AC_FUNC_FSEEKO: recipe(
    "HAVE_FSEEKO _LARGEFILE_SOURCE",
    'if (await c.declaration("fseeko", { define: false })) c.function("fseeko");',
  ),
  AC_FUNC_ALLOCA: {
    ...recipe(
      "HAVE_ALLOCA_H HAVE_ALLOCA C_ALLOCA STACK_DIRECTION",
      'if (await c.links("int main(int n, char **v) { return !v || !alloca(n); }", { includes: (await c.header("alloca.h")) ? ["alloca.h"] : ["malloc.h"], define: "HAVE_ALLOCA" })) {',
      '  c.set("ALLOCA", "");',
      "} else {",
      '  c.set("ALLOCA", "alloca.o");',
      '  c.define("C_ALLOCA");',
      "}",
    ),
    variables: ["ALLOCA"],
  },
  AC_FUNC_STRERROR_R: recipe(
    "HAVE_DECL_STRERROR_R HAVE_STRERROR_R STRERROR_R_CHAR_P",
    'if (await c.declaration("strerror_r")) c.define("HAVE_STRERROR_R");',
    'c.compiles("char first(char *b) { return *strerror_r(0, b, 1); }", { includes: [], define: "STRERROR_R_CHAR_P" });',
  ),
  AC_FUNC_MMAP: recipe(
    "HAVE_MMAP HAVE_GETPAGESIZE HAVE_SYS_PARAM_H",
    'c.header("sys/param.h");',
    'c.function("getpagesize");',
    'c.runs("int main(int n, char **v) { char *p = (char *) mmap(0, 1, PROT_READ, MAP_PRIVATE, open(v[n - 1], O_RDONLY), 0); return p == MAP_FAILED; }", {',
    '  includes: ["fcntl.h", "sys/mman.h"],',
    '  define: "HAVE_MMAP",',
    '  whenCross: c.host.os.startsWith("linux"),',
    "});",
  ),
};
