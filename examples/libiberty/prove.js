// Configures libiberty with its own script and with xe-configure, compares the results and the
// times, then builds and tests it. Everything happens in a scratch folder.
// Usage: npm run libiberty [-- [--rounds=N] [BINUTILS_TARBALL]]
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { execa } from "execa";

/** The macros that differ on purpose. */
const EXPLAINED = {
  STACK_DIRECTION: "at -O2 the compiler inlines the script's recursive test, which then says that the stack grows up",
};

const PACKAGE_FOLDER = "/usr/src/binutils";
const { values, positionals } = parseArgs({
  options: { rounds: { type: "string", default: "3" } },
  allowPositionals: true,
});
const tool = resolve(import.meta.dirname, "../../dist/xe-configure.js");
const xe = (cwd, ...args) => execa(process.execPath, [tool, ...args], { cwd, reject: args[0] !== "compare" });

async function findTarball() {
  if (positionals[0]) return resolve(positionals[0]);
  if (!existsSync(PACKAGE_FOLDER)) {
    console.log("Fetching Debian's binutils-source into the scratch folder.");
    await execa("apt-get download binutils-source && dpkg-deb -x binutils-source*.deb package", {
      cwd: work,
      shell: true,
    });
  }
  const folder = existsSync(PACKAGE_FOLDER) ? PACKAGE_FOLDER : join(work, "package", PACKAGE_FOLDER);
  return join(
    folder,
    readdirSync(folder).find((name) => name.includes(".tar")),
  );
}

function fresh(name) {
  rmSync(join(work, name), { recursive: true, force: true });
  mkdirSync(join(work, name));
  return join(work, name);
}

async function compare(title, build) {
  const { stdout, stderr } = await xe(build, "compare", "../theirs/config.h");
  if (stderr) throw new Error(stderr);
  console.log(`\n${title}\n${stdout.replace(/^/gm, "  ")}`);
  return [...stdout.matchAll(/^(\w+): was/gm)].map(([, macro]) => macro);
}

const work = mkdtempSync(join(tmpdir(), "xe-libiberty-"));
try {
  const tarball = await findTarball();
  const unused = ["bfd", "binutils", "gas", "gold", "gprofng", "ld", "opcodes"].map((name) => `--exclude=*/${name}/*`);
  await execa("tar", ["-xf", tarball, ...unused, "--strip-components=1", "-C", fresh("src")]);
  const source = join(work, "src/libiberty");
  const script = () => execa("../src/libiberty/configure", { cwd: fresh("theirs") });
  const ours = (name) => xe(fresh(name), "--srcdir=../src/libiberty");

  await xe(source, "import");
  await ours("imported");
  rmSync(join(source, "configure.checks.json"), { force: true });
  copyFileSync(join(import.meta.dirname, "configure.ts"), join(source, "configure.ts"));
  const rounds = [];
  for (let round = 0; round < Number(values.rounds); round++)
    rounds.push([(await script()).durationMs, (await ours("ours")).durationMs]);

  await compare("The import, unaided:", join(work, "imported"));
  const differing = await compare("The finished configure.ts:", join(work, "ours"));
  for (const macro of differing) console.log(`  ${macro}: ${EXPLAINED[macro] ?? "NOT EXPLAINED"}`);

  const [theirTime, ourTime] = [0, 1].map(
    (side) => rounds.map((round) => round[side]).sort((a, b) => a - b)[rounds.length >> 1] / 1000,
  );
  console.log(
    `\nConfiguring, median of ${rounds.length}: its own script ${theirTime.toFixed(2)} s, xe-configure ${ourTime.toFixed(2)} s, ${(theirTime / ourTime).toFixed(1)} times as fast.`,
  );

  await execa("make", ["-j2"], { cwd: join(work, "ours") });
  const { stdout } = await execa("make", ["check"], { cwd: join(work, "ours") });
  const failures = stdout.match(/^FAIL.*|\b[1-9]\d* failures/gm) ?? [];
  console.log(failures.length === 0 ? "make and make check pass." : failures.join("\n"));
  process.exitCode = failures.length === 0 && differing.every((macro) => macro in EXPLAINED) ? 0 : 1;
} catch (error) {
  console.error(
    `${error.message.slice(-3000)}\nThis needs make, gcc, xz, and Debian's binutils-source or a binutils tarball as its argument.`,
  );
  process.exitCode = 1;
} finally {
  rmSync(work, { recursive: true, force: true });
}
