import {
  appendFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { execa } from "execa";
import { inject, onTestFinished } from "vitest";

export const ROOT = resolve(import.meta.dirname, "../..");

/** A folder that holds `files` and is removed after the test. */
export function scratch(files = {}) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), "xe-test-")));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  write(dir, files);
  return dir;
}

/** A file that starts with `#!` is made executable. */
export function write(dir, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content, { mode: String(content).startsWith("#!") ? 0o755 : 0o644 });
  }
}

export function read(dir, name) {
  return readFileSync(join(dir, name), "utf8");
}

/** The path of a built command. */
export function bin(name) {
  return join(ROOT, "dist", `${name}.js`);
}

/** Runs a built command. A failure is a result to assert on, not an exception. */
export function run(name, cwd, args = [], options = {}) {
  return execa(process.execPath, [bin(name), ...args], { cwd, reject: false, stripFinalNewline: false, ...options });
}

/** Runs a shell line that must succeed, and gives what it printed. */
export async function sh(cwd, line, options = {}) {
  return (await execa(line, { cwd, shell: true, ...options })).stdout;
}

/**
 * Whether a test's tools are there: programs on the PATH, or files by their absolute paths. Those that are not are
 * named at the end of the run.
 */
export function installed(...tools) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const missing = tools.filter((tool) => !folders.some((folder) => existsSync(resolve(folder, tool))));
  for (const tool of missing) appendFileSync(inject("missingTools"), `${tool}\n`);
  return missing.length === 0;
}
