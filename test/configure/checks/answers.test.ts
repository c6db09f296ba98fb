import { describe, expect, test } from "vitest";
import { configure, configured, had, library, project, refusal, xe } from "../../helpers/configure.ts";
import { installed, read, scratch, sh } from "../../helpers/run.ts";

const EVERY_KIND = `
  for (const name of ["poll.h", "absent.h", "linux/fs.h", "varargs.h"]) c.header(name);
  for (const name of ["fork", "cos", "revoke", "absent", "alloca", "gets"]) c.function(name);
  for (const name of ["getenv", "strndupa", "cos", "EOF"]) c.declaration(name);
  for (const name of ["ssize_t", "stdin", "struct absent", "int[2]", "void (*)(int)"]) c.type(name);
  for (const name of ["struct stat.st_mtim.tv_sec", "struct stat.absent", "absent_t.x"]) c.member(name);
  for (const name of ["char[300]", "short", "absent_t"]) c.sizeof(name);
  c.alignof("short"); c.bigEndian();`;

const ANSWERS = {
  HAVE_POLL_H: "1",
  HAVE_LINUX_FS_H: "1",
  HAVE_FORK: "1",
  HAVE_GETS: "1",
  HAVE_DECL_GETENV: "1",
  HAVE_DECL_STRNDUPA: "0",
  HAVE_DECL_COS: "0",
  HAVE_DECL_EOF: "1",
  HAVE_SSIZE_T: "1",
  HAVE_INT_2_: "1",
  HAVE_VOID__P__INT_: "1",
  HAVE_STRUCT_STAT_ST_MTIM_TV_SEC: "1",
  SIZEOF_CHAR_300_: "300",
  SIZEOF_SHORT: "2",
  SIZEOF_ABSENT_T: "0",
  ALIGNOF_SHORT: "2",
};

const asked = ({ checks, macros }) =>
  Object.fromEntries(checks.filter(({ macro }) => macro in macros).map(({ macro }) => [macro, macros[macro]]));

describe.each(["gcc", "clang"])("with %s", (cc) => {
  const it = test.skipIf(!installed(cc));

  it.each([
    "CFLAGS=-g -O2",
    "CFLAGS=-O2 -flto -Wall -Wextra -pedantic-errors -Wmissing-prototypes -Werror -Wfatal-errors -fdiagnostics-color=always",
    "CFLAGS=-O0 -std=gnu2x -Werror=implicit-function-declaration",
    "LDFLAGS=-Wl,--fatal-warnings -Wl,--gc-sections",
  ])("every kind of check answers the same under %s", async (flags) => {
    expect(asked(await configured(EVERY_KIND, [`CC=${cc}`, flags]))).toEqual(ANSWERS);
  });

  it("only flags that are really known are added", async () => {
    const body = `for (const flag of ["-Wshadow", "-Wbogus", "-Wno-bogus", "-Wno-unused", "-fbogus", "-Werror=bogus", "-Wno-error=bogus", "-Wno-format-security", "-Werror"]) c.compilerFlag(flag);
      for (const flag of ["-Wl,-z,now", "-Wl,-z,bogus", "-Wl,--bogus"]) c.linkerFlag(flag);
      c.compilerFlag("-Wundef", { variable: "MORE" });`;
    const { variables } = await configured(body, [`CC=${cc}`, "CFLAGS=-w"]);
    expect(variables).toMatchObject({
      CFLAGS: "-w -Wshadow -Wno-unused -Wno-format-security -Werror",
      LDFLAGS: "-Wl,-z,now",
      MORE: "-Wundef",
    });
  });

  it.skipIf(!installed(cc, "g++", "clang++"))("checks in C++ use CXX and CXXFLAGS", async () => {
    const body = `const language = "c++";
      for (const name of ["vector", "absent", "map"]) c.header(name, { language });
      c.header("vector", { define: "HAVE_VECTOR_IN_C" });
      c.type("std::string", { includes: ["string"], language, define: "HAVE_STRING" });
      for (const name of ["fork", "absent"]) c.function(name, { language });
      c.declaration("abs(long)", { language }); c.sizeof("bool", { language }); c.alignof("short", { language });
      c.compilerFlag("-Wold-style-cast", { language });`;
    const result = await configured(body, [`CXX=${cc === "gcc" ? "g++" : "clang++"}`, "CXXFLAGS="]);
    expect(asked(result)).toEqual({
      HAVE_VECTOR: "1",
      HAVE_MAP: "1",
      HAVE_STRING: "1",
      HAVE_FORK: "1",
      HAVE_DECL_ABS: "1",
      SIZEOF_BOOL: "1",
      ALIGNOF_SHORT: "2",
    });
    expect(result.variables).toMatchObject({ CXXFLAGS: "-Wold-style-cast", CFLAGS: "-g -O2" });
  });
});

