import { cpSync, existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { configure, project } from "../helpers/configure.ts";
import { blocksOf, replay } from "../helpers/docs.ts";
import { bin, ROOT, read, scratch, sh, write } from "../helpers/run.ts";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** A copy of the example, and a shell there in which the commands, and npx with them, are the built ones. */
function checkout() {
  const launcher = (name) => `#!/bin/sh\nexec "${process.execPath}" "${bin(name)}" "$@"\n`;
  const cwd = scratch({
    "bin/xe-configure": launcher("xe-configure"),
    "bin/xe-build-report": launcher("xe-build-report"),
    "bin/npx": '#!/bin/sh\nexec "$@"\n',
  });
  for (const name of ["configure.ts", "build-report.config.ts", "examples/chime"])
    cpSync(join(ROOT, name), join(cwd, name), { recursive: true });
  const env = { PATH: `${cwd}/bin:${process.env.PATH}`, LC_ALL: "C", GITHUB_ACTIONS: "" };
  return (line, reject = false) => execa(line, { cwd, env, shell: true, reject, stripFinalNewline: false });
}

test("each configure.ts in the docs has the right types, and configures", async () => {
  const samples = ["README.md", "docs/configure-ts.md"].flatMap(blocksOf).filter(({ language }) => language === "ts");
  const dir = scratch();
  for (const [index, { body }] of samples.entries()) {
    write(dir, { [`${index}/configure.ts`]: body.includes("defineProject") ? body : project(`\n${body}`) });
    expect((await configure(`${dir}/${index}`)).macros.PACKAGE_NAME).toBeDefined();
  }
  const compilerOptions = {
    strict: true,
    noEmit: true,
    target: "ES2022",
    types: [],
    paths: { "xe-configure": [`${ROOT}/dist/index.d.ts`] },
  };
  write(dir, { "tsconfig.json": JSON.stringify({ compilerOptions }) });
  expect(samples.length).toBeGreaterThan(3);
  expect(await sh(dir, `${ROOT}/node_modules/.bin/tsc || true`)).toBe("");
});

test("the README's example builds, and its report reads as shown", async () => {
  const shell = checkout();
  const blocks = blocksOf("README.md");
  const [first, withNas] = blocks.map(({ body }) => body.replace("npm ci && ", ""));
  for (const line of [first, ...(existsSync("/usr/include/audio/audiolib.h") ? [withNas] : [])]) {
    expect((await shell(line, true)).stdout).toContain("PASS: a mailbox with mail rings");
  }
  await replay(blocks.find(({ language }) => language === "console").body, shell);
});

test("the command lines in the manual work", async () => {
  const shell = checkout();
  let printed = "";
  for (const { body } of blocksOf("docs/command-line.md")) printed += (await shell(`set -e\n${body}`, true)).stdout;
  expect(printed).toMatch(/PASS: [\s\S]*Makefile is unchanged[\s\S]*HAVE_FLOCK is defined as 1/);
});

test("the docs describe every export and every call", async () => {
  const manual = PAGES.map((page) => read(ROOT, page)).join("");
  const types = read(ROOT, "dist/index.d.ts");
  const exported = [...types.matchAll(/^export (?:declare )?\w+ (\w+)/gm)].map(([, name]) => name);
  const members = /interface Configure<[\s\S]*?^\}/m.exec(types)[0].matchAll(/^\t(?:readonly )?(\w+)[(:]/gm);
  const names = [...exported, ...[...members].map(([, name]) => `c.${name}`)];
  expect(names.length).toBeGreaterThan(50);
  expect(names.filter((name) => !manual.includes(name))).toEqual([]);
});

test.each(PAGES)("the links in %s lead somewhere", (page) => {
  const anchorsOf = (path) =>
    [...read(ROOT, path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const links = [...read(ROOT, page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(join(ROOT, path)) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
