import { expect, test } from "vitest";
import { project } from "../helpers/configure.ts";
import { ROOT, read, scratch, sh, write } from "../helpers/run.ts";

const TYPED = project("c.options.sound.nas; c.header('poll.h');", {
  options: 'sound: complex({ help: "", components: { nas: "auto" } })',
});

/** A git repository of the working tree. Packing and installing build it, which must not disturb the dist/ that other tests run. */
async function repository() {
  const dir = scratch();
  await sh(
    ROOT,
    `git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C '${dir}'`,
  );
  await sh(dir, "git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm copy");
  return dir;
}

test.each([
  ["a tarball", async (source) => `${source}/${await sh(source, `ln -s ${ROOT}/node_modules . && npm pack --silent`)}`],
  ["a git URL", async (source) => `git+file://${source}`],
])(
  "installed from %s, both commands work and the types resolve",
  async (_, locate) => {
    const dir = scratch({
      "package.json": '{ "type": "module" }',
      "configure.ts": TYPED,
      "beta.err": "a.c:1:1: error: boom\n",
    });
    await sh(dir, `npm install --prefer-offline ${await locate(await repository())}`);
    expect(
      (await sh(dir, "LC_ALL=C ls node_modules node_modules/xe-configure"))
        .split(/\s+/)
        .filter((name) => !name.endsWith(":")),
    ).toEqual("nodemailer xe-configure LICENSE README.md bin dist package.json templates".split(" "));
    await sh(dir, "npx --no xe-configure");
    expect(read(dir, "config.h")).toContain("HAVE_POLL_H");
    expect(await sh(dir, "npx --no -- xe-build-report --format=eml")).toContain("Subject: [Failure] sample 1.0");

    const tsc = `${ROOT}/node_modules/.bin/tsc --strict --noEmit --module nodenext --target es2022 configure.ts || true`;
    expect(await sh(dir, tsc)).toBe("");
    write(dir, { "configure.ts": TYPED.replace("sound.nas", "sound.nsa") });
    expect(await sh(dir, tsc)).toContain("'nsa' does not exist");
  },
  600_000,
);
