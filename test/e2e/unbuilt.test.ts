import { cpSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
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
