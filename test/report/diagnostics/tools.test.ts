import { describe, expect, test } from "vitest";
import { installed, scratch, sh } from "../../helpers/run.ts";
import { briefs, outputOf, reportOn } from "../helpers.ts";

const BROKEN = { "a.c": "int f(void) {\n  int idle;\n  return missing; /* a.c:9:9: error: no */\n}\n" };
const UNLINKED = { "m.c": "int gone(void);\nint main(void) { return gone(); }\n" };
/** The commands whose compiler, linker or make is installed. */
const available = (...commands) =>
  commands.filter((command) =>
    installed(command.split(" ")[0], ...(command.match(/(?<=-fuse-ld=)\w+/g) ?? []).map((name) => `ld.${name}`)),
  );
const reportOf = async (...how) => reportOn(await outputOf(...how));

test.each(available("gcc", "clang", "gcc -fdiagnostics-color=always -fdiagnostics-urls=always"))("%s", async (cc) => {
  const report = await reportOf({ "a.c": "int f(void) {\n  int idle;\n  return 0;\n}\n" }, `${cc} -Wall -c a.c`);
  expect(report.status).toBe("Success");
  expect(report.diagnostics).toMatchObject([
    { severity: "warning", file: "a.c", line: 2, column: 7, code: "-Wunused-variable", occurrences: 1 },
  ]);
  expect(report.diagnostics[0].message).toBe("unused variable 'idle'");
  expect(report.diagnostics[0].context.join("\n")).toMatch(/int idle;\n.*\^/);
});

test.each(available("gcc", "clang", "tcc"))(
  "an error from %s is the cause, and the source it quotes is no other",
  async (cc) => {
    const report = await reportOf({ ...BROKEN, Makefile: "a.o:\n" }, `make CC=${cc}`);
    expect(report).toMatchObject({ status: "Failure", counts: { errors: 1 }, cause: { file: "a.c", line: 3 } });
  },
);

test.each(available("gcc", "clang"))("-Werror in %s names the warning's own option", async (cc) => {
  const report = await reportOf({ "a.c": "static int idle;\n" }, `${cc} -Wall -Werror -c a.c`);
  expect(report.diagnostics).toMatchObject([{ severity: "error", code: "-Wunused-variable" }]);
});

const hasLocales = installed(
  "localedef",
  "/usr/share/i18n/locales/de_DE",
  "/usr/share/locale/de/LC_MESSAGES/gcc-12.mo",
);
test.runIf(hasLocales).each(["de_DE", "fr_FR"])("gcc and make in %s give the same diagnostics", async (locale) => {
  const LOCPATH = scratch();
  await sh(LOCPATH, `localedef -i ${locale} -f UTF-8 ./${locale}.UTF-8`);
  const files = { "sub/a.c": BROKEN["a.c"], "sub/Makefile": "CFLAGS=-Wall\nall: no a.o\nno:\n\t-false\n" };
  const translated = await outputOf(files, "make -C sub", { LOCPATH, LC_ALL: `${locale}.UTF-8`, LANGUAGE: "" });
  const places = ({ diagnostics }) =>
    diagnostics.map(({ severity, file, line, code, scope }) => [
      severity,
      file.split("/").slice(-2),
      line,
      code,
      scope,
    ]);
  expect(translated).toMatch(/Fehler|erreur/);
  expect(places(await reportOn(translated))).toEqual(places(await reportOf(files, "make -C sub")));
});

test.each(available("gcc", "gcc -fuse-ld=gold", "clang -fuse-ld=lld"))("an undefined symbol under %s", async (cc) => {
  const report = await reportOf(UNLINKED, `${cc} m.c`);
  expect(report.diagnostics).toMatchObject([{ file: "m.c", message: expect.stringMatching(/undefined .*gone/) }]);
});

test("a missing library", async () => {
  expect(briefs(await reportOf({ "m.c": "int main(void) { return 0; }" }, "gcc m.c -lgone"))).toEqual([
    expect.stringMatching(/^error cannot find -lgone/),
  ]);
});

