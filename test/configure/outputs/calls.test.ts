import { existsSync, readlinkSync, utimesSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { configure, project, refusal, xe } from "../../helpers/configure.ts";
import { read, scratch, sh, write } from "../../helpers/run.ts";

/** Sources in `src`, and an empty `build` beside them. */
function apart(body, files, outputs = []) {
  const sources = Object.entries({ "configure.ts": project(body, { outputs }), ...files });
  const dir = scratch({
    ...Object.fromEntries(sources.map(([name, text]) => [`src/${name}`, text])),
    "build/.keep": "",
  });
  return `${dir}/build`;
}
const SRC = "--srcdir=../src";

test("outputs, links and steps that calls add are made again by config.status", async () => {
  const build = apart(
    `c.set("V", "it's");
     await c.feature("auto", "Off", () => { c.output("never"); return false; });
     c.output("sub/both:a.in:b.in", { after: 'echo "$ac_file $ac_top_srcdir" >> "$ac_file"' });
     c.output("macros.inc", { header: true });
     c.output("plain.h:macros.inc.in", { header: false });
     c.link("sub/data", "share");
     c.link("alias", "macros.inc");
     c.afterOutputs("stamp", 'echo "$V $early $CONFIG_FILES" > stamp; ./config.status -q macros.inc', { init: 'early="$V"' });`,
    { "a.in": "@V@\n", "b.in": "b\n", "macros.inc.in": "#undef PACKAGE_NAME\n", "share/greeting": "hello" },
  );
  const made = () => ["sub/both", "alias", "plain.h", "sub/data/greeting", "stamp"].map((name) => read(build, name));
  await configure(build, [SRC]);
  const first = made();
  expect(first).toEqual([
    "it's\nb\nsub/both ../../src\n",
    '#define PACKAGE_NAME "sample"\n',
    "#undef PACKAGE_NAME\n",
    "hello",
    "it's it's  sub/both:a.in:b.in plain.h:macros.inc.in\n",
  ]);
  expect(readlinkSync(`${build}/sub/data`)).toBe("../../src/share");
  await sh(build, "rm -r sub alias stamp macros.inc plain.h && ./config.status");
  expect(made()).toEqual(first);
  expect(await sh(build, "./config.status stamp")).toBe("running the step stamp");
  expect(
    await sh(`${build}/sub`, "CONFIG_FILES= CONFIG_HEADERS= CONFIG_LINKS= CONFIG_COMMANDS= ../config.status"),
  ).toBe("");
  await sh(build, "mkdir made && echo @V@ > made/x.in && ./config.status --file=x:made/x.in && grep it x");
  expect(await sh(build, "echo @V@ | ./config.status --file=-")).toBe("it's");
});

test("code after writeOutputs reads the files, and cannot add to them", async () => {
  const body = `c.set("V", 1); await c.writeOutputs();
    c.summary("Read", (await import("node:fs")).readFileSync("a", "utf8")); if (c.given("LATE")) c.output("b");`;
  const build = apart(body, { "a.in": "v@V@" }, ["a"]);
  expect((await configure(build, [SRC])).stdout).toContain("Read:\n  v1");
  expect(await refusal(xe(build, [SRC, "LATE=1"]))).toMatch(/configure.ts:5: the outputs are already written/);
});

test("a step that fails is a failed run", async () => {
  const build = apart('c.afterOutputs("bad", "echo why >&5; false");', {});
  expect(await refusal(xe(build, [SRC]))).toContain("the commands for bad failed with status 1");
  expect(read(build, "config.log")).toMatch(/why\n\nxe-configure: failed/);
  expect(existsSync(`${build}/Installation`)).toBe(false);
});

test("subprojects get this run's arguments, whichever kind they are", async () => {
  const build = apart('c.subproject("new"); c.subproject("lib/old", { arguments: ["--more"] });', {
    "new/configure.ts": project("", { outputs: ["out"] }),
    "new/out.in": "@prefix@ @CFLAGS@ @srcdir@",
    "lib/old/configure": 'echo "$@" > arguments; test -z "$FAIL"',
  });
  await configure(build, ["--srcdir", "../src", "--prefix=/p", "-j", "2", "--emulator=env", "--with-x"], {
    env: { CFLAGS: "-O1" },
  });
  expect(read(build, "new/out")).toBe("/p -O1 ../../src/new");
  expect(read(build, "lib/old/arguments")).toBe(
    "--disable-option-checking --prefix=/p CFLAGS=-O1 --with-x --cache-file=/dev/null --more --srcdir=../../../src/lib/old\n",
  );
  expect(await refusal(xe(build, [SRC, "FAIL=1"]))).toContain("the subproject lib/old failed with status 1");
});

test("make's rules for configuring again are satisfied, and an unchanged header keeps its time", async () => {
  const rules =
    "all:\nMakefile: config.status extra\n\t./config.status\nconfig.status: extra\n\t./config.status --recheck\n";
  const dir = scratch({
    "configure.ts": project("", { outputs: ["Makefile", "config.h"] }),
    "Makefile.in": rules,
    extra: "",
  });
  await configure(dir);
  await configure(dir, ["OTHER=1"]);
  await sh(dir, "make -q Makefile");
  for (const name of ["config.status", "Makefile", "config.h", "configure.ts", "Makefile.in"])
    utimesSync(`${dir}/${name}`, 9, 9);
  expect(await sh(dir, "make")).toContain("--recheck");
  expect(await sh(dir, "make; find config.h -newer Makefile.in")).not.toMatch(/config\./);
});

describe("the chain", () => {
  test("follows every form of #include, through both trees", async () => {
    const build = apart(
      'c.link("core/os", "systems");',
      {
        "Makefile.in.in":
          '#include "core/config.h"\n#include <a.mk>\n#define NAME "b.mk"\n#include "pick.mk"\n#undef NAME\n#define NAME OS_RULES\n#include "pick.mk"\n# include nothing\n',
        "core/config.h.in": '#include "os/generic.h"\n',
        "systems/generic.h": '/*\n#include "absent.h" */\n#define OS_RULES "made.mk"\nint no_line;\n',
        "pick.mk": "#include NAME\n",
        "a.mk": "# it's a comment\nA = */*.c\n",
        "b.mk": "B = 1\n",
        "made.mk.in": "C = @PACKAGE@\n",
      },
      ["Makefile", "core/config.h", "made.mk"],
    );
    await configure(build, [SRC]);
    const expected = "# it's a comment\nA = */*.c\nB = 1\nC = sample\n# include nothing\n";
    expect(read(build, "Makefile")).toBe(expected);
    await sh(build, "rm Makefile && ./config.status Makefile");
    expect(read(build, "Makefile")).toBe(expected);
  });

  test("really preprocesses a file that asks for it", async () => {
    const build = apart('c.define("N", 3); c.output("x.def", { preprocess: "all" });', {
      "x.def.in.in": "## dropped\n#include <stddef.h>\n/* a\ncomment */\nXCOMM kept\nEXPORTS N @PACKAGE@\n",
    });
    await configure(build, [SRC]);
    expect(read(build, "x.def")).toBe("# kept\nEXPORTS 3 sample\n");
  });
});

describe("no output overwrites a source", () => {
  test("an output named X.in gets substitution only", async () => {
    const dir = scratch({ "configure.ts": project("", { outputs: ["n.in"] }), "n.in.in": "#if 0\n@PACKAGE@\n" });
    await configure(dir);
    expect([read(dir, "n.in"), read(dir, "n.in.in")]).toEqual(["#if 0\nsample\n", "#if 0\n@PACKAGE@\n"]);
  });

  test("files with the names of by-products stay", async () => {
    const own = { GNUmakefile: "mine", "config.json": "{}", Installation: "Type make." };
    const dir = scratch({ "configure.ts": project("", { outputs: ["Makefile"] }), "Makefile.in.in": "a:\n", ...own });
    expect((await configure(dir)).stderr).toContain("GNUmakefile is not from xe-configure");
    write(dir, { "Makefile.in.in": "b:\n" });
    await sh(dir, "./config.status --recheck && ./config.status");
    for (const [name, text] of Object.entries({ ...own, "Makefile.in": "b:\n" })) expect(read(dir, name)).toBe(text);
  });

  test.each([
    ['c.output("b:a"); c.output("a:b.in")', /a would overwrite the source a/],
    ['c.output("here/a:a")', /would overwrite its own precursor/],
    ['c.link("a", "b.in")', /would replace a source file/],
  ])("%s is refused", async (body, message) => {
    const dir = scratch({ "configure.ts": project(body, { outputs: [] }), a: "a", "b.in": "b" });
    await sh(dir, "ln -s . here");
    expect(await refusal(xe(dir))).toMatch(message);
    expect(read(dir, "a")).toBe("a");
  });
});
