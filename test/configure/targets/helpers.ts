import { configure, project } from "../../helpers/configure.ts";
import { scratch, sh } from "../../helpers/run.ts";

export const MAIN = "int main(void) { return 0; }\n";

export function described(body) {
  return project(body, { outputs: ["config.h", "Makefile"] });
}

/** Configures a project in `build`, beside its sources. `run` takes a shell line there. */
export async function built(body, files, args = [], { folder = "src", env = {} } = {}) {
  const inside = Object.entries({ "configure.ts": described(body), ...files });
  const dir = scratch({
    ...Object.fromEntries(inside.map(([name, text]) => [`${folder}/${name}`, text])),
    "build/.keep": "",
  });
  const build = `${dir}/build`;
  const again = (...more) =>
    configure(build, [`--srcdir=../${folder}`, `--prefix=${dir}/prefix`, "CFLAGS=-g", ...args, ...more], { env });
  const { stderr } = await again();
  return { dir, build, src: `${dir}/${folder}`, stderr, again, run: (line) => sh(build, line, { env }) };
}

/** What a quiet make says that it made, sorted. */
export function made(output) {
  return [...output.matchAll(/^ {2}(?:CC|CXX|AR|LINK|GEN) +(.*)/gm)]
    .map(([, name]) => name)
    .sort()
    .join(" ");
}

export const RING = {
  body: `c.searchLibraries("cos", ["m"]);
    const ring = c.targets.library("ring", { sources: ["lib/ring.c"], headers: ["lib/ring.h"], abi: "1.2.3" });
    c.targets.program("ringer", { sources: ["main.c"], uses: [ring] });
    c.targets.test("basic", { sources: ["basic.c"], uses: [ring] });`,
  files: {
    "lib/ring.h": "int ring(double angle);\n",
    "lib/ring.c": '#include "ring.h"\ndouble cos(double);\nint ring(double angle) { return 7 * cos(angle); }\n',
    "main.c":
      '#include "ring.h"\nint printf(const char *, ...);\nint main(void) { printf("%d\\n", ring(0)); return 0; }\n',
    "basic.c": '#include "ring.h"\nint main(void) { return ring(0) != 7; }\n',
  },
};
