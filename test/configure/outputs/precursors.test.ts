import { readFileSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { configure, project, refusal, xe } from "../../helpers/configure.ts";
import { read, scratch, sh, write } from "../../helpers/run.ts";

const sample = (body, outputs, files) =>
  scratch({ "configure.ts": project(body, { outputs, options: 'tls: flag({ help: "" })' }), ...files });

test("the chain to Makefile.in, Makefile and GNUmakefile changes only what it should", async () => {
  const kept = "# include the rules\nA = linux unix HAVE_POLL_H /* x */ // it's  \\\n";
  const dir = sample('c.header("poll.h"); c.set("who", "me");', ["Makefile", "config.h"], {
    "Makefile.in.hbs": `## dropped\n#include "config.h"\n#include <limits.h>\nXCOMM by {{who}}\n${kept}#if HAVE_POLL_H && CHAR_BIT == 8\n\tyes\n#else\n\tno\n#endif\n\n#include "rules.mk"`,
    "rules.mk": "#ifdef USE_GNU_MAKE\ngnu:\n#endif\n\t#if in a recipe\n",
  });
  await configure(dir);
  expect(read(dir, "Makefile.in")).toContain("XCOMM by me\n");
  expect(read(dir, "Makefile")).toBe(`# by me\n${kept}\tyes\n\n\t#if in a recipe\n`);
  expect(read(dir, "GNUmakefile")).toBe(`# by me\n${kept}\tyes\n\ngnu:\n\t#if in a recipe\n`);
});

test("a header's #undef and #define lines are filled in", async () => {
  const dir = sample(
    'c.define("A"); c.define("B", 2); c.define("F(x)", "(x)"); c.set("P", `a"b`);',
    ["config.h:config.in"],
    {
      "config.in": '#undef A\n#  undef AA\n# define B 0\n#undef F\n#define KEPT "@P@" @unknown@\n',
    },
  );
  await configure(dir);
  expect(read(dir, "config.h")).toBe(
    '#define A 1\n/* #  undef AA */\n# define B 2\n#define F(x) (x)\n#define KEPT "a\\"b" @unknown@\n',
  );
});

test("Handlebars sees variables, options, macros and the host", async () => {
  const dir = sample('c.define("A"); c.set("v", "<&>");', ["out"], {
    "out.hbs":
      "{{v}} {{options.tls}} {{macros.A}} {{#if macros.B}}b{{/if}}{{#if (eq host host.triple)}}same{{/if}} {{shell v}} {{cString v}}",
  });
  await configure(dir, ["--with-tls"]);
  expect(read(dir, "out")).toBe(`<&> yes 1 same '<&>' "<&>"`);
});

test.each([
  ["\n{{CFLAG}}", /out.hbs:2: unknown name "CFLAG"\n.*Did you mean "CFLAGS"/],
  ["\n\n{{#if options.tsl}}x{{/if}}", /out.hbs:3: unknown name "options.tsl"/],
  ["\n{{macros.ABSENT}}", /out.hbs:2: "ABSENT" not defined/],
  ["\n{{#if CC}}\n{{/each}}", /out.hbs:2: /],
  ["a\n{{CC", /out.hbs:2: Parse error/],
])("a broken template is named with its line: %j", async (text, message) => {
  expect(await refusal(xe(sample("", ["out"], { "out.hbs": text })))).toMatch(message);
});

test("each output of a build outside the sources knows the way to both trees", async () => {
  const places = "@srcdir@ @top_srcdir@ @top_builddir@ @bindir@";
  const dir = sample("", ["top", "a/b/deep", "run.sh"], {
    "top.in": places,
    "a/b/deep.in": places,
    "run.sh.in": "#!/bin/sh\necho @PACKAGE_STRING@",
    "build/.keep": "",
  });
  await configure(`${dir}/build`);
  expect([read(dir, "build/top"), read(dir, "build/a/b/deep")]).toEqual([
    ".. .. . ${exec_prefix}/bin",
    "../../../a/b ../../.. ../.. ${exec_prefix}/bin",
  ]);
  expect(await sh(dir, "build/run.sh")).toBe("sample 1.0");
  await configure(dir);
  expect(read(dir, "a/b/deep")).toMatch(/^\. \.\.\/\.\. \.\.\/\.\. /);
});

describe("awkward text", () => {
  const VALUE = `a b'c"d $e #f &g \\#h ??/ é`;

  test("arrives whole in C, in make and after config.status", async () => {
    const dir = sample(
      'c.defineString("TEXT", c.get("V") + "\\n"); c.append("CPPFLAGS", "-DWORD=" + JSON.stringify(c.get("V")));',
      ["config.h", "Makefile"],
      {
        "Makefile.in":
          "V = @V@\nCPPFLAGS = @CPPFLAGS@\nexport V\nall:\n\t@printenv V\n\t@cc $(CPPFLAGS) main.c && ./a.out\n\t@cc @CPPFLAGS@ main.c && ./a.out\n",
        "main.c":
          '#include "config.h"\n#include <stdio.h>\nint main(void) { fputs(TEXT, stdout); return puts(WORD) < 0; }\n',
      },
    );
    await configure(dir, [`V=${VALUE}`]);
    await sh(dir, "rm Makefile config.h && ./config.status --recheck && rm Makefile && ./config.status");
    expect((await sh(dir, "make")).split("\n")).toEqual(Array(5).fill(VALUE));
  });

  test("that make cannot take is refused", async () => {
    const dir = scratch({
      "my src/configure.ts": project("", { outputs: ["Makefile"] }),
      "my src/Makefile.in": "V = @V@\nS = @srcdir@\n",
    });
    expect(await refusal(xe(`${dir}/my src`, ["V=a\nb"]))).toMatch(/make cannot take the value of V/);
    expect(await refusal(xe(dir, ["--srcdir=my src"]))).toMatch(/make cannot take the value of srcdir/);
  });
});

test("bytes that are not UTF-8 pass through", async () => {
  const dir = sample('c.set("v", "é");', ["a", "b"], {
    "a.in": Buffer.from("caf\xe9 @v@\r\n", "latin1"),
    "b.hbs": Buffer.from("caf\xe9 {{v}}\r\n", "latin1"),
  });
  await configure(dir);
  for (const name of ["a", "b"]) expect(readFileSync(`${dir}/${name}`, "latin1")).toBe("caf\xe9 \xc3\xa9\r\n");
});

test("the same result changes no file's time, and a failed run changes no file", async () => {
  const names = ["config.h", "Makefile", "Makefile.in", "GNUmakefile", "config.status", "config.json"];
  const dir = sample('c.defineString("V", c.get("V"));', ["config.h", "Makefile"], { "Makefile.in.in": "all:\n" });
  const times = () => names.map((name) => statSync(`${dir}/${name}`).mtimeMs);
  await configure(dir);
  const before = times();
  await configure(dir, ["--quiet"]);
  write(dir, { "Makefile.in.in": "all:\n#if 1\n" });
  expect(await refusal(xe(dir, ["V=new"]))).toMatch(/Makefile.in.in: .*\n.*Makefile.in:2/);
  expect(times()).toEqual(before);
  expect(read(dir, "Installation").match(/^sample 1.0 configured for `.*'\.$/gm)).toHaveLength(2);
});

test("version.sh is parsed and never run", async () => {
  const dir = scratch({
    "configure.ts": project("", { version: '{ file: "version.sh" }' }),
    "version.sh":
      '#!/bin/sh\ntouch ran\napp_is_beta=t\napp_major_version=2\napp_minor_version=5 # minor\napp_beta_version=36\nxapp_codename="green leeks"\n',
  });
  expect((await configure(dir)).macros.PACKAGE_VERSION).toBe('"2.5-b36"');
  expect(read(dir, "Installation")).toContain('sample 2.5-b36 "green leeks" configured for');
  expect(await sh(dir, "ls")).not.toContain("ran");
});
