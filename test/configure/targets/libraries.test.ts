import { expect, test } from "vitest";
import { installed, read, scratch, sh, write } from "../../helpers/run.ts";
import { built, MAIN, RING } from "./helpers.ts";

const LIST = "find . ! -type d | LC_ALL=C sort | xargs";

test("a library runs from the build directory and from its installation, which holds nothing of the other", async () => {
  const { dir, build, src, run } = await built(RING.body, RING.files, ["--program-suffix=2"]);
  expect(await run("make -j2 >/dev/null && cd / && $OLDPWD/ringer")).toBe("7");
  expect(await run("touch ../mark && make install >/dev/null && find . -newer ../mark")).toBe("");
  expect(await sh(`${dir}/prefix`, LIST)).toBe(
    "./bin/ringer2 ./include/ring.h ./lib/libring.a ./lib/libring.so ./lib/libring.so.1 ./lib/libring.so.1.2.3 ./lib/pkgconfig/ring.pc",
  );
  expect(await sh(dir, `grep -rlF -e ${build} -e ORIGIN prefix; readelf -d prefix/lib/libring.so`)).toMatch(
    /^\nDynamic[\s\S]*soname: \[libring\.so\.1\]/,
  );

  // The installed library must not stand in for a newer one in the build directory.
  write(src, { "lib/ring.c": "int ring(double angle) { return 8; }\n" });
  expect(await run("make >/dev/null && LD_LIBRARY_PATH=../prefix/lib ./ringer && ../prefix/bin/ringer2")).toBe("8\n7");
  const flags = (how) => `$(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config ${how} --cflags --libs ring)`;
  if (installed("pkg-config")) {
    expect(await sh(dir, `cc -static src/main.c ${flags("--static")} && ./a.out && echo ${flags("")}`)).toBe(
      `7\n-I${dir}/prefix/include -L${dir}/prefix/lib -lring`,
    );
  }

  await run('make install-strip DESTDIR="$PWD/../it\'s here"');
  expect(await sh(dir, `readelf -S "it's here${dir}/prefix/bin/ringer2"`)).not.toMatch(/debug_info|symtab/);
  expect(await run(`make uninstall DESTDIR="$PWD/../it's here" >/dev/null && find "../it's here" ! -type d`)).toBe("");
  expect(await run(`{ make check; make distclean; } >/dev/null 2>&1 && ${LIST}`)).toBe("./.keep");
});

test.for([
  ["--disable-shared", "./bin/ringer ./include/ring.h ./lib/libring.a ./lib/pkgconfig/ring.pc", "-lring -lm"],
  ["LDFLAGS=-static", "./bin/ringer ./include/ring.h ./lib/libring.a ./lib/pkgconfig/ring.pc", "-lring -lm"],
  [
    "--disable-static",
    "./bin/ringer ./include/ring.h ./lib/libring.so ./lib/libring.so.1 ./lib/libring.so.1.2.3 ./lib/pkgconfig/ring.pc",
    "-lring",
  ],
])("%s builds one kind, and a system's directory is no runpath", async ([flag, files, libs]) => {
  const { build, run } = await built(RING.body, RING.files, [flag, "--prefix=/usr"]);
  expect(await run(`make install DESTDIR=root >/dev/null && cd root/usr && ${LIST}`)).toBe(files);
  expect(await run("./ringer && readelf -d root/usr/bin/ringer")).toMatch(/^7(?![\s\S]*PATH)/);
  expect(read(build, "root/usr/lib/pkgconfig/ring.pc")).toContain(`\nLibs: -L\${libdir} ${libs}\n`);
});

test.skipIf(!installed("g++", "pkg-config", "/usr/include/zlib.h"))(
  "libraries that use others, C++ and a package link statically from their .pc files",
  async () => {
    const { dir, run } = await built(
      `c.package("zlib >= 1", { variable: "Z" });
      c.targets.program("tools/user", { sources: ["user.c"], uses: ["outer"], install: "\${libexecdir}/sample" });
      c.targets.library("outer", { sources: ["outer.c"], headers: ["include/sample/outer.h"], headerRoot: "include",
        uses: ["part", "deep/inner", "macros"], publicFlags: ["-DWORD=\\"a b\\""] });
      c.targets.library("part", { sources: ["part.cc"], install: false, cxxflags: "-DPART=2" });
      c.targets.library("macros", { headers: ["macros/macros.h"] });
      c.targets.library("deep/inner", { sources: ["inner.c"], abi: "4", libs: ["$(Z_LIBS)"] });`,
      {
        "include/sample/outer.h": '#include "macros.h"\nint outer(void);\n',
        "macros/macros.h": "#define ONE 1\n",
        "outer.c":
          "#include <sample/outer.h>\nint part(void), inner(void);\nint outer(void) { return part() + inner() + ONE; }\n",
        "part.cc": 'extern "C" int part() { try { throw PART; } catch (int n) { return n; } }\n',
        "inner.c": "unsigned long compressBound(unsigned long);\nint inner(void) { return compressBound(1) > 1; }\n",
        "user.c": '#include <sample/outer.h>\n#include <stdio.h>\nint main(void) { printf("%s %d", WORD, outer()); }\n',
      },
    );
    expect(await run("make -j2 install >/dev/null && tools/user && ../prefix/libexec/sample/user")).toBe("a b 4a b 4");
    expect(await sh(dir, "grep -rlF ORIGIN prefix; ls prefix/lib | xargs")).toBe(
      "libinner.a libinner.so libinner.so.4 libouter.a libouter.so pkgconfig",
    );
    expect(read(dir, "prefix/lib/pkgconfig/inner.pc")).toContain("Requires.private: zlib >= 1\n");
    const flags = "$(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --static --cflags --libs outer)";
    expect(await sh(dir, `eval "cc -static src/user.c ${flags}" && ./a.out`)).toBe("a b 4");
  },
);

