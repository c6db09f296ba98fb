import { cpSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { refusal } from "../helpers/configure.ts";
import { blocksOf } from "../helpers/docs.ts";
import { ROOT, scratch } from "../helpers/run.ts";

function runUnbuilt(command, files) {
  const dir = scratch(files);
  cpSync(join(ROOT, "bin"), join(dir, "bin"), { recursive: true });
  return execa(process.execPath, [join(dir, "bin", `${command}.js`)], { reject: false });
}

test.each(["xe-configure", "xe-build-report"])(
  "installed with scripts off, %s gives the manual's route",
  async (command) => {
    const { exitCode, stderr } = await runUnbuilt(command, {});
    const route = blocksOf("docs/installing.md").find(({ body }) => body.startsWith("git clone")).body;
    expect(stderr.replace(/^ +/gm, "")).toContain(route);
    expect([exitCode, stderr]).toEqual([1, expect.stringMatching(`^${command}: error: .*install scripts off`)]);
  },
);

test("a checkout that is not built says so", async () => {
  expect((await runUnbuilt("xe-configure", { "src/index.ts": "" })).stderr).toContain("npm run build");
});

test.each([
  ["of an earlier layout", { "src/index.ts": "", "dist/xe-configure.js": "" }, "npm run build"],
  ["that was cut short", { "src/index.ts": "", "dist/start-bundle.cjs": "" }, "npm run build"],
  [
    "that is damaged",
    { "dist/xe-configure.js": "", "dist/start-bundle.cjs": "function (" },
    "install the package again",
  ],
])("a build %s says what to do", async (_, files, advice) => {
  expect(await refusal(runUnbuilt("xe-configure", files))).toContain(advice);
});

test("a library that is gone from dist/ is named", async () => {
  const dir = scratch({ "package.json": '{ "type": "module" }' });
  for (const name of ["xe-build-report.js", "xe-build-report.cjs"]) cpSync(join(ROOT, "dist", name), join(dir, name));
  const running = execa(process.execPath, ["xe-build-report.js", "run", "--", "true"], { cwd: dir, reject: false });
  expect(await refusal(running)).toMatch(/execa[\s\S]*Install the package again/);
});
