import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_LISTED } from "../../../src/report/diagnostics/collection.ts";
import { briefs, reportOn } from "../helpers.ts";

const r = String.raw;

/** Written samples, for the tools that cannot be run here. */
const SAMPLES = {
  "old gcc": [
    `a.c: In function \`f':
a.c:3: warning: unused variable \`x'
a.c:4: \`y' undeclared (first use in this function)
a.c:4: (Each undeclared identifier is reported only once
a.c:9: parse error before \`}'
a.c:1:18: gone.h: No such file or directory
b.c:4: error: (Each undeclared identifier is reported only once
b.c:4: error: for each function it appears in.)`,
    "warning a.c:3 unused variable `x'",
    "error a.c:4 `y' undeclared (first use in this function)",
    "error a.c:9 parse error before `}'",
    "error a.c:1 gone.h: No such file or directory",
  ],
  "German and French gcc": [
    `a.c:1:2: Warnung: Variable »u« wird nicht verwendet [-Wunused-variable]
a.c:2:2: erreur fatale\u00a0: gone.h
a.c:3:2: schwerwiegender Fehler: gone.h
make: *** [Makefile:5 : all] Erreur 1`,
    "warning a.c:1 Variable »u« wird nicht verwendet [-Wunused-variable]",
    "error a.c:2 gone.h",
    "error a.c:3 gone.h",
  ],
  "other compilers": [
    r`my dir/a.c:1:2: internal compiler error: Segmentation fault
C:\src\a.c:2:3: warning: odd
"a.c", line 7: warning: statement not reached
a.y:3.1-5: warning: deprecated directive [-Wdeprecated]
{standard input}:8: Error: no such instruction
gcc: fatal error: Killed signal terminated program cc1`,
    "error my dir/a.c:1 Segmentation fault",
    r`warning C:\src\a.c:2 odd`,
    "warning a.c:7 statement not reached",
    "warning a.y:3 deprecated directive [-Wdeprecated]",
    "error {standard input}:8 no such instruction",
    "error Killed signal terminated program cc1",
  ],
  "MSVC, link and nmake": [
    r`cl : Command line warning D9002 : ignoring unknown option '-g'
..\src\a.c(12) : warning C4101: 'x' : unreferenced local variable
1>C:\Program Files (x86)\b.h(3,9): error C2065: 'y': undeclared identifier [C:\p\p.vcxproj]
c.c(1): fatal error C1083: Cannot open include file: 'gone.h'
a.obj : error LNK2019: unresolved external symbol _f referenced in function _main
LINK : fatal error LNK1104: cannot open file 'z.lib'
a.exe : fatal error LNK1120: 1 unresolved externals
NMAKE : fatal error U1077: '"C:\VC\cl.EXE"' : return code '0x2'
Stop.`,
    "warning ignoring unknown option '-g' [D9002]",
    r`warning ..\src\a.c:12 'x' : unreferenced local variable [C4101]`,
    r`error C:\Program Files (x86)\b.h:3 'y': undeclared identifier [C2065]`,
    "error c.c:1 Cannot open include file: 'gone.h' [C1083]",
    "error a.obj unresolved external symbol _f referenced in function _main [LNK2019]",
    "error cannot open file 'z.lib' [LNK1104]",
  ],
  "nmake alone": ["NMAKE : fatal error U1073: don't know how to make 'x'", "error don't know how to make 'x' [U1073]"],
  "other linkers": [
    `a.o(.text+0x1a): undefined reference to \`f'
/usr/bin/ld: warning: a.o: missing .note.GNU-stack section implies executable stack
/usr/bin/ld: NOTE: This behaviour is deprecated
/usr/bin/ld: skipping incompatible /lib/libc.a when searching for -lc
Undefined symbols for architecture arm64:
  "_g", referenced from:
      _main in a.o
ld: symbol(s) not found for architecture arm64
collect2: ld returned 1 exit status`,
    "error a.o undefined reference to `f'",
    "warning a.o: missing .note.GNU-stack section implies executable stack",
    "error undefined symbol: _g",
  ],
  "XEmacs's byte compiler": [
    `Compiling /src/a.el...
While compiling f in file /src/a.el:
  ** variable x bound but not referenced
  ** g is an obsolete function;
    use h instead.
While compiling the end of the data:
  ** the function k is not known to be defined.
While compiling toplevel forms in file /src/b.el:
  !! File error (("Cannot open load file" "gone"))
>>Error occurred processing b.el: Cannot open load file: gone
Notes:
  ** not the compiler's`,
    "warning /src/a.el variable x bound but not referenced",
    "warning /src/a.el g is an obsolete function; use h instead.",
    "warning /src/a.el the function k is not known to be defined.",
    'error /src/b.el File error (("Cannot open load file" "gone"))',
  ],
  "TAP and others": [
    `ok 1 - no error here
not ok 2 - adds
#   at t/a.t line 4.
not ok 3 - later # TODO not yet
not ok 4
Bail out! no database
XPASS: known
[  FAILED  ] Suite.Case (0 ms)
 2/2 unit  FAIL   0.01s   exit status 1
  7: copying                    FAILED (copy.at:12)
t/b.t (Wstat: 256 Tests: 2 Failed: 1)`,
    "error test failed: adds",
    "error test failed: number 4",
    "error Bail out! no database",
    "error test passed unexpectedly: known",
    "error test failed: Suite.Case",
    "error test failed: unit",
    "error test failed: copying (copy.at:12)",
    "error test failed: t/b.t",
  ],
  ThreadSanitizer: [
    `WARNING: ThreadSanitizer: data race (pid=12)
  Write of size 4 at 0x55 by thread T1:
    #0 work /src/t.c:5:3 (t+0x12)`,
    "error /src/t.c:5 ThreadSanitizer: data race [ThreadSanitizer]",
  ],
  "an ignored failure between an error and make's word on it": [
    "a.c:1:1: error: real\nmake: [Makefile:9: tags] Error 1 (ignored)\nmake: *** [Makefile:3: obj/a.o] Error 1",
    "error a.c:1 real",
  ],
  "a script that dies": ["./configure\nsh: 1: gmake: not found", "error sh: 1: gmake: not found"],
};

