// node bench/targets.js [--sources=1000] [--rounds=3] [--jobs=N]
// Configures and builds a generated project with c.targets, Meson and CMake: cold, and with nothing to do.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { isInstalled, median, printTable, ratio } from "./measure.js";
import { expectedSum, projectOf } from "./targets-workload.js";

const COMMAND = fileURLToPath(new URL("../dist/xe-configure.js", import.meta.url));
/** A build with nothing to do is short, so each round times it this often. */
const REPEATS = 5;

function contenders(jobs) {
  const [make, ninja] = ["make", "ninja"].map((tool) => [tool, `-j${jobs}`]);
  const cmake = (generator) => ["cmake", "-G", generator, "../source"];
  return [
    { name: "xe-configure, make", configure: [process.execPath, COMMAND, "--srcdir=../source"], build: make },
    { name: "Meson, Ninja", configure: ["meson", "setup", "--buildtype=plain", "../source"], build: ninja },
    { name: "CMake, Ninja", configure: cmake("Ninja"), build: ninja },
    { name: "CMake, make", configure: cmake("Unix Makefiles"), build: make },
  ];
}

/** The seconds that a command takes, by the wall clock and on the processors, its children's included. */
async function timed(words, cwd) {
  const env = { CC: "gcc", CFLAGS: "-g -O2", TIMEFORMAT: "%3R %3U %3S", LC_ALL: "C" };
  const { stderr } = await execa("bash", ["-c", 'time "$@" >/dev/null', "bash", ...words], { cwd, env });
  const [wall, user, system] = stderr.split("\n").at(-1).split(" ").map(Number);
  return { wall, processor: user + system };
}

async function oneRound({ name, configure, build }, cwd, sources) {
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd);
  const [configured, built] = [await timed(configure, cwd), await timed(build, cwd)];
  const { stdout } = await execa(join(cwd, "sum"));
  if (Number(stdout) !== expectedSum(sources)) throw new Error(`${name} built a program that prints ${stdout}`);
  const idle = [];
  for (let count = 0; count < REPEATS; count++) idle.push(await timed(build, cwd));
  const each = (how) => ({ wall: how("wall"), processor: how("processor") });
  return {
    configure: configured,
    "configure and build": each((clock) => configured[clock] + built[clock]),
    "nothing to do": each((clock) => median(idle.map((times) => times[clock]))),
  };
}

/** Prints the table. */
export async function benchTargets({ sources = 1000, rounds = 3, jobs = availableParallelism() } = {}) {
  const present = [];
  for (const contender of contenders(jobs)) {
    if ((await isInstalled(contender.configure[0])) && (await isInstalled(contender.build[0]))) present.push(contender);
    else console.log(`${contender.name} is not installed, and is left out.`);
  }
  const results = present.map(() => []);
  const root = mkdtempSync(join(tmpdir(), "xe-bench-"));
  try {
    for (const [name, content] of Object.entries(projectOf(sources))) {
      mkdirSync(dirname(join(root, "source", name)), { recursive: true });
      writeFileSync(join(root, "source", name), content);
    }
    for (let round = 0; round < rounds; round++) {
      for (const [index, contender] of present.entries())
        results[index].push(await oneRound(contender, join(root, "build"), sources));
    }
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
  const rows = Object.keys(results[0][0]).flatMap((step) =>
    present.map(({ name }, index) => [
      step,
      name,
      ...["wall", "processor"].flatMap((clock) => {
        const [theirs, ours] = [index, 0].map((each) => results[each].map((round) => round[step][clock]));
        return [`${median(theirs).toFixed(3)} s`, ratio(theirs, ours).toFixed(2)];
      }),
    ]),
  );
  printTable([
    [`${sources} sources, -j${jobs}`, "tools", "wall time", "over ours", "processor time", "over ours"],
    ...rows,
  ]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const options = Object.fromEntries(["sources", "rounds", "jobs"].map((name) => [name, { type: "string" }]));
  const given = Object.entries(parseArgs({ options }).values).map(([name, value]) => [name, Number(value)]);
  console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}\n`);
  await benchTargets(Object.fromEntries(given));
}
