import fc from "fast-check";
import { transform } from "sucrase";
import { expect, test } from "vitest";
import { importAutoconf } from "../../../src/configure/import/import.ts";
import { RECIPES } from "../../../src/configure/import/recipes.ts";
import { UserError } from "../../../src/support/errors.ts";
import { configure, refusal, xe } from "../../helpers/configure.ts";
import { installed, read, scratch, sh, write } from "../../helpers/run.ts";

const WIDE = String.raw`m4_define([my_version], [2.1])
AC_INIT([GNU Wide], my_version, [bugs@example.org], [wide], [https://example.org/])
AC_CONFIG_HEADERS([config.h])
AC_PROG_CC
${Object.keys(RECIPES)
  .filter((name) => !/GNU_SOURCE|AIX|MINIX|PROG_(LEX|YACC)/.test(name))
  .join("\n")}
dnl AC_CHECK_FUNCS([in_a_comment])
AC_ARG_ENABLE([debug], [AS_HELP_STRING([--enable-debug], [check more, at a cost @<:@no@:>@])], [], [enable_debug=no])
AC_ARG_WITH([spool], [  --with-spool=DIR   where mail is], [spool=$withval], [spool=/var/mail])
AS_IF([test "x$enable_debug" = xyes], [AC_DEFINE([DEBUG], [1], [d]) CFLAGS="$CFLAGS -O0"], [AC_DEFINE([DEBUG], [0], [d])])
AC_DEFINE_UNQUOTED([SPOOL], ["$spool/in"], [d])
AC_DEFINE([EMPTY], [], [d])
AC_DEFINE([INDEX], [table[1]], [d])
lists="kill absent_one"
lists="$lists pipe"
AC_CHECK_FUNCS([$lists poll \
  absent_two])
if test "$ac_cv_func_kill" = yes && test "$ac_cv_func_absent_one" != yes; then
  AC_DEFINE([ONLY_KILL], [1], [d])
fi
AC_CHECK_HEADERS([absent.h fcntl.h termios.h], [break])
AC_CHECK_HEADER([poll.h], [AC_SUBST([POLLER], [poll.o])], [AC_MSG_ERROR([no poll])])
AC_CHECK_DECLS([getenv, time], [], [], [[#ifdef HAVE_FCNTL_H
#include <time.h>
#endif]])
AC_CHECK_TYPES([socklen_t, struct absent], [], [], [AC_INCLUDES_DEFAULT
#include <sys/socket.h>])
AC_CHECK_MEMBERS([struct stat.st_size, struct stat.absent])
AC_CHECK_SIZEOF([void *])
AC_CHECK_LIB([m], [cos], [MATH=-lm])
AC_SUBST([MATH])
AC_CHECK_FUNCS([sin])
AC_SEARCH_LIBS([tan], [absent m])
AC_REPLACE_FUNCS([strdup absent_three])
AC_DEFUN([MY_BIG], [AC_CACHE_CHECK([for $1], [my_cv_$1],
  [AC_TRY_COMPILE([], [char big[sizeof($1) > 2 ? 1 : -1];], [my_cv_$1=yes], [my_cv_$1=no])])
case $my_cv_$1 in y*) AC_DEFINE([BIG_$1], [1], [d]) ;; esac])
MY_BIG([char])
MY_BIG([long])
AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <stdio.h>]], [[char b[2]; puts(b);]])], [AC_DEFINE([LINKS], [1], [d])])
AC_CONFIG_FILES([values])
AC_OUTPUT
`;

test.skipIf(!installed("autoconf"))(
  "an imported project gives the macros and variables that Autoconf's script does",
  async () => {
    const dir = scratch({
      "configure.ac": WIDE,
      "values.in": "@CFLAGS@ @POLLER@ @MATH@ @LIBS@ @PACKAGE_STRING@\n",
      "theirs/.keep": "",
    });
    await sh(dir, "touch absent_three.c && autoreconf --install -W none");
    expect((await xe(dir, ["import"])).stdout).toContain("stood under a shell condition");
    for (const args of [[], ["--enable-debug", "--with-spool=/x"]]) {
      await sh(`${dir}/theirs`, `../configure -C ${args.join(" ")}`);
      const { variables } = await configure(dir, args);
      expect((await xe(dir, ["compare", "theirs/config.h"])).stdout).toMatch(/^All \d{3} macros are the same/);
      expect(read(dir, "values").split(/\s+/)).toEqual(read(dir, "theirs/values").split(/\s+/));
      expect(variables.LIBOBJS).toBe("absent_three.o");
    }
    expect((await xe(dir, ["--help"])).stdout).toMatch(/--with-debug +check more, at a cost \[no\]/);
  },
);

