import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { configure, library, project } from "../../helpers/configure.ts";
import { installed, scratch, sh, write } from "../../helpers/run.ts";

/** Headers that help, harm or depend on each other. */
const HEADERS = {
  "base.h": "typedef int base_t; struct pair { int left : 3; char right[5]; };\n#define OPEN {\n",
  "needs_base.h": "extern base_t thing;\n",
  "fights_base.h": "typedef char base_t;\n",
  "unclosed.h": "struct open {\n",
  "nested_absent.h": '#include "nowhere.h"\n',
  "warns.h": "#warning old\n",
  "bad_asm.h": '__asm__("no such instruction");\n',
  "after_fork.h": "#ifdef HAVE_FORK\ntypedef long base_t;\n#endif\n",
  "not_after_base.h": "#if HAVE_BASE_H\n#error\n#endif\n",
  "once.h": "#pragma once\nstruct pair { long left; };\n",
};

const header = fc.constantFrom(
  ...Object.keys(HEADERS),
  "poll.h",
  "fcntl.h",
  "math.h",
  "time.h",
  "absent.h",
  "sys/absent.h",
);
const type = fc.constantFrom(
  "base_t",
  "struct pair",
  "union pair *",
  "struct pair *",
  "absent_t",
  "long",
  "stdout",
  "OPEN",
  "if",
  "int[3]",
);
const withIncludes = (method, subject) =>
  fc
    .tuple(subject, fc.array(header, { maxLength: 2 }))
    .map(([name, includes]) => `c.${method}("${name}", ${JSON.stringify({ includes })});`);
const call = fc.oneof(
  { weight: 5, arbitrary: withIncludes("header", header) },
  {
    weight: 5,
    arbitrary: fc
      .constantFrom("fork", "cos", "revoke", "absent", "exit", "_exit", "own", "broken", "environ", "strlcpy", "int")
      .map((name) => `c.function("${name}");`),
  },
  { weight: 3, arbitrary: withIncludes("type", type) },
  { weight: 2, arbitrary: withIncludes("sizeof", type) },
  { weight: 1, arbitrary: withIncludes("alignof", type) },
  {
    weight: 3,
    arbitrary: withIncludes(
      "declaration",
      fc.constantFrom("cos", "O_RDONLY", "base_t", "thing", "mempcpy", "HAVE_FORK", "absent"),
    ),
  },
  {
    weight: 2,
    arbitrary: withIncludes(
      "member",
      fc.constantFrom("struct pair.left", "struct pair.right", "struct tm.tm_zone", "base_t.x", "struct stat.OPEN"),
    ),
  },
  {
    weight: 1,
    arbitrary: fc.constantFrom(
      'c.library("m", "cos");',
      'c.library("own", "own");',
      'c.define("_GNU_SOURCE");',
      'c.define("HAVE_FORK");',
      'c.compilerFlag("-Werror");',
      'c.type("absent_t", { fallback: "char" });',
    ),
  },
);

const inCxx = (text) =>
  text
    .replace('{"includes"', '{"language":"c++","includes"')
    .replace(/^(c\.function\(".*")/, '$1, { language: "c++" }');

const TOOLCHAINS = [
  [4, "gcc", "CC=gcc"],
  [2, "clang", "CC=clang"],
  [2, "tcc", "CC=tcc"],
  [1, "ld.gold", "CC=gcc -fuse-ld=gold"],
  [1, "ld.lld", "CC=gcc -fuse-ld=lld"],
  [1, "musl-gcc", "CC=musl-gcc"],
  [1, "ccache", "CC=ccache gcc"],
  [1, "gcc", "CFLAGS=-O1 -fsanitize=address,undefined"],
  [1, "gcc", "CFLAGS=-O2 -flto -Wall -Werror -include stddef.h"],
  [1, "g++", "CXX=g++"],
  [1, "clang++", "CXX=clang++"],
  [1, "x86_64-w64-mingw32-gcc", "--host=x86_64-w64-mingw32"],
  [1, "s390x-linux-gnu-gcc", "--host=s390x-linux-gnu"],
];

describe("batched answers equal those of --no-batch", () => {
  for (const [index, [runs, needs, argument]] of TOOLCHAINS.entries()) {
    test.skipIf(!installed(needs))(argument, async () => {
      const dir = scratch(HEADERS);
      // Two members: one that links, and one that needs what nobody has.
      await library(dir, "libown.a", "int own(void) { return 0; }");
      await library(dir, "libbroken.a", "int nowhere(void); int broken(void) { return nowhere(); }");
      await sh(dir, "ar rs libown.a libbroken.a.o");
      const args = [argument, "--quiet", "CPPFLAGS=-I.", "LDFLAGS=-L."];
      const options = { env: { CCACHE_DIR: `${dir}/ccache` } };
      await fc.assert(
        fc.asyncProperty(fc.array(call, { minLength: 45, maxLength: 55 }), async (calls) => {
          write(dir, { "configure.ts": project((argument.startsWith("CXX=") ? calls.map(inCxx) : calls).join("\n")) });
          const batched = await configure(dir, args, options);
          expect(batched).toEqual(await configure(dir, [...args, "--no-batch"], options));
          expect(batched.checks.map(({ answer }) => answer)).toEqual(expect.arrayContaining(["yes", "no"]));
        }),
        { seed: 100 + index, numRuns: runs * Number(process.env.XE_TEST_EFFORT ?? 1), endOnFailure: true },
      );
    });
  }
});

test.skipIf(!installed("ld.lld"))("a linker that stops after twenty errors loses no answer", async () => {
  const dir = scratch({
    "configure.ts": project('for (let i = 0; i < 70; i++) c.function("absent" + i); c.function("fork");'),
  });
  const { checks } = await configure(dir, ["LDFLAGS=-fuse-ld=lld"]);
  expect(checks.filter(({ answer }) => answer === "yes").map(({ subject }) => subject)).toEqual(["fork"]);
});

test("a compiler whose messages cannot be read gives the same answers", async () => {
  const cc = '#!/bin/bash\ngcc "$@" 2> >(tr a-mn-z n-za-m >&2); status=$?; wait $!; exit $status\n';
  const dir = scratch({
    cc,
    "configure.ts": project(
      'for (const name of ["fork", "absent", "kill", "revoke"]) c.function(name); for (const name of ["size_t", "absent_t"]) c.type(name);',
    ),
  });
  const { checks } = await configure(dir, ["CC=./cc"]);
  expect(
    checks
      .filter(({ macro }) => macro)
      .map(({ answer }) => answer)
      .join(" "),
  ).toBe("yes no yes no yes no");
});
