import { cpSync, existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { configure, project, typeErrors } from "../helpers/configure.ts";
import { blocksOf, replay } from "../helpers/docs.ts";
import { bin, ROOT, read, scratch, write } from "../helpers/run.ts";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** A shell in a new folder, in which the commands, and npx with them, are the built ones. */
function shellIn(cwd) {
  const launcher = (name) => `#!/bin/sh\nexec "${process.execPath}" "${bin(name)}" "$@"\n`;
  const commands = scratch({
    "xe-configure": launcher("xe-configure"),
    "xe-build-report": launcher("xe-build-report"),
    npx: '#!/bin/sh\nexec "$@"\n',
  });
  const env = { PATH: `${commands}:${process.env.PATH}`, LC_ALL: "C", GITHUB_ACTIONS: "" };
  return (line, reject = false) => execa(line, { cwd, env, shell: true, reject, stripFinalNewline: false });
}

/** Such a shell in a copy of the example. */
function checkout() {
  const cwd = scratch();
  for (const name of ["configure.ts", "build-report.config.ts", "examples/chime"])
    cpSync(join(ROOT, name), join(cwd, name), { recursive: true });
  return shellIn(cwd);
}

test("each configure.ts in the docs has the right types, and configures", async () => {
  const samples = ["README.md", "docs/configure-ts.md", "docs/imported-code.md"]
    .flatMap(blocksOf)
    .filter(({ language }) => language === "ts");
  const dir = scratch();
  for (const [index, { body }] of samples.entries()) {
    write(dir, { [`${index}/configure.ts`]: body.includes("defineProject") ? body : project(`\n${body}`) });
    expect((await configure(`${dir}/${index}`)).macros.PACKAGE_NAME).toBeDefined();
  }
  expect(samples.length).toBeGreaterThan(3);
  expect(await typeErrors(dir)).toBe("");
});

test("the README's example builds, and its report reads as shown", async () => {
  const shell = checkout();
  const blocks = blocksOf("README.md");
  const first = blocks.find(({ language }) => language === "sh").body.replace("npm ci && ", "");
  expect((await shell(first, true)).stdout).toContain("PASS: a mailbox with mail rings");
  await replay(blocks.find(({ language }) => language === "console").body, shell);
});

test("the command lines in the manual work", async () => {
  const shell = checkout();
  let printed = "";
  for (const { body } of blocksOf("docs/command-line.md")) printed += (await shell(`set -e\n${body}`, true)).stdout;
  expect(printed).toMatch(/PASS: [\s\S]*Makefile is unchanged[\s\S]*HAVE_FLOCK is defined as 1/);
});

test.runIf(process.platform === "linux")("the tutorial works as it is written", async () => {
  const dir = scratch();
  const shell = shellIn(dir);
  for (const { language, title, body } of blocksOf("docs/tutorial.md")) {
    if (title) write(dir, { [title]: body });
    else if (language === "console") await replay(body, shell);
  }
  expect(read(dir, "installed/lib/pkgconfig/label.pc")).toContain("-llabel");
});

test("every public call is in the manual, and shows an editor a sentence and an example that has the right types", async () => {
  const manual = PAGES.map((page) => read(ROOT, page)).join("");
  const types = read(ROOT, "dist/index.d.ts");
  const exported = [...types.matchAll(/^export (?:declare )?\w+ (\w+)/gm)].map(([, name]) => name);
  const interfaces = [...types.matchAll(/^(?:export )?interface (\w*Calls|Shell\w*|Targets|Configure)\b[\s\S]*?^\}/gm)];
  const calls = interfaces.flatMap(([text, owner]) =>
    [...text.matchAll(/^(\t\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?\t(\w+)[(<]/gm)].map(([, comment = "", name]) => ({
      owner,
      name,
      comment,
    })),
  );
  const ofC = calls.filter(({ owner }) => owner.endsWith("Calls")).map(({ name }) => `c.${name}`);
  expect(ofC.length).toBeGreaterThan(60);
  expect([...exported, ...ofC].filter((name) => !manual.includes(name))).toEqual([]);
  expect(calls.filter(({ comment }) => !/\w[\s\S]*@example/.test(comment)).map(({ name }) => name)).toEqual([]);

  const examples = calls.map(({ comment }) => comment.split("@example")[1].replace(/^\t \*\/?/gm, ""));
  const declared =
    'const ring = c.targets.library("ring", {}), mktable = c.targets.generator("mktable", { sources: [] });';
  const body = `const { sh, vars: v } = c;\n${declared}\n${examples.map((example) => `await (async () => {${example}})();`).join("\n")}`;
  expect(await typeErrors(scratch({ "configure.ts": project(body) }))).toBe("");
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
