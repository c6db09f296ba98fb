import { cpSync } from "node:fs";
import { expect, inject, test } from "vitest";
import { project } from "../helpers/configure.ts";
import { installed, ROOT, read, scratch, sh, write } from "../helpers/run.ts";

const TYPED = project("c.options.sound.nas; c.header('poll.h');", {
  options: 'sound: complex({ help: "", components: { nas: "auto" } })',
});

/** A copy of these parts of the checkout. Building in the checkout itself would disturb the dist/ that other tests run. */
function copyOf(names) {
  const dir = scratch();
  for (const name of ["package.json", "README.md", "LICENSE", "bin", "scripts", "src", "templates", ...names])
    cpSync(`${ROOT}/${name}`, `${dir}/${name}`, { recursive: true });
  return dir;
}

/** Packed from a checkout that is already built. Its one dependency comes from the checkout too, so it needs no network. */
async function tarball(user) {
  const dir = copyOf(["dist"]);
  await sh(dir, `tar -czf nodemailer.tgz -C '${ROOT}/node_modules' nodemailer`);
  write(user, {
    "package.json": JSON.stringify({ type: "module", overrides: { nodemailer: `file:${dir}/nodemailer.tgz` } }),
  });
  // npm 10 runs `prepare` whatever it is told.
  return `--offline ${dir}/${await sh(dir, "npm pkg delete scripts.prepare && npm pack --silent")}`;
}

/** npm builds this one as it installs it. */
async function gitUrl() {
  const dir = copyOf(["package-lock.json", "tsconfig.json", ".gitignore"]);
  await sh(dir, "git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm copy");
  return `git+file://${dir}`;
}

test.for([
  ["a tarball", tarball, ["npm"]],
  ["a git URL", gitUrl, ["npm", "git"]],
])(
  "installed from %s, both commands work and the types resolve",
  { timeout: 600_000 },
  async ([, locate, tools], { skip }) => {
    skip(!installed(...tools));
    const dir = scratch({
      "package.json": '{ "type": "module" }',
      "configure.ts": TYPED,
      "mistyped.ts": TYPED.replace("sound.nas", "sound.nsa"),
      "beta.err": "a.c:1:1: error: boom\n",
    });
    const env = { NODE_EXTRA_CA_CERTS: inject("extraCertificates") };
    await sh(dir, `npm install --prefer-offline --no-audit ${await locate(dir)}`, { env });
    expect(
      (await sh(dir, "LC_ALL=C ls node_modules node_modules/xe-configure"))
        .split(/\s+/)
        .filter((name) => !name.endsWith(":")),
    ).toEqual("nodemailer xe-configure LICENSE README.md bin dist package.json templates".split(" "));
    await sh(dir, "npx --no xe-configure");
    expect(read(dir, "config.h")).toContain("HAVE_POLL_H");
    expect(await sh(dir, "npx --no -- xe-build-report --format=eml")).toContain("Subject: [Failure] sample 1.0");

    const flags = "--strict --noEmit --module nodenext --target es2022 --skipDefaultLibCheck";
    expect(await sh(dir, `${ROOT}/node_modules/.bin/tsc ${flags} *.ts || true`)).toMatch(
      /^mistyped\.ts.*'nsa' does not exist.*$/,
    );
  },
);
