import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { configure, configured, had, project, refusal, xe } from "../../helpers/configure.ts";
import { bin, installed, read, scratch, sh } from "../../helpers/run.ts";

const OPTIONS = `sound: complex({ help: "${"Long words about sound. ".repeat(6)}", section: "Audio", components: { nas: "auto", esd: "no" } })`;
const sample = (body = "") => scratch({ "configure.ts": project(body, { options: OPTIONS }) });

test("--help and --version need no compiler and write nothing", async () => {
  const dir = sample();
  const { stdout } = await xe(dir, ["--help"], { env: { PATH: "" } });
  expect(stdout.replace(/\s+/g, " ")).toMatch(/Audio: --with-sound=LIST .* nas \(auto\), esd \(no\).*--prefix=DIR/);
  expect(Math.max(...stdout.split("\n").map((line) => line.length))).toBeLessThan(80);
  expect((await xe(dir, ["--version"])).stdout).toMatch(/^sample 1.0\nxe-configure \d/);
  expect((await xe(dir, ["help"])).stdout).toBe(stdout);
  expect(await sh(dir, "ls -A")).toBe("configure.ts");
});

test("an unknown --with option warns, unless option checking says otherwise", async () => {
  const dir = sample();
  const args = ["--enable-suond", "--disable-dependency-tracking", "--quiet"];
  expect(await configure(dir, args)).toMatchObject({
    stdout: "",
    stderr: "xe-configure: warning: unknown option --enable-suond; did you mean --enable-sound?\n",
  });
  expect((await configure(dir, [...args, "--disable-option-checking"])).stderr).toBe("");
  expect(await refusal(xe(dir, [...args, "--enable-option-checking=fatal"]), 2)).toContain("--enable-suond");
  expect(await refusal(xe(dir, ["--bindir=bin"]), 2)).toContain("must be absolute");
});

test("a configure.ts in an unknown code page draws a warning", async () => {
  const cyrillic = Buffer.from(project('c.defineString("A", "\xef\xf0\xe8\xe2\xe5\xf2");'), "latin1");
  expect((await configure(scratch({ "configure.ts": cyrillic }))).stderr).toMatch(
    /Line 4 of .*configure.ts is in an unknown/,
  );
});

test("the standard variables are set", async () => {
  const { variables } = await configured("", [
    "--libdir",
    "${prefix}/lib64",
    "--target=arm-none-eabi",
    "LDFLAGS=-Wl,-rpath,\\$$ORIGIN",
  ]);
  expect(variables).toMatchObject({
    libdir: "${prefix}/lib64",
    target_cpu: "arm",
    DEFS: "-DHAVE_CONFIG_H",
    EXEEXT: "",
    OBJEXT: "o",
    AR: "ar",
    CPP: "gcc -E",
    LDFLAGS: "'-Wl,-rpath,$ORIGIN'",
  });
  expect(variables.INSTALL_DATA).toBe("${INSTALL} -m 644");
});

