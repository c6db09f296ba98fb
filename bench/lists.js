// Times flat lists of checks beside Autoconf, CMake and Meson, and checks that the answers are equal.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { execa } from "execa";
import { inBuildDirectory, OWN_COMMAND, timeColumns, timeInTurn } from "./builds.js";
import { awkwardChecks, multiplied, readChecks, typicalChecks } from "./check-workload.js";
import { isInstalled, median, printTable, ratio } from "./measure.js";
import { answersIn, ownProject, projectFiles } from "./peer-projects.js";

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

const inBuild = (root, name, words, options) => inBuildDirectory(join(root, `${name}.build`), words, options);
const own = (source, ...args) => [...OWN_COMMAND, `--srcdir=../${source}`, ...args];
const answersOf = (root, name, checks) => answersIn(readFileSync(join(root, `${name}.build/config.h`), "utf8"), checks);

async function sideBySide(root, label, checks, rounds, peers) {
  writeAll(root, projectFiles(checks));
  await execa("autoconf && autoheader", { cwd: join(root, "autoconf"), shell: true });
  const cold = { "xe-configure": inBuild(root, "xe-configure", own("own")) };
  for (const name of peers) {
    if (await isInstalled(name)) cold[name] = inBuild(root, name, PEERS[name]);
    else console.log(`${name} is not installed, and is left out.`);
  }
  const warm = {
    "xe-configure -C": inBuild(root, "xe-configure -C", own("own", "-C"), { warm: true }),
    "autoconf -C": inBuild(root, "autoconf -C", [...PEERS.autoconf, "-C"], { warm: true }),
  };
  await timeInTurn(warm, 1);

  const rows = [];
  for (const [state, times] of [
    ["cold", await timeInTurn(cold, rounds)],
    ["warm", await timeInTurn(warm, rounds * 3)],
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
        ...timeColumns(theirs),
        ...["wall", "cpu"].map((clock) => ratio(theirs[clock], ours[clock]).toFixed(1)),
        differing.join(" ") || "none",
      ]);
    }
  }
  return rows;
}

async function startUp(root, rounds) {
  writeAll(root, { "empty/configure.ts": ownProject([]) });
  const times = await timeInTurn(
    {
      "node -e 0": inBuild(root, "node", [process.execPath, "-e", "0"]),
      "--help": inBuild(root, "help", own("own", "--help")),
      "a project with no checks": inBuild(root, "empty", own("empty")),
    },
    rounds * 5,
  );
  const overBare = (each) => median(each.map((time, round) => time - times["node -e 0"].wall[round]));
  const rows = Object.entries(times).map(([name, { wall: each }]) => [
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
  const times = await timeInTurn(actions, rounds);
  const [fewest] = Object.values(times);
  printTable([
    ["checks", "median", "CPU", "time over the first row's"],
    ...Object.entries(times).map(([count, each]) => [
      count,
      ...timeColumns(each),
      ratio(each.wall, fewest.wall).toFixed(1),
    ]),
  ]);
}

/** Prints the tables. `paths` are further lists of checks. `quick` leaves out CMake and Meson. */
export async function benchLists({ paths = [], rounds = 3, quick = false } = {}) {
  const root = mkdtempSync(join(tmpdir(), "xe-bench-"));
  try {
    const checks = typicalChecks();
    const rows = await sideBySide(
      root,
      `${checks.length} typical checks`,
      checks,
      rounds,
      quick ? ["autoconf"] : Object.keys(PEERS),
    );
    const awkward = awkwardChecks();
    rows.push(
      ...(await sideBySide(join(root, "awkward"), `${awkward.length} awkward checks`, awkward, rounds, ["autoconf"])),
    );
    for (const [index, path] of paths.entries())
      rows.push(
        ...(await sideBySide(join(root, `list${index}`), basename(path), readChecks(path), rounds, ["autoconf"])),
      );
    printTable([
      ["workload", "tool", "median", "CPU", "time over ours", "in CPU", "answers unlike Autoconf's"],
      ...rows,
    ]);
    await startUp(root, rounds);
    await scaling(root, checks, rounds);
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