test("what is not understood is marked with its line, counted, and never run", async () => {
  const dir = scratch({
    "configure.ac":
      'AC_INIT([p], [1])\nAC_CONFIG_HEADERS([config.h])\nMY_MACRO([x])\nif grep -q x /etc/x; then\n  AC_CHECK_FUNCS([fork])\nfi\nlist=`cat list`\nAC_CHECK_FUNCS($list)\nAC_DEFINE_UNQUOTED([WHEN], ["$list"])\n',
    "config.h.in":
      "/* Define to 1 if you have the `fork' function. */\n#undef HAVE_FORK\n\n/* Define to 1 if you have the 'kill' function. */\n#undef HAVE_KILL\n\n/* When. */\n#undef WHEN\n",
  });
  const { stdout } = await xe(dir, ["import"]);
  const places = [...read(dir, "configure.ts").matchAll(/TODO\((.*?)\)/g)].map(([, place]) =>
    place.replace("configure.ac:", ""),
  );
  expect(places).toEqual(["3", "4", "5", "7", "8", "9", "config.h.in", "config.h.in"]);
  expect(stdout).toContain("8 marked TODO");
  await configure(dir);
  expect(read(dir, "config.h").match(/^#define.*/gm)).toEqual(["#define HAVE_KILL 1"]);
  expect(await refusal(xe(dir, ["import"]))).toContain("overwrites nothing");
});

test.skipIf(!installed("pkg-config"))(
  "PKG_CHECK_MODULES sets its two variables, and stops where it has no action",
  async () => {
    const dir = scratch({ "configure.ac": "AC_INIT([p], [1])\nPKG_CHECK_MODULES([OWN], [own >= 1])\n" });
    await xe(dir, ["import"]);
    expect(await refusal(xe(dir))).toContain("own >= 1 was not found");
    write(dir, { "own.pc": "Name: own\nDescription: own\nVersion: 1\nCflags: -DOWN\nLibs: -lm\n" });
    expect((await configure(dir, [`PKG_CONFIG_PATH=${dir}`])).variables).toMatchObject({
      OWN_CFLAGS: "-DOWN",
      OWN_LIBS: "-lm",
      LIBS: "",
    });
  },
);

test.each([
  ["AC_INIT\nAC_DEFINE([A)\n", /configure.ac:2: this \[ is never closed/],
  ["if a; then\n".repeat(3000), /nested more than 100/],
  [`${"AC_CHECK_FUNC([f], [".repeat(300)}${"])".repeat(300)}`, /nested more than 100/],
])("bad input %# is refused with its place", async (text, message) => {
  expect(await refusal(xe(scratch({ "configure.ac": text }), ["import"]))).toMatch(message);
});

test("any input gives valid TypeScript or a refusal", () => {
  const atom = fc.constantFrom(
    "a",
    "$a",
    "a=b",
    'a="$a `x`"',
    " ",
    "\n",
    "\n",
    ";",
    ",",
    '"',
    "'",
    "\\",
    "*/",
    "${",
    "\u2028",
    "#",
    "dnl ",
    "break",
    "test $a = b",
    "if ",
    "; then ",
    "\nelse ",
    "\nfi\n",
    "case $host in ",
    "*) ",
    ";;",
    " esac",
    " && ",
    "for a in b; do ",
    "\ndone\n",
    "<<E\n",
  );
  const names = [
    "AC_INIT",
    "AC_DEFINE",
    "AC_DEFINE_UNQUOTED",
    "AC_SUBST",
    "AC_CHECK_FUNCS",
    "AC_CHECK_TYPES",
    "AC_CHECK_LIB",
    "AC_ARG_WITH",
    "AS_IF",
    "AS_CASE",
    "AC_TRY_RUN",
    "AC_MSG_ERROR",
    "AC_CHECK_PROG",
    "PKG_CHECK_MODULES",
    "AC_DEFUN",
    "MY_OWN",
    "AC_OUTPUT",
  ];
  const { text } = fc.letrec((tie) => ({
    text: fc
      .array(fc.oneof({ maxDepth: 3 }, { weight: 2, arbitrary: atom }, tie("call")), { maxLength: 6 })
      .map((parts) => parts.join("")),
    call: fc
      .tuple(fc.constantFrom(...names), fc.array(fc.oneof(fc.constant("a"), tie("text")), { maxLength: 4 }))
      .map(([name, args]) => ` ${name}([${args.join("], [")}])\n`),
  }));
  fc.assert(
    fc.property(text, (source) => {
      try {
        const { code } = transform(importAutoconf("/nonexistent/configure.ac", source).text, {
          transforms: ["typescript", "imports"],
        });
        return typeof new Function(code) === "function";
      } catch (error) {
        if (error instanceof UserError) return /configure.ac:\d+/.test(error.describe());
        throw error;
      }
    }),
    { seed: 6, numRuns: 1500 * Number(process.env.XE_TEST_EFFORT ?? 1) },
  );
});
