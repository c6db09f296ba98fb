import { expect } from "vitest";
import { ROOT, read, run, scratch, sh, write } from "./run.ts";

/** The text of a configure.ts. */
export function project(body = "", { outputs = ["config.h"], options = "", version = '"1.0"' } = {}) {
  return `import { complex, defineProject, flag, keyword, paths, text } from "xe-configure";
export default defineProject({
  name: "sample", version: ${version}, options: { ${options} }, outputs: ${JSON.stringify(outputs)},
  async configure(c) { ${body} },
});
`;
}

export function xe(dir, args = [], options = {}) {
  return run("xe-configure", dir, args, options);
}

/** Configures, which must succeed, and gives config.json with what was printed. */
export async function configure(dir, args = [], options = {}) {
  const { exitCode, stdout, stderr } = await xe(dir, args, options);
  expect(exitCode, stderr).toBe(0);
  return { ...JSON.parse(read(dir, "config.json")), stdout, stderr };
}

/** Configures a new project with this body. `dir` is where. */
export async function configured(body, args = [], files = {}) {
  const dir = scratch({ "configure.ts": project(body), ...files });
  return { dir, ...(await configure(dir, args)) };
}

/** Which of the names have a HAVE_ macro. */
export function had({ macros }, names) {
  return names
    .split(" ")
    .filter((name) => `HAVE_${name}` in macros)
    .join(" ");
}

/** Expects a message with no stack trace, and gives it. */
export async function refusal(running, status = 1) {
  const { exitCode, stderr } = await running;
  expect(stderr).not.toMatch(/^\s+at .*:\d+|internal error/m);
  expect(exitCode, stderr).toBe(status);
  return stderr;
}

/** Builds `path`, a .so or .a, from C text. */
export async function library(dir, path, source, flags = "") {
  const build = path.endsWith(".a")
    ? `cc -c -x c - -o '${path}.o' && ar rcs '${path}' '${path}.o'`
    : `cc -shared -fPIC -x c - -o '${path}' ${flags}`;
  await sh(dir, `mkdir -p "$(dirname '${path}')" && ${build}`, { input: source });
}

/** A compiler that notes each run in `runs`, beside itself. */
export const COUNTING_CC = '#!/bin/sh\necho "$*" >> "$(dirname "$0")/runs"\nexec gcc "$@"\n';

/** What the type checker says of the TypeScript files in a folder, under `strict`. */
export function typeErrors(dir) {
  const paths = { "xe-configure": [`${ROOT}/dist/index.d.ts`] };
  const compilerOptions = { strict: true, noEmit: true, target: "ES2022", types: [], skipDefaultLibCheck: true, paths };
  write(dir, { "tsconfig.json": JSON.stringify({ compilerOptions }) });
  return sh(dir, `${ROOT}/node_modules/.bin/tsc || true`);
}
