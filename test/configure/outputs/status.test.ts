import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { configure, project, refusal, xe } from "../../helpers/configure.ts";
import { bin, read, scratch, sh, write } from "../../helpers/run.ts";

const FILES = {
  "configure.ts": project('c.program("TOOL", ["sh"]);', { outputs: ["a", "b"] }),
  "a.in": "@CFLAGS@ @LIBS@ @TOOL@",
  "b.in": "b",
};

test("config.status makes the files that are named, after --no-create made none", async () => {
  const dir = scratch(FILES);
  await configure(dir, ["--no-create"]);
  expect(existsSync(`${dir}/b`)).toBe(false);
  expect(await sh(dir, "./config.status b")).toBe("creating b");
  expect(await sh(dir, "CONFIG_FILES=a CONFIG_HEADERS= sh ./config.status")).toBe("creating a");
  expect(await sh("/", `${dir}/config.status --file=c:b.in`)).toBe("creating c");
  expect(await refusal(xe(dir, ["status", "config.status", "d"]), 2)).toContain("The outputs are: a, b");
});

test("--recheck repeats the first run's environment, and ignores today's", async () => {
  const dir = scratch(FILES);
  await configure(dir, [], { env: { CFLAGS: "-O1", TOOL: "mine" } });
  await sh(dir, "rm a && CFLAGS=-O3 LIBS=-lm ./config.status --recheck");
  expect(read(dir, "a")).toBe("-O1  mine");
  expect(await sh(dir, "./config.status --config")).toBe("CFLAGS=-O1 TOOL=mine");
});

test("a config.status of format 1 opens, and a damaged or later one is refused", async () => {
  const stored = JSON.stringify({
    formatVersion: 1,
    identity: { name: "old", tarname: "old", version: "1", codename: "", bugReport: "", url: "" },
    arguments: [],
    srcdir: ".",
    outputs: ["a", "old.h"],
    options: {},
    host: { triple: "x86_64-pc-linux-gnu", cpu: "x86_64", vendor: "pc", os: "linux-gnu", short: "x86_64-pc-linux" },
    variables: { CFLAGS: ["-I/a b"], LIBS: "text", TOOL: { verbatim: "raw" } },
    macros: { OLD: "1" },
  });
  const script = (json) => `#!/bin/sh\nexec node '${bin("xe-configure")}' status "$0" "$@"\n# configuration: ${json}\n`;
  const dir = scratch({ ...FILES, "config.status": script(stored) });
  await sh(dir, "./config.status");
  expect([read(dir, "a"), read(dir, "old.h")]).toEqual(["'-I/a b' text raw", expect.stringContaining("#define OLD 1")]);
  for (const [json, message] of [
    [stored.slice(0, 50), "damaged"],
    ['{"formatVersion":1}', "damaged"],
    ['{"formatVersion":3}', "later"],
  ]) {
    write(dir, { "config.status": script(json) });
    expect(await refusal(xe(dir, ["status", "config.status"]))).toContain(message);
  }
});