test.skipIf(!installed("autoconf"))("the answers are Autoconf's", async () => {
  const dir = scratch({
    "configure.ts": project(EVERY_KIND),
    "configure.ac": `AC_INIT([sample], [1.0])\nAC_CONFIG_HEADERS([theirs.h])
AC_CHECK_HEADERS([poll.h absent.h linux/fs.h varargs.h])\nAC_CHECK_FUNCS([fork cos revoke absent alloca gets])
AC_CHECK_DECLS([getenv, strndupa, cos, EOF])\nAC_CHECK_TYPES([ssize_t, stdin, struct absent])
AC_CHECK_MEMBERS([struct stat.st_mtim.tv_sec, struct stat.absent, absent_t.x])
AC_CHECK_SIZEOF([short])\nAC_CHECK_SIZEOF([absent_t])\nAC_CHECK_ALIGNOF([short])\nAC_OUTPUT\n`,
  });
  await sh(dir, "autoconf && autoheader && ./configure");
  const theirs = Object.fromEntries(
    [...read(dir, "theirs.h").matchAll(/^#define (\w+) (.*)/gm)].map((line) => line.slice(1)),
  );
  const { HAVE_INT_2_, HAVE_VOID__P__INT_, SIZEOF_CHAR_300_, ...ours } = (await configure(dir)).macros;
  expect(ours).toEqual(theirs);
});

test("the options of a check", async () => {
  const result = await configured(
    `c.function("cos", { libs: ["m"], define: "HAVE_COSINE" }); c.function("fork", { define: false });
     c.declaration("O_RDONLY", { includes: ["fcntl.h"] }); c.declaration("GIVEN", { cflags: "-DGIVEN" });
     c.declaration("getenv", { prologue: "#include <time.h>" }); c.type("absent_t", { fallback: "short" }); c.sizeof("absent_t");
     c.function("inlined", { includes: ["inlined.h"] }); c.function("kill", { includes: ["absent.h"] });`,
    ["CPPFLAGS=-I."],
    { "inlined.h": "static inline int inlined(void) { return 0; }\n" },
  );
  expect(asked(result)).toEqual({
    HAVE_COSINE: "1",
    HAVE_DECL_O_RDONLY: "1",
    HAVE_DECL_GIVEN: "1",
    HAVE_DECL_GETENV: "0",
    SIZEOF_ABSENT_T: "2",
    HAVE_INLINED: "1",
  });
  expect(result.variables.LIBS).toBe("");
});

test("libraries are prepended, and searched only when needed", async () => {
  const dir = scratch({
    "configure.ts": project(
      'c.searchLibraries("fork", ["m"]); c.searchLibraries("cos", ["absent", "m"]); c.library("own", "own"); c.library("m", "absent", { define: "HAVE_WRONG" }); c.replaceFunction("absent");',
    ),
  });
  await library(dir, "libown.a", "int own(void) { return 0; }");
  const result = await configure(dir, ["LDFLAGS=-L."]);
  expect(result.variables).toMatchObject({ LIBS: "-lown -lm", LIBOBJS: "absent.o" });
  expect(had(result, "LIBOWN LIBM WRONG")).toBe("LIBOWN");
});

test("programs of the author's own", async () => {
  const result = await configured(`
    c.compiles("int f(void);", { define: "HAVE_A" }); c.compiles("nonsense", { define: "HAVE_B" });
    c.links("int f(void); int main(void) { return f(); }", { define: "HAVE_C" });
    c.runs("int main(void) { return 0; }", { define: "HAVE_D" }); c.runs("int main(void) { return 3; }", { define: "HAVE_E" });
    c.runs("int main(void) { abort(); }", { define: "HAVE_F", includes: [] });
    c.compiles("#error Cannot allocate memory: No space left on device", { define: "HAVE_G" });`);
  expect(had(result, "A B C D E F G")).toBe("A D");
});

test("programs are found on PATH, unless the user names one", async () => {
  const { variables } = await configured(
    'c.program("A", ["absent", "sh"]); c.program("B", ["absent"]); c.program("C", ["sh"]);',
    ["C=my own"],
  );
  expect(variables).toMatchObject({ A: expect.stringMatching(/^\/.*\/sh$/), B: "", C: "my own" });
});

test.skipIf(!installed("pkg-config"))(
  "a package's flags arrive whole, from a site prefix with a space and an accent",
  async () => {
    const pc =
      "prefix=${pcfiledir}/../..\nName: own\nDescription: own\nVersion: 1.5\nCflags: -I${prefix}/include/own\nLibs: -lm\n";
    const result = await configured(
      'c.package("own >= 2", { define: "HAVE_NEW" }); c.package("own >= 1.2"); c.header("inner.h"); c.package("own", { variable: "OWN" });',
      ["--with-site-prefixes=my sïte"],
      { "my sïte/lib/pkgconfig/own.pc": pc, "my sïte/include/own/inner.h": "" },
    );
    expect(had(result, "NEW OWN INNER_H")).toBe("OWN INNER_H");
    expect(result.variables).toMatchObject({ LIBS: "-lm", OWN_LIBS: "-lm" });
  },
);

test("presets come from arguments, the environment and a site file", async () => {
  const dir = scratch({
    "configure.ts": project(
      'c.function("fork"); c.function("absent"); c.sizeof("void *"); c.header("poll.h"); c.library("absent", "f"); c.function("kill");',
    ),
    site: "ac_cv_sizeof_void_p=3\nac_cv_func_fork=yes\nac_cv_header_poll_h=${ac_cv_header_poll_h=no}\nif false; then\n  ac_cv_func_kill=no\nfi\n",
  });
  const result = await configure(dir, ["ac_cv_func_fork=no", "ac_cv_lib_absent_f=no"], {
    env: { CONFIG_SITE: "site", ac_cv_func_absent: "yes" },
  });
  expect(asked(result)).toEqual({ HAVE_ABSENT: "1", SIZEOF_VOID_P: "3", HAVE_KILL: "1" });
  expect(result.stderr).toContain("site:4: skipped");
  expect(await refusal(xe(dir, ["ac_cv_func_fork=perhaps"]), 2)).toContain("yes or no");
});

test("habits from Autoconf that could only give a no are pointed out", async () => {
  const list = scratch({ "configure.ts": project('c.header("stdio.h stdlib.h");') });
  expect(await refusal(xe(list))).toContain("more than one header");
  expect((await configured('c.library("libm", "cos");')).stderr).toContain('leave "lib" out');
});