test("objects that checks chose join the links that need them, or the target that names them", async () => {
  const { dir, run } = await built(
    `c.addObjs("extra.o", "named.o"); c.replaceFunction("made_up");
    await c.feature("auto", "Absent", () => { c.targets.program("gone", { sources: ["gone.c"] }); return false; });
    const lib = c.targets.library("lib", { sources: ["lib/lib.c", false && "gone.c"] });
    c.targets.program("user", { sources: ["main.c"], uses: [lib] });
    c.targets.program("alone", { sources: ["main.c", "named.o"] });`,
    {
      "main.c": MAIN,
      "lib/lib.c": "int lib;",
      "lib/made_up.c": "int made_up;",
      "extra.c": "int extra;",
      "named.c": "int named;",
    },
  );
  await run("make");
  const outputs = JSON.parse(read(dir, "build/compile_commands.json")).map(({ output }) => output.slice(9, -4));
  expect(outputs.join(" ")).toBe(
    "liblib/lib/lib liblib/extra liblib/lib/made_up user/main alone/main alone/named alone/extra alone/lib/made_up",
  );
});

test.skipIf(!installed("x86_64-w64-mingw32-gcc"))("MinGW gets a DLL and an import library", async () => {
  const body = `${RING.body} c.targets.program("sub/other", { sources: ["main.c"], uses: [ring], install: false });`;
  const { dir, run } = await built(body, RING.files, ["--host=x86_64-w64-mingw32"]);
  expect(await run("make -j2 check install-strip")).toMatch(
    /SKIP: basic .*no EMULATOR[\s\S]*0 of 1 tests passed, 1 skipped/,
  );
  expect(await sh(`${dir}/prefix`, LIST)).toBe(
    "./bin/libring-1.dll ./bin/ringer.exe ./include/ring.h ./lib/libring.a ./lib/libring.dll.a ./lib/pkgconfig/ring.pc",
  );
  expect(await run("ls sub/libring-1.dll && x86_64-w64-mingw32-objdump -p ringer.exe")).toContain(
    "DLL Name: libring-1.dll",
  );
});

test.skipIf(!installed("clang", "ld64.lld-14", "llvm-objdump-14"))("macOS gets an install name", async () => {
  // A stub that declares the system's library stands in for Apple's SDK. Nothing is run.
  const sdk = scratch({
    "usr/lib/libSystem.tbd": `--- !tapi-tbd
tbd-version: 4
targets: [ x86_64-macos ]
install-name: /usr/lib/libSystem.B.dylib
exports:
  - targets: [ x86_64-macos ]
    symbols: [ dyld_stub_binder, _cos, _printf, _fflush, ___stdoutp ]
...
`,
    "usr/include/stdio.h": "extern void *__stdoutp;\n#define stdout __stdoutp\nint fflush(void *);\n",
  });
  const { dir, run } = await built(RING.body, RING.files, [
    "--host=x86_64-apple-darwin20",
    `CC=clang --target=x86_64-apple-macos11 -isysroot ${sdk} -mlinker-version=600`,
    "LDFLAGS=-fuse-ld=lld",
    "AR=llvm-ar-14",
    "RANLIB=llvm-ranlib-14",
  ]);
  const loads = (file) => run(`llvm-objdump-14 --macho --dylibs-used --rpaths ${file}`);
  expect(await run("make install >/dev/null && ls ../prefix/lib | xargs")).toBe(
    "libring.1.dylib libring.a libring.dylib pkgconfig",
  );
  expect(await loads("ringer")).toMatch(
    /@rpath\/libring\.1\.dylib \(compatibility version 1\.2\.0, current version 1\.2\.3\)/,
  );
  expect(await loads("ringer")).toContain("@loader_path");
  for (const file of ["bin/ringer", "lib/libring.dylib"])
    expect(await loads(`../prefix/${file}`)).toMatch(new RegExp(`^[^@]*\t${dir}/prefix/lib/libring.1.dylib [^@]*$`));
});
