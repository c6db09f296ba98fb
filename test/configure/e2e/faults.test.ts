import { chmodSync, cpSync, existsSync, readdirSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { isRunning } from "../../../src/support/pid.ts";
import { configure, had, project, refusal, xe } from "../../helpers/configure.ts";
import { bin, read, scratch, sh, write } from "../../helpers/run.ts";

const BODY = 'c.function("fork"); c.function("kill"); c.header("poll.h"); c.defineString("V", c.get("V"));';

/** A compiler that passes its first trial, and then does this. */
const breaking = (action) =>
  `#!/bin/sh\nhere=$(dirname "$0")\ncase "$*" in *check[0-9]*|*unit*|*again*) ${action};; esac\nexec gcc "$@"\n`;
const HANG = 'sleep 100 & echo $! > "$here/pid"; wait';
const leftovers = (dir) => readdirSync(dir).filter((name) => name.startsWith("."));

/** A directory that is configured already. */
async function settled(files = {}) {
  const dir = scratch({ "configure.ts": project(BODY), ...files });
  await configure(dir, ["V=old"]);
  return dir;
}

async function hanging(dir) {
  const running = xe(dir, ["CC=./cc", "V=new", "--jobs=1"]);
  await vi.waitFor(() => expect(read(dir, "pid")).toMatch(/\d\n/), { timeout: 30_000 });
  return { running, pid: Number(read(dir, "pid")) };
}

async function expectUnharmed(dir) {
  expect([read(dir, "config.h"), leftovers(dir)]).toEqual([expect.stringContaining('#define V "old"'), []]);
  expect(had(await configure(dir), "FORK POLL_H")).toBe("FORK POLL_H");
}

describe("a compiler that fails is an error, never a no", () => {
  test.each([
    ["is killed", "kill -9 $$", /killed by SIGKILL/],
    ["loses its back end", 'echo "gcc: fatal error: Killed signal terminated program cc1" >&2; exit 1', /broke down/],
    ["finds the disk full", "exec gcc -S -x c /dev/null -o /dev/full", /disk is full/],
    ["stops working", 'echo "licence server is down" >&2; exit 1', /stopped working[\s\S]*licence server/],
    ["says nothing", "exit 1", /stopped working/],
    ["hangs", HANG, /timed out/],
  ])("when it %s", async (_, action, message) => {
    const dir = await settled({ cc: breaking(action) });
    expect(await refusal(xe(dir, ["CC=./cc", "V=new", "--check-timeout=3"]))).toMatch(message);
    if (existsSync(`${dir}/pid`)) await vi.waitFor(() => expect(isRunning(Number(read(dir, "pid")))).toBe(false));
    await expectUnharmed(dir);
  });

  test("when it is missing or cannot link", async () => {
    const dir = await settled();
    expect(await refusal(xe(dir, ["CC=no-such-cc -m32"]))).toContain('"no-such-cc -m32" was not found');
    expect(await refusal(xe(dir, ["LIBS=-labsent"]))).toMatch(/cannot compile and link[\s\S]*-labsent/);
    await expectUnharmed(dir);
  });
});

test("a probe that hangs is ended with its children", async () => {
  const dir = scratch();
  write(dir, {
    "configure.ts": project(
      `c.runs('int main(void) { return system("sleep 100 & echo $! > ${dir}/pid; wait"); }', { includes: [] });`,
    ),
  });
  expect(await refusal(xe(dir, ["--check-timeout=3"]))).toContain("the program of a check timed out");
  await vi.waitFor(() => expect(isRunning(Number(read(dir, "pid")))).toBe(false));
  expect(leftovers(dir)).toEqual([]);
});

test("SIGINT ends the compilers and leaves nothing behind", async () => {
  const dir = await settled({ cc: breaking(HANG) });
  const { running, pid } = await hanging(dir);
  running.kill("SIGINT");
  expect(await refusal(running, 130)).toContain("interrupted");
  await vi.waitFor(() => expect(isRunning(pid)).toBe(false));
  await expectUnharmed(dir);
});

test("a second run is refused while one is going, and works once that is killed", async () => {
  const dir = await settled({ cc: breaking(HANG) });
  const { running, pid } = await hanging(dir);
  expect(await refusal(xe(dir))).toContain(`another xe-configure (process ${running.pid})`);
  running.kill("SIGKILL");
  await running;
  process.kill(pid);
  expect(read(dir, "config.h")).toContain('"old"');
  await configure(dir, ["V=old"]);
  await expectUnharmed(dir);
});

test("when one output does not fit on the disk, none is replaced", async () => {
  const dir = await settled({
    "configure.ts": project(BODY, { outputs: ["config.h", "big"] }),
    "big.in": "@V@\n".repeat(400_000),
  });
  const said = await sh(dir, `trap '' XFSZ; ulimit -f 2000; node ${bin("xe-configure")} -q V=new 2>&1; echo $?`);
  expect(said).toMatch(/cannot write big: .*\n.*\n1$/);
  await expectUnharmed(dir);
});

test("a read-only directory is named", async () => {
  const dir = await settled();
  cpSync(bin("xe-configure").replace(/js$/, "cjs"), `${dir}/tool.cjs`);
  chmodSync(dir, 0o555);
  // Permissions do not bind root.
  const said = await sh(dir, "node tool.cjs 2>&1; echo $?", process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {});
  chmodSync(dir, 0o755);
  expect(said).toMatch(/cannot write in .*: permission denied\n.*\n1$/);
  await expectUnharmed(dir);
});

const UTF16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

test.each([
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["UTF-16", (text) => UTF16(text.replaceAll("\n", "\r\n"))],
  ["big-endian UTF-16", (text) => UTF16(text).swap16()],
  ["Latin-1", (text) => Buffer.from(text, "latin1")],
  ["no final newline", (text) => text.trimEnd()],
])("files saved with %s, in a folder with a space and an accent, give the same result", async (_, save) => {
  const files = {
    "configure.ts": project('c.defineString("WORD", "café"); c.header("poll.h"); c.header("time.h");', {
      outputs: ["config.h", "Makefile"],
      version: '{ file: "version.sh" }',
      options: 'tls: flag({ help: "" })',
    }),
    "version.sh": 'a_codename="thé"\na_major_version=1\na_minor_version=2\n',
    "config.inc": "!if 1 # é\nHAVE_TLS=1\n!endif\n",
    "config.h.in": "#undef HAVE_POLL_H\n#undef WORD\n",
    "Makefile.in.in":
      '#include "config.h"\n## é\n#ifdef HAVE_POLL_H\nall: ; @echo @with_tls@ @VERSION@ @PACKAGE_CODENAME@\n#endif\n',
    Installation: "uname -a: earlier\n",
  };
  const dir = `${scratch(Object.fromEntries(Object.entries(files).map(([name, text]) => [`mon projé/${name}`, save(text)])))}/mon projé`;
  await configure(dir, ["--config-inc=config.inc"]);
  expect(await sh(dir, "make")).toBe("yes 1.2 thé");
  expect(read(dir, "config.h").trim().split(/\r?\n/)).toEqual(["#define HAVE_POLL_H 1", '#define WORD "café"']);
  expect(read(dir, "Installation").match(/^uname -a: /gm)).toHaveLength(2);
});