describe("make", () => {
  test("with -j and recursion, the cause is the first real error, in its directory", async () => {
    const Makefile = "all: one two\none:\n\t$(MAKE) -C sub\ntwo:\n\tsleep 0.3; echo still going\n";
    const files = { Makefile, "sub/Makefile": "a.o:\n", "sub/a.c": BROKEN["a.c"] };
    const report = await reportOf(files, "make -j2");
    expect(briefs(report)).toEqual([expect.stringMatching(/^error \/.*\/sub\/a\.c:3 'missing' undeclared/)]);
    expect(report.cause.logLine).toBe(report.diagnostics[0].logLine);
  });

  test.each(available("make", "bmake"))("what %s ignores is no error", async (make) => {
    const report = await reportOf({ ...BROKEN, Makefile: "all:\n\t-rm gone\n\t-cc -c a.c\n" }, make);
    expect(report).toMatchObject({ status: "Success", cause: null, counts: { errors: 0, warnings: 1 } });
  });

  test.for([
    ["make", "all: gone\n", /No rule to make target 'gone'/],
    ["make", "all:\n  spaces\n", /^Makefile:2: \*\*\* missing separator/],
    ["make", "all:\n\tgone; exit 127\n", /gone: (command )?not found$/],
    ["make", "all:\n\tcp gone there\n", /^cp: cannot stat/],
    ["make", "all:\n\t-cp gone there\n\t@exit 3\n", /Error 3$/],
    ["bmake", "all: gone\n", /don't know how to make gone/],
    ["bmake", "all:\n\t@true; exit 3\n", /Error code 3/],
  ])("%s on %j", async ([make, Makefile, cause], { skip }) => {
    skip(!installed(make));
    const report = await reportOf({ Makefile }, make);
    expect(report.cause.text).toMatch(cause);
    expect(report.counts.errors).toBe(1);
  });

  test("a header's warning is one diagnostic with a count, from whichever directory", async () => {
    const source = '#include "../h.h"\n';
    const files = { "h.h": "static int idle;\n", "a/a.c": source, "b/b.c": source };
    const report = await reportOf(files, "make -C a CFLAGS=-Wall a.o; make -C b CFLAGS=-Wall b.o");
    expect(report.diagnostics).toMatchObject([{ file: expect.stringMatching(/\w\/h\.h$/), occurrences: 2 }]);
  });
});

test.runIf(installed("ninja")).each([
  ["cc -c a.c", /^a\.c:3:10: error/],
  ["echo some words; false", /^some words$/],
  ["false", /^FAILED: /],
])("Ninja running %s", async (command, cause) => {
  const report = await reportOf(
    { ...BROKEN, "build.ninja": `rule r\n  command = ${command}\nbuild a.o: r\n` },
    "ninja",
  );
  expect(report.cause.text).toMatch(cause);
  expect(report.counts.errors).toBe(1);
});

test.runIf(installed("cmake"))("CMake", async () => {
  const lines = ["cmake_minimum_required(VERSION 3.20)", "project(p NONE)", 'message(WARNING "mind")'];
  const files = { "CMakeLists.txt": [...lines, 'message(FATAL_ERROR "no zlib")'].join("\n") };
  expect(briefs(await reportOf(files, "cmake ."))).toEqual([
    "warning CMakeLists.txt:3 mind",
    "error CMakeLists.txt:4 no zlib",
  ]);
});

test.runIf(installed("ctest"))("CTest", async () => {
  const tests =
    'add_test(good true)\nadd_test(bad false)\nadd_test(crash sh -c "kill -SEGV $$")\nadd_test(off false)\n';
  const files = { "CTestTestfile.cmake": `${tests}set_tests_properties(off PROPERTIES DISABLED TRUE)\n` };
  expect(briefs(await reportOf(files, "ctest"))).toEqual([
    "error test failed: bad",
    "error test failed: crash (Exception: SegFault)",
  ]);
});

test.runIf(installed("autoconf"))("a configure script", async () => {
  const files = { "configure.ac": "AC_INIT([a],[1])\nAC_MSG_WARN([mind])\nAC_MSG_FAILURE([no zlib])\nAC_OUTPUT\n" };
  expect(briefs(await reportOf(files, "autoconf && ./configure"))).toEqual(["warning mind", "error no zlib"]);
});

test.runIf(installed("automake"))("Automake's tests", async () => {
  const exits = { good: 0, bad: 1, hard: 99, known: 1 };
  const files = {
    "configure.ac": "AC_INIT([a],[1])\nAM_INIT_AUTOMAKE([foreign])\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n",
    "Makefile.am": "TESTS = good bad hard known\nXFAIL_TESTS = known\n",
    ...Object.fromEntries(Object.entries(exits).map(([name, status]) => [name, `#!/bin/sh\nexit ${status}\n`])),
  };
  expect(briefs(await reportOf(files, "autoreconf -i && ./configure && make check"))).toEqual([
    "error test failed: bad",
    "error test failed: hard",
  ]);
});

test("sanitizers", async () => {
  const source =
    "#include <stdlib.h>\nint main(int n) {\n  char *p = malloc(1);\n  n += 2147483647;\n  return p[1];\n}\n";
  expect(briefs(await reportOf({ "s.c": source }, "gcc -w -g -fsanitize=address,undefined s.c && ./a.out"))).toEqual([
    expect.stringMatching(/^error s\.c:4 signed integer overflow/),
    expect.stringMatching(/^error \S*s\.c:5 AddressSanitizer: heap-buffer-overflow \[AddressSanitizer\]$/),
  ]);
});

test.runIf(installed("emacs"))("GNU Emacs's byte compiler", async () => {
  const name = "a-name-so-long-that-the-message-about-it-is-wrapped";
  const files = { "a.el": `;; -*- lexical-binding: t -*-\n(defun f () (${name}))\n`, "b.el": "(require 'gone)\n" };
  const lines = briefs(await reportOf(files, "emacs -Q --batch -f batch-byte-compile a.el b.el"));
  expect(lines[0]).toMatch(new RegExp(`^warning a.el:2 the function .${name}. is not known to be defined.$`));
  expect(lines.at(-1)).toMatch(/^error b.el:1 Cannot open load file/);
});

describe("a command that fails in its own words", () => {
  const crashing = (body) => ({ "g.c": `#include <assert.h>\n#include <stdlib.h>\nint main(void) {\n${body}\n}\n` });
  const TEMPLATE = { "s.cc": "template <class T> void f(T t) { t.gone(); }\nvoid g() {\n  f(1);\n}\n" };

  test.for([
    ["perl", "perl g.pl", { "g.pl": 'print "reading\\n";\ndie "no table";' }, /^no table/, "g.pl:2"],
    ["python3", "python3 g.py", { "g.py": "class Stale(Exception): pass\nraise Stale('x')\n" }, /^Stale: x/, "g.py:2"],
    ["python3", "python3 -m unittest t", { "t.py": "import gone\n" }, /^ModuleNotFoundError/, "t.py:1"],
    ["node", "node g.cjs", { "g.cjs": "let a;\na.b;" }, /^TypeError/, "g.cjs:2"],
    ["bash", "bash -u g.sh", { "g.sh": "\necho $GONE" }, /unbound variable/, "g.sh:2"],
    ["prove", "prove t.t", { "t.t": "use Test::More tests => 1;\nis(1, 2, 'adds');" }, /Failed test 'adds'/, "t.t:2"],
    ["makeinfo", "makeinfo m.texi", { "m.texi": "@node Top\n@bogus\n@bye\n" }, /unknown command/, "m.texi:2"],
    ["cc", "cc g.c && ./a.out", crashing("assert(1 == 2);"), /Assertion/, "g.c:4"],
    [
      "valgrind",
      "cc -g -w g.c && valgrind -q --error-exitcode=1 ./a.out",
      crashing("((char *)malloc(1))[1] = 0;"),
      /Invalid write/,
      "g.c:4",
    ],
    ["g++", "g++ -c s.cc", TEMPLATE, /gone/, "s.cc:3"],
    ["clang++", "clang++ -c s.cc", TEMPLATE, /member reference/, "s.cc:3"],
  ])("%s: %s", async ([tool, command, files, cause, place], { skip }) => {
    if (!installed(tool)) skip();
    const report = await reportOf({ ...files, Makefile: `all:\n\tcat gone || true\n\t${command}\n` }, "make");
    expect(report.cause.text).toMatch(cause);
    expect(report.diagnostics.map(({ file, line }) => `${file?.split("/").at(-1)}:${line}`)).toContain(place);
  });

  test.each(["! cc -c a.c", "cc -c a.c || echo none", "-$(MAKE) a.o", "$(MAKE) a.o || true"])(
    "is no failure under %s",
    async (command) => {
      const report = await reportOf({ ...BROKEN, Makefile: `all:\n\t${command}\n` }, "make");
      expect(report).toMatchObject({ status: "Success", counts: { errors: 0 } });
      expect(briefs(report)).toContainEqual(expect.stringMatching(/^warning \S*a\.c:3 /));
    },
  );
});
