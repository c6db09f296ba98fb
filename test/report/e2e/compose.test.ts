import { chmodSync, existsSync, mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { bin, read, scratch, sh, write } from "../../helpers/run.ts";
import { expectRefusal, xe, xeJson, xeUnprivileged } from "../helpers.ts";

const LOG = "cc -Werror -c a.c\na.c:1:2: warning: unused\n";
const COMMAND = `"${process.execPath}" "${bin("xe-build-report")}"`;

test("with no log named it reads the usual ones that exist, and names the directory", async () => {
  const dir = scratch({ "xemacs-make-check.err": "FAIL: t\n", "beta.err": LOG, "version.sh": "git describe\n" });
  const report = await xeJson(dir);
  expect(report).toMatchObject({ formatVersion: 1, status: "Failure", exitCode: 0, stderr: "" });
  expect(report.logs.map(({ name }) => name)).toEqual(["beta.err", "xemacs-make-check.err"]);
  expect(report.subject).toContain(`[Failure] ${basename(dir)}, `);
  expect(existsSync(join(dir, ".build-report"))).toBe(false);
});

test("--status decides the verdict", async () => {
  const dir = scratch({ "good.err": LOG, "bad.err": "a.c:1:1: error: x\n" });
  expect(await xeJson(dir, ["bad.err", "--status=success"])).toMatchObject({ status: "Success", cause: null });
  expect((await xeJson(dir, ["good.err", "--status=Failure"])).cause.before).toContain("a.c:1:2: warning: unused");
  expect((await xeJson(dir, ["good.err", "--status=Partial"])).subject).toMatch(/^\[Partial\] /);
});

test("--baseline compares with a saved report, however it was saved", async () => {
  const dir = scratch({ "old.err": LOG, "new.err": "b.c:1:2: warning: other\n" });
  const saved = (await xe(dir, ["old.err", "--format", "json"])).stdout;
  write(dir, { "old.json": Buffer.from(`\ufeff${saved}`, "utf16le") });
  const { counts } = await xeJson(dir, ["new.err", "--baseline=old.json"]);
  expect(counts).toEqual({ errors: 0, warnings: 1, new: 1, fixed: 1 });
});

test("filter takes files and the standard input, in either syntax, and masks secrets", async () => {
  const dir = scratch({ "dossier é/12": LOG, 12: "x -Werror\n" });
  const input = "-Werror with https://a:secret@example.org\n";
  expect((await xe(dir, ["filter", "--keep", "-Werror", "dossier é/12", "-", "12"], { input })).stdout).toBe(
    "cc -Werror -c a.c\n-Werror with https://a:***@example.org\nx -Werror\n",
  );
  const all = await xe(dir, ["filter", "--no-keep", "--no-delete", "-"], { input: "Formatting: a\n" });
  expect(all.stdout).toBe("Formatting: a\n");
  const emacs = ["filter", "--syntax=emacs", String.raw`--keep=\<\(cc\|unused\)\>`, "--delete=^a.c", "-"];
  expect((await xe(dir, emacs, { input: LOG })).stdout).toBe("cc -Werror -c a.c\n");
});

test("settings come from flags, then the environment, then the file", async () => {
  const dir = scratch({
    "a.err": LOG,
    "build-report.config.ts": `import { defineReport } from "xe-configure";
const text: string = "file";
export default defineReport({ logs: ["a.err"], note: text, subject: text, builder: text });`,
    "other.json": Buffer.from('\ufeff{\r\n"logs": "a.err", "note": "é"}', "utf16le"),
  });
  const env = { XE_BUILD_REPORT_NOTE: "environment", XE_BUILD_REPORT_SUBJECT: "environment" };
  const report = await xeJson(dir, ["--note=first", "--note=flag"], { env });
  expect(report).toMatchObject({ note: "flag", subject: "environment", builder: "file" });
  expect((await xeJson(dir, ["--config=other.json"])).note).toBe("é");
});

test("an idle flag and a settings file in an unknown encoding draw warnings, and the work is done", async () => {
  const dir = scratch({ a: LOG, "build-report.config.json": Buffer.from('{\n"note": "\xee\xf8\xe8\xe1"}', "latin1") });
  const result = await xe(dir, ["filter", "a", "--format=json"]);
  expectRefusal(result, 0, "warning: --format does nothing", "warning: Line 2 of build-report.config.json");
  expect(result.stdout).toBe(LOG);
});

const JSON_FILE = "build-report.config.json";
const TS_FILE = "build-report.config.ts";

test.each([
  [[], {}, 1, "beta.err"],
  [["a.err", "gone.err"], {}, 1, "gone.err: no such file"],
  [["nighty"], {}, 1, 'Did you mean "nightly"'],
  [["."], {}, 1, "it is a directory"],
  [["--formt=json"], {}, 2, 'Did you mean "--format"'],
  [["--format=htm"], {}, 2, 'Did you mean "html"'],
  [["--constructor"], {}, 2, "unknown option --constructor"],
  [["--to"], {}, 2, "--to needs a value"],
  [["--history=0"], {}, 2, "--history must be a whole number"],
  [["flush", "x"], {}, 2, "takes no operand"],
  [["filter", "--keep=(oops", "a.err"], {}, 2, "(oops"],
  [["filter", "--syntax=emacs", "--keep=\\cg", "a.err"], {}, 2, "category \\cg"],
  [["a.err", "--installation=gone"], {}, 1, "gone: no such file"],
  [["a.err", "--version-file=a.err"], {}, 1, "_major_version"],
  [["a.err", "--to=a@example.org\nBcc: b@example.org"], {}, 2, "not a mail address"],
  [["a.err", "--to=a@example.org b@example.org"], {}, 2, "not a mail address"],
  [["a.err", "--to=-oQ/tmp"], {}, 2, "not a mail address"],
  [["a.err", "--baseline=a.err"], {}, 1, "a.err: not a JSON build report"],
  [["a.err", "--baseline=b"], { b: '{"formatVersion": 2}' }, 1, "version 2"],
  [["a.err", "--templates=t"], { "t/report.text.hbs": "\n{{oops}}" }, 1, "t/report.text.hbs:2"],
  [[], { [JSON_FILE]: '{"mailon": "always"}' }, 1, 'Did you mean "mailOn"'],
  [[], { [JSON_FILE]: '{"steps": [{"name": "a", "run": "b", "timout": 1}]}' }, 1, 'Did you mean "timeout"'],
  [[], { [JSON_FILE]: '{"steps": [{"name": "a"}]}' }, 1, 'step 1 has no "run"'],
  [[], { [JSON_FILE]: '{"to": 5}' }, 1, '"to" must be a string or a list'],
  [[], { [JSON_FILE]: '{\n"note": "a",\n}' }, 1, `${JSON_FILE}:3: syntax error`],
  [[], { [JSON_FILE]: '{\n"note": "a long note",\n"quiet": yes,\n"to": "a@example.org"}' }, 1, `${JSON_FILE}:3: `],
  [[], { [TS_FILE]: "\nexport default = ;" }, 1, `${TS_FILE}:2: syntax error`],
  [[], { [TS_FILE]: '\n\nthrow new Error("no way");' }, 1, `${TS_FILE}:3: Error: no way`],
  [["run", "--"], {}, 2, "run needs a command"],
  [["nightly"], {}, 1, "no steps"],
])("%j with %j is refused in plain words", async (args, files, status, words) => {
  const result = await xe(scratch({ "a.err": LOG, ...files }), args);
  expectRefusal(result, status, words);
  expect(result.stdout).toBe("");
});

test("a pattern that backtracks without end is stopped and named", async () => {
  const result = await xe(scratch({ a: `${"a".repeat(60)}!\n` }), ["filter", "--keep=error", "--keep=^(a+)+$", "a"]);
  expectRefusal(result, 1, "^(a+)+$ is too slow");
});

test("lines of megabytes that tempt the default patterns to backtrack are cut and passed", async () => {
  const dir = scratch({
    a: `${`${"pure ".repeat(200_000)}\n`.repeat(20)}${"error ".repeat(99_999)}\na.c:1:1: error: x\n`,
  });
  expect((await xeJson(dir, ["a"])).cause.logLine).toBe(22);
  expect((await xe(dir, ["filter", "a"])).stdout).toMatch(/\[\.\.\. \d+ bytes cut \.\.\.\]/);
});

test("a closed pipe ends the command quietly, even with endless input", async () => {
  const dir = scratch({ a: "a.c:1:1: warning: x\n".repeat(20_000) });
  const line = `(yes error | ${COMMAND} filter - 2>one; echo $? >>one) | head -1; (${COMMAND} a 2>two; echo $? >>two) | head -1`;
  expect(await sh(dir, line, { env: { GITHUB_ACTIONS: "" } })).toMatch(/^error\n\[Success\]/);
  expect(read(dir, "one") + read(dir, "two")).toBe("0\n0\n");
});

test.runIf(existsSync("/dev/full"))("a full disk under the output is an error", async () => {
  const dir = scratch({ a: LOG });
  expect(await sh(dir, `${COMMAND} filter a 2>&1 >/dev/full; echo $?`)).toMatch(/the disk is full.*\n1$/s);
});

test("an outbox that cannot be written is an error, and the report is still printed", async () => {
  const dir = scratch({ a: LOG });
  mkdirSync(join(dir, "state"));
  chmodSync(join(dir, "state"), 0o555);
  const result = await xeUnprivileged(dir, ["a", "--to=a@example.org", "--state-dir=state"]);
  expectRefusal(result, 1, "state/outbox", "permission denied");
  expect(result.stdout).toContain("[Success]");
});

test("under GitHub Actions it adds annotations and a summary, and JSON stays JSON", async () => {
  const dir = scratch({
    a: "src/a,b.c:1:2: error: 100% wrong\n::error::forged\n",
    b: "::error::x\nmake: *** [a] Error 1",
  });
  const env = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: "summary.md", GITHUB_WORKSPACE: dir };
  const annotation = "::error file=src/a%2Cb.c,line=1,col=2::100%25 wrong\n";
  expect((await xeJson(dir, ["a"], { env })).stderr).toBe(annotation);
  expect(read(dir, "summary.md")).toMatch(/^## .*Failure.*100% wrong/s);
  expect((await xe(dir, ["b"], { env })).stdout).toMatch(/^::stop-commands::(\S+)\n.*::error::x.*\n::\1::\n::error/s);
});
