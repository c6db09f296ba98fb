// Runs each built command on a small input, and stores the bytecode of all that it used.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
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

const IMPORTED = `import { defineProject } from "xe-configure";
export default defineProject({
  name: "warm-up", version: "1", autoconf: "2.71", outputs: ["config.h", "made"],
  async configure(c) {
    const { sh, vars: v } = c;
    await sh.findCompiler("c"); sh.findTool("CPP"); sh.findTool("INSTALL"); sh.nameMachine("host"); sh.standardHeaders();
    for (const name of sh.words\`fork absent poll\`) { await c.function(name); await c.header(name + ".h"); }
    for (const name of ["a", "b", "c"]) await c.links("int main() { int " + name + " = 0; return 0; }");
    if (await c.runs("int main() { return 0; }")) await c.shell("A=1");
    v.B = await sh.output("echo $A"); sh.test\`-n \${v.B}\`; sh.matches(v.B, "*"); c.substitute("B");
  },
});`;

const LOG = `make[1]: Entering directory '/src/lib'
cc -c a.c
a.c: In function 'f':
a.c:1:2: warning: unused variable 'x' [-Wunused-variable]
    1 | int x;
PASS: one
make[1]: Leaving directory '/src/lib'
`;
const FAILURE = `cc -c b.c
b.c:3:4: error: 'y' undeclared
./gen: cannot open table
make: *** [Makefile:5: all] Error 1
`;

const RUNS = {
  "xe-configure": ["--help", "-C", "-C", "--srcdir=imported --note-checks", "--srcdir=imported"],
  "xe-build-report": ["filter good.log", "--format=json good.log", "--format=html bad.log", "good.log bad.log"],
};

// V8 refuses bytecode that was stored under other flags than those that it starts with.
const RECORDER = `import { writeFileSync } from "node:fs";
import v8 from "node:v8";
import { bytecodePath, startBundle } from "./src/cli/start-bundle.ts";
v8.setFlagsFromString = () => {};
const script = startBundle(process.env.LAUNCHER);
process.on("exit", () => writeFileSync(bytecodePath(process.env.LAUNCHER), script.createCachedData()));`;

/** The builder's own report settings could make a run send mail, or write to a CI service's files. */
const isSetting = (name) => /^(?:XE_BUILD_REPORT_|XE_SMTP_URL$|GITHUB_)/.test(name);

/** Each run adds to what the last one stored. One that fails, as with no compiler, only stores less. */
export async function storeBytecode() {
  const cwd = mkdtempSync(join(tmpdir(), "xe-build-"));
  try {
    const stdin = { contents: RECORDER, resolveDir: "." };
    await build({ stdin, bundle: true, platform: "node", format: "esm", outfile: join(cwd, "record.mjs") });
    const files = { "configure.ts": PROJECT, "good.log": LOG, "bad.log": LOG + FAILURE };
    const imported = { "configure.ts": IMPORTED, "config.h.in": "#undef HAVE_FORK\n", "made.in": "@B@ @srcdir@\n" };
    mkdirSync(join(cwd, "imported"));
    for (const [name, text] of Object.entries(imported)) writeFileSync(join(cwd, "imported", name), text);
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const environment = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isSetting(name)));
    for (const [command, runs] of Object.entries(RUNS)) {
      const env = { ...environment, LAUNCHER: resolve(`dist/${command}.js`) };
      for (const args of runs) spawnSync(process.execPath, ["record.mjs", ...args.split(" ")], { cwd, env });
    }
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
