// Runs the built xe-configure on a small project, and stores the bytecode of all that it used.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { build } from "esbuild";

const PROJECT = `import { defineProject, flag } from "xe-configure";
export default defineProject({
  name: "warm-up", version: "1", options: { x: flag({ help: "X." }) }, outputs: ["config.h"],
  async configure(c): Promise<void> {
    for (const name of ["poll.h", "time.h", "math.h", "absent.h"]) c.header(name);
    c.function("fork"); c.function("absent"); c.sizeof("int"); c.type("absent"); c.declaration("EOF"); c.member("struct tm.x");
    if (await c.feature(c.options.x, "X", () => c.library("m", "cos"))) c.define("X", \`\${1 + 1}\`);
  },
});`;

const RECORDER = `import { writeFileSync } from "node:fs";
import { bytecodePath, startBundle } from "./src/cli/start-bundle.ts";
const script = startBundle(process.env.LAUNCHER);
process.on("exit", () => writeFileSync(bytecodePath(process.env.LAUNCHER), script.createCachedData()));`;

/** Each run adds to what the last one stored. One that fails, as with no compiler, only stores less. */
export async function storeBytecode(launcher) {
  const cwd = mkdtempSync(join(tmpdir(), "xe-build-"));
  try {
    const stdin = { contents: RECORDER, resolveDir: "." };
    await build({ stdin, bundle: true, platform: "node", format: "esm", outfile: join(cwd, "record.mjs") });
    writeFileSync(join(cwd, "configure.ts"), PROJECT);
    for (const flag of ["--help", "-C", "-C"]) {
      spawnSync(process.execPath, ["record.mjs", flag], { cwd, env: { ...process.env, LAUNCHER: resolve(launcher) } });
    }
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
