import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { isRunning } from "../../../src/support/pid.ts";
import { read, scratch } from "../../helpers/run.ts";
import { expectRefusal, filesUnder, mailbox, until, xe } from "../helpers.ts";

const LIST = "list@example.org";
const TOKEN = `ghp_${"a1B2".repeat(9)}`;

async function reportOnRun(words, options = {}) {
  const { stdout, stderr, exitCode } = await xe(scratch(), ["run", "--format=json", "--", ...words], options);
  return { ...JSON.parse(stdout), exitCode, stderr };
}

describe("run", () => {
  test("the exit status decides, and the output goes to the standard error in its order", async () => {
    const script = "cat; echo 'a.c:1:1: error: x' >&2; echo three > /dev/stderr; echo $0 $1; exit $2";
    const words = (status) => ["sh", "-c", script, "--help", "007", status];
    const output = "one\na.c:1:1: error: x\nthree\n--help 007\n";
    const passed = await reportOnRun(words("0"), { input: "one\n" });
    expect(passed).toMatchObject({ status: "Success", cause: null, exitCode: 0, stderr: output });
    const failed = await reportOnRun(words("3"), { input: "one\n" });
    expect(failed).toMatchObject({ status: "Failure", cause: { logLine: 2 }, steps: [{ exitCode: 3 }], exitCode: 1 });
  });

  test.each([
    [["make && make check"], "command not found (there is no shell"],
    [["sh", "-c", "kill -KILL $$"], "killed by SIGKILL"],
  ])("%j is a failure with a cause", async (words, cause) => {
    expect(await reportOnRun(words)).toMatchObject({ exitCode: 1, cause: { text: expect.stringContaining(cause) } });
  });

  test("a quiet success prints and mails nothing, waits for no daemon, and leaves no file", async () => {
    const [dir, box] = [scratch(), await mailbox()];
    const flags = ["--quiet", "--mail-on=failure", `--to=${LIST}`, `--smtp=${box.url}`];
    const result = await xe(dir, ["run", ...flags, "--", "sh", "-c", "echo hi; sleep 170 & echo $! >pid"], {
      env: { TMPDIR: dir },
    });
    process.kill(Number(read(dir, "pid")));
    expect(result).toMatchObject({ exitCode: 0, stdout: "", stderr: "" });
    expect([box.mails, readdirSync(dir)]).toEqual([[], ["pid"]]);
  });

  test.each([
    ["SIGTERM", 143, 1],
    ["SIGINT", 130, 0],
  ])("%s ends the command's processes", async (signal, status, mails) => {
    const [dir, box] = [scratch(), await mailbox()];
    const child = xe(dir, [
      "run",
      `--to=${LIST}`,
      `--smtp=${box.url}`,
      "--",
      "sh",
      "-c",
      "sleep 170 & echo $! >p; mv p pid; wait",
    ]);
    await until(() => existsSync(join(dir, "pid")));
    child.kill(signal);
    expect(await child).toMatchObject({ exitCode: status, stdout: expect.stringContaining("sh was interrupted") });
    expect([isRunning(Number(read(dir, "pid"))), box.mails.length]).toEqual([false, mails]);
  });
});

describe("--attach", () => {
  const attached = ({ attachments }) =>
    Object.fromEntries(attachments.map((file) => [file.filename, String(file.content)]));

  test("adds each log and Installation, masked, and cuts a large log around its cause", async () => {
    const box = await mailbox();
    const filler = (name) =>
      Array.from({ length: 40_000 }, (_, index) => `cc -c ${name}${index}.c ${"-O".repeat(30)}\n`).join("");
    const big = `${filler("a")}a.c:1:1: error: the cause\nmake: *** [a.o] Error 1\n${filler("b")}`;
    const dir = scratch({ "big.err.gz": gzipSync(big), Installation: `café ${TOKEN}\n` });
    const args = ["big.err.gz", "-", "--attach", `--to=${LIST}`, `--smtp=${box.url}`];
    expect((await xe(dir, args, { input: `piped ${TOKEN}\n` })).exitCode).toBe(0);
    const files = attached(box.mails[0]);
    expect(files).toMatchObject({ stdin: "piped ***\n", Installation: "café ***\n" });
    const landmarks = files["big.err"].match(/ a0\.c|\[\.\.\. lines \d+ to \d+ are|the cause| b39999\.c/g);
    expect(landmarks.join().replace(/\d+ to \d+/g, "N")).toBe(
      " a0.c,[... lines N are,the cause,[... lines N are, b39999.c",
    );
    expect(box.mails[0].raw.length).toBeLessThan(4_090_000);
  });

  test("adds the steps' logs to a nightly mail", async () => {
    const box = await mailbox();
    const settings = { steps: [{ name: "build", run: "echo built" }], attach: true, to: LIST, smtp: box.url };
    await xe(scratch({ "build-report.config.json": JSON.stringify(settings) }), ["nightly"]);
    expect(attached(box.mails[0])).toEqual({ "build.log": "built\n" });
  });
});

describe("--interactive", () => {
  async function session(input, editor, args = []) {
    const box = await mailbox();
    const dir = scratch({ "beta.err": "a.c:1:1: warning: private matter\n", "my editor": `#!/bin/sh\n${editor}\n` });
    const env = { VISUAL: "'./my editor'", EDITOR: "false" };
    return { box, dir, ...(await xe(dir, ["--interactive", `--smtp=${box.url}`, ...args], { input, env })) };
  }

  test("sends what the user wrote, to whom they named, and nothing that they took out", async () => {
    const editor = `grep -v private "$1" >t; echo "It hangs. ${TOKEN}" >>t; mv t "$1"`;
    const { box, exitCode, stderr } = await session(`Broken\nnot an address\n${LIST}\nedit\ny\n`, editor);
    expect([exitCode, stderr]).toEqual([
      0,
      expect.stringMatching(/^Status \[Success\].*not a mail address.*sent to list/s),
    ]);
    expect(box.mails).toMatchObject([
      { envelope: [LIST], subject: expect.stringMatching(/^\[Broken\] /), html: false },
    ]);
    expect(box.mails[0].text).toContain("It hangs. ***\nIt hangs. ***");
    expect(box.mails[0].raw).not.toContain("private");
  });

  test("with the defaults and no change, the usual mail goes", async () => {
    const { box } = await session("\n\nyes\n", "", [`--to=${LIST}`]);
    expect(box.mails).toMatchObject([{ envelope: [LIST], html: expect.stringContaining("private matter") }]);
  });

  test.each([
    ["\n\n\n", "", 0],
    ["\n\n", "", 1],
    ["\n\ny\n", "exit 1", 1],
  ])("with the answers %j and an editor that does %j, only the draft is kept", async (input, ending, status) => {
    const result = await session(input, `echo my words >>"$1"; ${ending}`, [`--to=${LIST}`]);
    expectRefusal(result, status, "nothing was sent", "is kept in .build-report");
    expect(result.box.mails).toEqual([]);
    expect(Object.values(filesUnder(join(result.dir, ".build-report")))).toEqual([expect.stringContaining("my words")]);
  });
});
