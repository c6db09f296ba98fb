import { describe, expect, test } from "vitest";
import { protectLinkerFlags } from "../../../src/index.ts";
import { configure, library, project } from "../../helpers/configure.ts";
import { installed, scratch, sh } from "../../helpers/run.ts";

const APP = {
  "configure.ts": project(
    'if (!(await c.library("top", "top"))) c.die("no top"); c.set("seen", c.computeRunpath().join(":"));',
    { outputs: ["Makefile"] },
  ),
  "Makefile.in": "LDFLAGS = @LDFLAGS@\napp:\n\t@CC@ main.c -o app $(LDFLAGS) @LIBS@\n",
  "main.c": "int top(void);\nint main(void) { return top(); }\n",
};

async function built(dir, args, options) {
  const result = await configure(dir, args, options);
  await sh(dir, "make -B");
  return { ...result, recorded: /PATH.*\[(.*)\]/.exec(await sh(dir, "readelf -d app"))?.[1] };
}

describe.each([
  ["gcc", "", "gcc"],
  ["gcc", "-fuse-ld=gold", "ld.gold"],
  ["clang", "-fuse-ld=lld", "ld.lld"],
  ["tcc", "", "tcc"],
])("with %s %s", (cc, flags, needs) => {
  test.skipIf(!installed(cc, needs))(
    "a library in a private lib64 that needs its neighbour is found at run time",
    async () => {
      const dir = scratch(APP);
      const lib = "my site #1 & $x/lib64";
      await library(dir, `${lib}/libbottom.so`, "int bottom(void) { return 0; }");
      await library(
        dir,
        `${lib}/libtop.so`,
        "int bottom(void); int top(void) { return bottom(); }",
        `-L'${lib}' -lbottom`,
      );
      const { recorded, variables } = await built(dir, [
        `CC=${cc}`,
        `LDFLAGS=${flags}`,
        "--with-site-prefixes=my site #1 & $x",
      ]);
      expect([recorded, variables.seen]).toEqual([`${dir}/${lib}`, `${dir}/${lib}`]);
      expect(variables.LDFLAGS.endsWith(variables.ld_switch_run)).toBe(true);
      expect(await sh("/", `env -u LD_LIBRARY_PATH ${dir}/app && echo started`)).toBe("started");
    },
  );
});

test("each source of the runpath, in its order", async () => {
  const dir = scratch(APP);
  await library(dir, "b/libtop.so", "int top(void) { return 0; }");
  await library(dir, "a/libother.so", "int other;");
  await library(dir, "static/libonly.a", "int only;");
  const flags = `LDFLAGS=-L b -Lstatic -L/usr/lib -L/usr/lib/x86_64-linux-gnu -La -L${dir}/b/`;
  const env = { env: { LD_RUN_PATH: "/from/env" } };
  expect((await built(dir, [flags])).recorded).toBe(`${dir}/b:${dir}/a`);
  expect((await built(dir, [flags], env)).recorded).toBe("/from/env");
  expect((await built(dir, [flags, "--with-site-runtime-libraries=$ORIGIN/../lib:/x"], env)).recorded).toBe(
    "$ORIGIN/../lib:/x",
  );
  expect((await built(dir, [flags, "--disable-rpath"])).recorded).toBeUndefined();
  expect((await built(dir, [flags, "--without-dynamic"])).recorded).toBeUndefined();
});

test("the shared-library flags build a library that a program can use", async () => {
  const dir = scratch({
    ...APP,
    "configure.ts": project('c.sharedLibraries(); c.addRunpath(".");', { outputs: ["Makefile"] }),
    "top.c": "int calls; int top(void) { return calls++; }",
    "Makefile.in":
      "app:\n\t@CC@ @SH_CFLAGS@ @SH_LDFLAGS@ top.c -o libtop@SH_EXT@\n\t@CC@ main.c -o app -L. -ltop @LDFLAGS@\n",
  });
  await built(dir, []);
  expect(await sh("/", `ldd ${dir}/app`)).toContain(`${dir}/libtop.so`);
});

test.skipIf(!installed("s390x-linux-gnu-gcc"))("a cross build records no path of the build machine's", async () => {
  const dir = scratch({
    "configure.ts": project('c.set("seen", c.computeRunpath().join(":"));'),
    wrapper: '#!/bin/sh\nexec s390x-linux-gnu-gcc --sysroot="${0%/*}/root" "$@"\n',
    ...Object.fromEntries(["root/usr/lib", "root/opt/lib", "outside"].map((name) => [`${name}/libx.so`, ""])),
  });
  await sh(dir, "ln -s root staging");
  const flags = `LDFLAGS=-L${dir}/root/usr/lib -L${dir}/staging/opt/lib -L${dir}/outside`;
  for (const cc of [`${dir}/wrapper`, `s390x-linux-gnu-gcc --sysroot ${dir}/staging`])
    expect((await configure(dir, ["--host=s390x-linux-gnu", `CC=${cc}`, flags])).variables.seen).toBe("/opt/lib");
});

test("protectLinkerFlags leaves the driver's own flags alone", () => {
  const flags =
    "-pipe -mthumb -stdlib=libc++ --target=arm-none-eabi -isysroot /sdk -arch arm64 -B/x -Wall -std=c11 @more a.lib";
  expect(protectLinkerFlags(flags).join(" ")).toBe(flags);
  expect(protectLinkerFlags("-Bstatic -melf_i386")).toEqual(["-Xlinker", "-Bstatic", "-Xlinker", "-melf_i386"]);
});

test("protectLinkerFlags wraps only what is meant for the linker", () => {
  expect(protectLinkerFlags("-L/x -z now -lm -Wl,-O1 -pthread --as-needed -Xlinker -s").join(" ")).toBe(
    "-L/x -Xlinker -z -Xlinker now -lm -Wl,-O1 -pthread -Xlinker --as-needed -Xlinker -s",
  );
});
