// Ends a test run by naming the tools for want of which tests were skipped.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export default function setup(project) {
  const dir = mkdtempSync(join(tmpdir(), "xe-test-"));
  const list = join(dir, "missing");
  writeFileSync(list, "");
  project.provide("missingTools", list);
  return () => {
    const missing = [...new Set(readFileSync(list, "utf8").split("\n").filter(Boolean))].sort();
    if (missing.length > 0)
      console.log(
        `Tests were skipped because these are not installed: ${missing.join(", ")}.\n.ci/run installs most of them on Debian.`,
      );
    rmSync(dir, { recursive: true, force: true });
  };
}
