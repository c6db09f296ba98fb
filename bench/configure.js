// Times xe-configure beside Autoconf, CMake and Meson, and checks that the answers are equal.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { multiplied, readChecks, typicalChecks } from "./check-workload.js";
import { inTurn, isInstalled, median, printTable, ratio } from "./measure.js";
import { answersIn, ownProject, projectFiles } from "./peer-projects.js";

const COMMAND = fileURLToPath(new URL("../dist/xe-configure.js", import.meta.url));

const PEERS = {
  autoconf: ["../autoconf/configure"],
  cmake: ["cmake", "../cmake"],
  meson: ["meson", "setup", "../meson"],
};

function writeAll(root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
}

/** An action that runs a command in a build directory, which is emptied first unless it is to stay warm. */
function inBuild(root, name, [file, ...args], { warm = false } = {}) {
  const cwd = join(root, `${name}.build`);
  return () => {
    if (!warm) rmSync(cwd, { recursive: true, force: true });
    mkdirSync(cwd, { recursive: true });
    return execa(file, args, { cwd, env: { CC: "gcc" } });
  };
}

const own = (source, ...args) => [process.execPath, COMMAND, `--srcdir=../${source}`, ...args];
const answersOf = (root, name, checks) => answersIn(readFileSync(join(root, `${name}.build/config.h`), "utf8"), checks);
const inSeconds = (times) => `${median(times).toFixed(2)} s`;

async function sideBySide(root, label, checks, rounds) {
  writeAll(root, projectFiles(checks));
  await execa("autoconf && autoheader", { cwd: join(root, "autoconf"), shell: true });
  const cold = { "xe-configure": inBuild(root, "xe-configure", own("own")) };
  for (const [name, command] of Object.entries(PEERS)) {
    if (await isInstalled(name)) cold[name] = inBuild(root, name, command);
    else console.log(`${name} is not installed, and is left out.`);
  }
  const warm = {
    "xe-configure -C": inBuild(root, "xe-configure -C", own("own", "-C"), { warm: true }),
    "autoconf -C": inBuild(root, "autoconf -C", [...PEERS.autoconf, "-C"], { warm: true }),
  };
  await inTurn(warm, 1);

  const rows = [];
  for (const [state, times] of [
    ["cold", await inTurn(cold, rounds)],
    ["warm", await inTurn(warm, rounds * 3)],
  ]) {
    const [ours] = Object.values(times);
    for (const [name, theirs] of Object.entries(times)) {
      const [answers, reference] = [name, "autoconf"].map((each) => answersOf(root, each, checks));
      const differing = checks.filter((_, index) => answers[index] !== reference[index]).map((check) => check.name);
      if (name.startsWith("xe-") && differing.length > 0)
        throw new Error(`${name} differs from Autoconf on ${differing}`);
      rows.push([
        `${label}, ${state}`,
        name,
        inSeconds(theirs),
        ratio(theirs, ours).toFixed(1),
        differing.join(" ") || "none",
      ]);
    }
  }
  return rows;
}

async function startUp(root, rounds) {
  writeAll(root, { "empty/configure.ts": ownProject([]) });
  const times = await inTurn(
    {
      "node -e 0": inBuild(root, "node", [process.execPath, "-e", "0"]),
      "--help": inBuild(root, "help", own("own", "--help")),
      "a project with no checks": inBuild(root, "empty", own("empty")),
    },
    rounds * 5,
  );
  const overBare = (each) => median(each.map((time, round) => time - times["node -e 0"][round]));
  const rows = Object.entries(times).map(([name, each]) => [
    name,
    ...[median(each), overBare(each)].map((time) => `${Math.round(time * 1000)} ms`),
  ]);
  printTable([["start-up", "median", "over bare Node"], ...rows]);
}

async function scaling(root, checks, rounds) {
  const answers = answersOf(root, "autoconf", checks);
  const actions = {};
  for (const copies of [1, 10]) {
    const many = multiplied(checks, (check) => answers[checks.indexOf(check)] > 0, copies);
    const source = `times${copies}`;
    writeAll(join(root, source), { ...many.files, "configure.ts": ownProject(many.checks) });
    await execa("gcc", ["-shared", "-fPIC", "own.c", "-o", "libown.so"], { cwd: join(root, source) });
    const flags = [`CPPFLAGS=-I../${source}/include`, `LDFLAGS=-L../${source}`, "LIBS=-lown"];
    actions[many.checks.length] = inBuild(root, source, own(source, ...flags));
    await actions[many.checks.length]();
    if (answersOf(root, source, many.checks).some((answer, index) => answer !== answers[index % checks.length])) {
      throw new Error(`wrong answers among ${many.checks.length} checks`);
    }
  }
  const times = await inTurn(actions, rounds);
  const [fewest] = Object.values(times);
  printTable([
    ["checks", "median", "time over the first row's"],
    ...Object.entries(times).map(([count, each]) => [count, inSeconds(each), ratio(each, fewest).toFixed(1)]),
  ]);
}

/** Prints the tables. `paths` are further lists of checks. */
export async function benchConfigure({ paths = [], rounds = 3 } = {}) {
  const root = mkdtempSync(join(tmpdir(), "xe-bench-"));
  try {
    const checks = typicalChecks();
    const rows = await sideBySide(root, `${checks.length} checks`, checks, rounds);
    for (const [index, path] of paths.entries())
      rows.push(...(await sideBySide(join(root, `list${index}`), basename(path), readChecks(path), rounds)));
    printTable([["workload", "tool", "median", "time over ours", "answers unlike Autoconf's"], ...rows]);
    await startUp(root, rounds);
    await scaling(root, checks, rounds);
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