test.each(Object.keys(SAMPLES))("%s", async (name) => {
  const [log, ...expected] = SAMPLES[name];
  expect(briefs(await reportOn(log))).toEqual(expected);
});

test.each([
  "2030-01-02T03:04:05.1234567Z ",
  "2030-01-02T03:04:05.123456Z 01O ",
  "[2030-01-02T03:04:05.123Z] ",
  "2030-01-02 03:04:05,123 ",
  "[03:04:05] ",
  "03:04:05 ",
  "03:04:05  ",
  "Jan  2 03:04:05 ",
  "[  12s] ",
  "#7 1.234 ",
])("lines that start with %j give the same diagnostics", async (stamp) => {
  const log = ["make: Entering directory '/b'", ...Object.values(SAMPLES).map(([sample]) => sample)].join("\n");
  expect((await reportOn(log.replace(/^/gm, stamp))).diagnostics).toEqual((await reportOn(log)).diagnostics);
});

test("spaces at the ends of lines change nothing, and an empty log is pointed out", async () => {
  const log = `make: Entering directory '/b'\n${SAMPLES["German and French gcc"][0]}`;
  expect(briefs(await reportOn(log.replace(/$/gm, "  ")))).toEqual(briefs(await reportOn(log)));
  expect(await reportOn("")).toMatchObject({ status: "Unknown", cause: null, notices: ["make.log is empty."] });
});

test("ordinary lines that speak of errors are none", async () => {
  const log = `gcc -Werror -Wno-error=unused -c error.c -o error.o
  CC       lib/error.lo
0 errors, 0 warnings
    0 Error(s)
checking for error_at_line... yes
checking for ld: GNU ld... yes
checking for library containing foo... not found
-- Performing Test HAVE_X - Failed
test -f a || echo "a.c:1: error: gone"
echo error: gone
make[1]: [Makefile:3: clean] Error 1 (ignored)
fatal: not a git repository
# FAIL:  0
# ERROR: 0
XFAIL: known
PASS: error.test
100% tests passed, 0 tests failed out of 3
a.c:1:2: note: 'x' undeclared here is an error: see above
*** Warning: linking is not portable
build: all done
`;
  expect(await reportOn(log)).toMatchObject({ status: "Success", cause: null, diagnostics: [] });
});

test("a delete pattern mutes warnings, but not the cause", async () => {
  const report = await reportOn("old/a.c:1:1: warning: x\nold/a.c:2:1: error: y\nb.c:1:1: warning: z\n", {
    delete: "^old/",
  });
  expect(briefs(report)).toEqual(["error old/a.c:2 y", "warning b.c:1 z"]);
  expect(report.cause.logLine).toBe(2);
  expect(JSON.stringify(report)).not.toContain("warning: x");
});

test("diagnostics do not depend on what is kept, and the first log's error is the cause", async () => {
  const report = await reportOn({ one: "\na.c:1:1: error: x\n", two: "b.c:1:1: error: y\n" }, { keep: "nothing" });
  expect(report).toMatchObject({ cause: { log: "one", logLine: 2 }, counts: { errors: 2 } });
});

test("windows around errors merge, and kept lines stand among them", async () => {
  const lines = Array.from({ length: 30 }, (_, index) => `line ${index + 1}`);
  Object.assign(lines, { 1: "Installing", 9: "a.c:1:1: error: x", 13: "a.c:2:1: error: y" });
  const { excerpt } = (await reportOn(lines.join("\n"))).logs[0];
  expect(excerpt.map(({ firstLine, kind, lines: { length } }) => `${kind} ${firstLine}+${length}`)).toEqual([
    "kept 2+1",
    "context 8+2",
    "kept 10+1",
    "context 11+3",
    "kept 14+1",
    "context 15+2",
  ]);
});

test("a diagnostic is the same wherever the log's blocks are cut", async () => {
  const sample = `${SAMPLES["XEmacs's byte compiler"][0]}\n${SAMPLES["other linkers"][0]}\n`;
  const plain = (await reportOn(sample)).diagnostics;
  const property = fc.asyncProperty(fc.integer({ min: 32_300, max: 32_800 }), async (count) => {
    const { diagnostics } = await reportOn(`${"x\n".repeat(count)}${sample}${"y\n".repeat(40_000)}`);
    expect(diagnostics.map((found) => ({ ...found, logLine: found.logLine - count }))).toEqual(plain);
  });
  await fc.assert(property, { seed: 9, numRuns: 25 });
});

test("past the limit, warnings are counted, the cut is told, and an error is still found", async () => {
  const count = MAX_LISTED.warning + 500;
  const warnings = Array.from({ length: count }, (_, index) => `a.c:${index + 1}:1: warning: w\n`).join("");
  const report = await reportOn(`${warnings}${warnings}b.c:1:1: error: last\n`);
  expect(report.counts).toMatchObject({ errors: 1, warnings: count });
  expect(report.diagnostics.length).toBe(MAX_LISTED.warning + 1);
  expect(report.notices).toEqual(["500 more diagnostics are counted but not listed."]);
  expect(report.logs[0].omitted).toBeGreaterThan(0);
  expect(report.logs[0].excerpt.at(-1).lines.at(-1)).toBe("b.c:1:1: error: last");
});
