// Each test file runs in an empty directory. Code under test looks there for files such as Installation and version.sh,
// and the checkout may have them.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll } from "vitest";
import { ROOT } from "./run.ts";

beforeAll(() => {
  const empty = mkdtempSync(join(tmpdir(), "xe-test-"));
  process.chdir(empty);
  return () => {
    process.chdir(ROOT);
    rmSync(empty, { recursive: true });
  };
});
