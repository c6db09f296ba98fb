// Checks with toolchains and flags that are out of the ordinary.
import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { configure, configured, had, library, project, refusal, xe } from "../../helpers/configure.ts";
import { installed, read, scratch } from "../../helpers/run.ts";

const refused = (body, args = []) => refusal(xe(scratch({ "configure.ts": project(body) }), args));

test.each([
  'c.append("CFLAGS", "-fbogus"); c.header("poll.h");',
  'c.append("LDFLAGS", "-Wl,--bogus"); c.function("fork");',
  'c.append("CPPFLAGS", "-fbogus"); c.compilerFlag("-Wall");',
  'c.sizeof("long", { cflags: "-fbogus" });',
])("a refused command line is an error: %s", async (body) => {
  expect(await refused(body)).toMatch(/refuses the command line[\s\S]*bogus/);
});

test("a flag or library that a check only tries is a no", async () => {
  const result = await configured(
    `c.compiles("int x;", { cflags: "-fbogus", define: "HAVE_A" }); c.linkerFlag("-fuse-ld=bogus", { define: "HAVE_B" });
     c.header("poll.h"); c.append("LIBS", "-labsent"); for (const name of ["fork", "kill", "exit"]) c.function(name);`,
  );
  expect(had(result, "A B POLL_H FORK KILL")).toBe("POLL_H");
});

test("a flag is judged with the flags so far, and for itself alone", async () => {
  const result = await configured(
    `for (const [name, flag] of [["A", "-Wformat-security"], ["B", "-Wno-format"], ["C", "-Wno-other"]]) c.compilerFlag(flag, { define: "HAVE_" + name });
     for (const [name, flag] of [["D", "-Wl,-z,now"], ["E", "-Wl,-zbogus"], ["F", "-Wl,-z,newer"]]) c.linkerFlag(flag, { define: "HAVE_" + name });
     c.set("CFLAGS", "-Wall -Wformat-security"); c.compilerFlag("-Wno-format", { define: "HAVE_H" });
     c.set("CFLAGS", "-Werror -DLEVEL=1"); c.compilerFlag("-DLEVEL=2", { define: "HAVE_G" });`,
    ["CC=gcc", "CFLAGS=-Werror=format -Wno-bogus", "LDFLAGS=-Wl,-z,newer"],
  );
  expect(had(result, "A B C D E F G H")).toBe("A D H");
});

test.skipIf(!installed("s390x-linux-gnu-gcc") || existsSync("/usr/bin/s390x-linux-gnu-ld.mold"))(
  "a linker that is absent is a no",
  async () => {
    const result = await configured('c.linkerFlag("-fuse-ld=mold");', ["--host=s390x-linux-gnu"]);
    expect(result.variables.LDFLAGS).toBe("");
  },
);

test.skipIf(!installed("clang", "ld.lld"))("flags that need link-time optimisation change no answer", async () => {
  const { macros } = await configured('c.header("poll.h"); c.sizeof("short"); c.bigEndian();', [
    "CC=clang",
    "CFLAGS=-flto -fvisibility=hidden -fsanitize=cfi",
    "LDFLAGS=-fuse-ld=lld",
  ]);
  expect(macros).toMatchObject({ HAVE_POLL_H: "1", SIZEOF_SHORT: "2" });
});

test("a size is found where a wrapper hides it from the object file", async () => {
  const { macros } = await configured('c.sizeof("char[11]");', ["CC=./cc"], { cc: '#!/bin/sh\nexec gcc "$@" -flto\n' });
  expect(macros.SIZEOF_CHAR_11_).toBe("11");
});

test.skipIf(!installed("clang"))("a compiler for bare metal answers all that needs no link", async () => {
  const args = ["--host=arm-none-eabi", "CC=clang --target=arm-none-eabi"];
  const { macros } = await configured('c.sizeof("long"); c.header("stdarg.h"); c.header("poll.h");', args);
  expect([macros.SIZEOF_LONG, had({ macros }, "STDARG_H POLL_H")]).toEqual(["4", "STDARG_H"]);
  expect(await refused('c.function("fork");', args)).toMatch(/cannot link[\s\S]*ac_cv_func/);
});

test("a weak declaration is no function, but a renamed one is", async () => {
  const sdk =
    'int future(void) __attribute__((weak));\nint later(void);\n#pragma weak later\nint renamed(void) __asm__("fork");\n';
  const body = 'for (const name of ["future", "later", "renamed"]) c.function(name, { includes: ["sdk.h"] });';
  for (const cc of ["gcc", "clang"].filter((name) => installed(name)))
    expect(had(await configured(body, [`CC=${cc}`, "CPPFLAGS=-I."], { "sdk.h": sdk }), "FUTURE LATER RENAMED")).toBe(
      "RENAMED",
    );
});

test("a test program finds its libraries by relative paths, may leak, and leaves nothing behind", async () => {
  const program =
    'int near(void), far(void); void *volatile lost; int main(void) { lost = malloc(9); lost = 0; fclose(fopen("made", "w")); fclose(fopen("main.c", "w")); return near() + far(); }';
  const dir = scratch({
    "configure.ts": project(`c.header("poll.h"); c.runs('${program}', { includes: [], define: "HAVE_IT" });`),
    "build/lib/README": "",
    "build/main.c": "kept",
  });
  await library(dir, "build/lib/libnear.so", "int near(void) { return 0; }");
  await library(dir, "other/libfar.so", "int far(void) { return 0; }");
  const flags = [
    "CFLAGS=-fsanitize=address -MD -save-temps=cwd",
    "LDFLAGS=-Llib -Wl,-rpath,$ORIGIN/lib -Wl,-Map=map",
    "--disable-rpath",
  ];
  expect(had(await configure(`${dir}/build`, [...flags, "LIBS=-lnear ../other/libfar.so"]), "IT")).toBe("IT");
  expect(readdirSync(`${dir}/build`).filter((name) => !name.startsWith("config."))).toEqual([
    "Installation",
    "lib",
    "main.c",
  ]);
  expect(read(dir, "build/main.c")).toBe("kept");
});

test("a file that the project makes between two checks is seen by the second", async () => {
  const result = await configured(
    `const { writeFileSync } = await import("node:fs");
     c.header("made.h"); c.header("outer.h"); c.type("made_t", { includes: ["changed.h"] });
     await c.header("fcntl.h");
     writeFileSync("made.h", ""); writeFileSync("changed.h", "typedef int made_t;");
     c.header("made.h", { define: "HAVE_A" }); c.header("outer.h", { define: "HAVE_B" }); c.type("made_t", { includes: ["changed.h"], define: "HAVE_C" });`,
    ["CPPFLAGS=-I."],
    { "outer.h": "#include <made.h>\n", "changed.h": "" },
  );
  expect(had(result, "MADE_H OUTER_H MADE_T A B C")).toBe("A B C");
});

test("a wrapper that refuses the flags of a shortcut changes no answer", async () => {
  const cc =
    '#!/bin/sh\ncase " $* " in *" -MD "* | *-Wl,-y*) echo "$*: error: not allowed" >&2; exit 1 ;; esac\nexec gcc "$@"\n';
  const body = 'c.header("poll.h"); c.type("size_t"); c.type("absent_t"); c.function("fork"); c.function("absent");';
  expect(had(await configured(body, ["CC=./cc"], { cc }), "POLL_H SIZE_T ABSENT_T FORK ABSENT")).toBe(
    "POLL_H SIZE_T FORK",
  );
});