test.skipIf(!installed("script"))(
  "a terminal gets progress and a coloured summary, and no line for each check",
  async () => {
    const dir = sample('c.feature("auto", "Forking", () => c.function("fork"));');
    const shown = await sh(dir, `script -qec 'node ${bin("xe-configure")}' /dev/null`, {
      extendEnv: false,
      env: { PATH: process.env.PATH, TERM: "xterm-256color" },
    });
    expect(shown).toMatch(/\r. \d+ answers.*Forking: \x1b\[32myes/s);
    expect(shown).not.toContain("checking for");
  },
);

test("a closed pipe ends quietly, with the outputs written", async () => {
  const dir = sample('for (let i = 0; i < 5; i++) await c.function("f" + i);');
  expect(await sh(dir, `(node ${bin("xe-configure")} 2>errors | head -1 >/dev/null); cat errors`)).toBe("");
  expect(existsSync(`${dir}/config.h`)).toBe(true);
});

test("configure.ts may import other files", async () => {
  const dir = scratch({
    "configure.ts": `import { name } from "./lib/name.js";\nimport { basename } from "node:path";\nawait null;\n${project("c.defineString(name, basename(import.meta.filename));")}`,
    "lib/name.ts": 'enum Kind { A }\nexport const name: string = "FROM_" + Kind[0];\n',
  });
  expect((await configure(dir)).macros.FROM_A).toBe('"configure.ts"');
});

test.each([
  ["const a = 1;\nconst = ;", /configure.ts:2: syntax error/],
  ["let a;\n\nlet a;", /configure.ts:3: SyntaxError/],
  ['\nimport "./absent.ts";', /configure.ts:2: cannot find ".\/absent.ts"/],
  ["", /exports no project/],
  [project().replace("outputs", "ouputs"), /unknown key "ouputs".*\n.*Did you mean "outputs"/],
  [project("", { options: 'a: flag({ help: "", requires: ["b"] })' }), /requires "b"/],
  [project("", { outputs: ["Makefile"] }), /Makefile has no precursor/],
  [project("\nnull.x;"), /configure.ts:5: TypeError/],
  [project('await c.header("poll.h");\nc.hedaer("x");'), /configure.ts:5: TypeError: c.hedaer/],
  [project('\nc.header("x", { include: [] });'), /configure.ts:5: unknown key "include"/],
  [project("\nc.options.sound.nsa;", { options: OPTIONS }), /configure.ts:5: c.options.sound has no "nsa"\n.*"nas"/],
  [project('\nc.header("poll.h").then(() => c.die("late"));'), /configure.ts:5: late/],
  [project('c.feature("auto", "x", () => {\nthrow new Error("inside"); });'), /configure.ts:5: Error: inside/],
  [project('\nc.define("A", c.sizeof("int"));'), /configure.ts:5: .*promise/],
  [project("await new Promise(() => {});"), /nothing will settle/],
])("mistake %# is named with its place", async (text, message) => {
  expect(await refusal(xe(scratch({ "configure.ts": text })))).toMatch(message);
});

test("a header left by a build inside the sources is warned of", async () => {
  const dir = scratch({ "configure.ts": project(), "main.c": "", "config.h": "", "build/.keep": "" });
  expect((await configure(`${dir}/build`)).stderr).toContain("would include ../config.h");
});

test.skipIf(!installed("pkg-config"))("--with-sysroot moves the search for headers and packages", async () => {
  const dir = scratch({
    "configure.ts": project('c.header("rooted.h"); c.package("rooted"); c.package("zlib");'),
    "root/usr/local/include/rooted.h": "",
    "root/usr/share/pkgconfig/rooted.pc": "Name: r\nDescription: r\nVersion: 1\nCflags: -I/opt/r\n",
  });
  await sh(
    dir,
    "ln -s /usr/include root/usr/ && ln -s /lib /lib64 root/ && mkdir root/usr/lib && lib=/usr/lib/$(cc -print-multiarch) && mkdir root$lib && ln -s $lib/*crt*.o $lib/libc[._]* root$lib",
  );
  const result = await configure(dir, ["--with-sysroot=root"]);
  expect(had(result, "ROOTED_H ROOTED ZLIB")).toBe("ROOTED_H ROOTED");
  expect(result.variables.CPPFLAGS).toBe(`--sysroot=${dir}/root -I${dir}/root/opt/r`);
});

test("c.usageError exits with status 2", async () => {
  expect(await refusal(xe(sample('c.usageError("choose one");')), 2)).toContain("choose one");
});

describe.skipIf(!installed("s390x-linux-gnu-gcc", "pkg-config"))("cross-compiling", () => {
  const HOST = "--host=s390x-linux-gnu";

  test("uses the host's tools and runs nothing", async () => {
    const result = await configured(
      'c.sizeof("long"); c.runs("int main(void) { return 1; }", { whenCross: true, define: "HAVE_IT" }); c.package("zlib");',
      [HOST],
    );
    expect(result.variables).toMatchObject({
      CC: "s390x-linux-gnu-gcc",
      AR: "s390x-linux-gnu-ar",
      host: "s390x-ibm-linux-gnu",
      cross_compiling: "yes",
    });
    expect([result.macros.SIZEOF_LONG, had(result, "IT ZLIB")]).toEqual(["8", "IT"]);
    expect(read(result.dir, "config.log")).not.toMatch(/^\$ (cd .* && )?\S*\.tmp\/\w+$/m);
  });

  test("prefers the host's pkg-config", async () => {
    const dir = scratch({
      "configure.ts": project('c.package("own");'),
      "bin/s390x-linux-gnu-pkg-config": '#!/bin/sh\ncase "$*" in *--cflags*) echo -DFOR_HOST;; esac\n',
    });
    expect((await configure(dir, [HOST], { env: { PATH: `${dir}/bin:${process.env.PATH}` } })).variables.CPPFLAGS).toBe(
      "-DFOR_HOST",
    );
  });

  test("warns of a CC that builds for this machine", async () => {
    expect((await configure(sample(), [HOST, "CC=gcc"])).stderr).toContain("gcc builds for this machine");
  });

  test("refuses what would be a guess", async () => {
    expect(await refusal(xe(sample('\nc.runs("int main(void) { return 0; }");'), [HOST]))).toMatch(
      /configure.ts:5: cannot run .*\n.*whenCross/,
    );
    expect(await refusal(xe(sample(), ["--host=m68k-elsewhere-aout"]))).toContain(
      "no C compiler for m68k-elsewhere-aout",
    );
    expect(await refusal(xe(sample(), ["CC=x86_64-w64-mingw32-gcc"]))).toMatch(/--host|not found/);
  });
});
