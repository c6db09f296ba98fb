import { expect, test } from "vitest";
import { Runner } from "../../../src/configure/toolchain/runner.ts";
import { run } from "../../../src/configure/toolchain/task.ts";
import { isRunning } from "../../../src/support/pid.ts";
import { configured, project, refusal, xe } from "../../helpers/configure.ts";
import { read, scratch } from "../../helpers/run.ts";

async function withRunner(work, timeLimit = undefined) {
  const environment = { PATH: process.env.PATH, KEPT: "kept", GONE: "here" };
  const runner = new Runner({ jobs: 2, timeLimit, environment, signal: new AbortController().signal });
  try {
    return await work((command) => runner.perform(run(command)));
  } finally {
    await runner.stop();
  }
}

test("a tool that a launcher starts gets and gives what it does when started directly", async () => {
  const cwd = scratch({ "it's here/plain": "" });
  const texts = ["", "a b", "it's", '"$HOME" `id` \\', "line\nbreak", "-n", "é*", "; exit 3"];
  const commands = [
    { words: ["printf", "[%s]", ...texts] },
    {
      words: ["sh", "-c", 'pwd -P; echo "$A$KEPT$GONE$OLDPWD"; cat'],
      cwd: `${cwd}/it's here`,
      env: { A: texts.join(), GONE: undefined },
    },
    { words: ["sh", "-c", 'echo "$A$GONE"; printf out; printf err >&2; exit 137'] },
    { words: ["sh", "-c", "echo early; kill -KILL $$"] },
    { words: ["sh", "-c", "yes out | head -n 100000; yes err | head -n 100000 >&2"] },
    { words: ["printf", "\\351\\0x"], encoding: "latin1" },
    { words: ["xe-no-such-tool"] },
    { words: ["./plain"], cwd: `${cwd}/it's here` },
    { words: ["true"], cwd: `${cwd}/absent` },
  ];
  await withRunner(async (perform) => {
    for (const command of commands)
      expect(await perform({ ...command, launcher: "query" }), command.words.join(" ")).toEqual(await perform(command));
  });
});

test("a tool that hangs or kills its launcher is ended with its children, and the next one runs", async () => {
  const cwd = scratch({});
  await withRunner(async (perform) => {
    const shell = (line) => perform({ words: ["sh", "-c", line], cwd, launcher: "query" });
    await expect(shell("sleep 60 & echo $! > pid; wait")).rejects.toThrow("timed out");
    await expect.poll(() => isRunning(Number(read(cwd, "pid")))).toBe(false);
    expect(await shell("kill -KILL $PPID; sleep 60")).toMatchObject({ status: undefined, fate: "SIGKILL" });
    expect(await shell("echo well")).toMatchObject({ status: 0, stdout: "well\n" });
  }, 2);
});

test("what a fragment leaves running cannot write into a value that a later one gives", async () => {
  const { macros } =
    await configured(`await c.shell("(while test ! -f go; do sleep 0.05; done; echo stray; : > done) &");
    c.defineString("LATER", await c.sh.output(": > go; while test ! -f done; do sleep 0.05; done; echo own"));
    c.defineString("WAITED", await c.sh.output("(sleep 0.2; echo late) &"));`);
  expect(macros).toMatchObject({ LATER: '"own"', WAITED: '"late"' });
});

test("idle launchers do not hide that configure.ts waits for nothing", async () => {
  const dir = scratch({ "configure.ts": project('await c.header("poll.h"); await new Promise(() => {});') });
  expect(await refusal(xe(dir))).toContain("nothing will settle");
});
