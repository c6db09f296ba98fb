// npm run bench [-- [--only=projects|lists|logs] [--rounds=N] [--quick] [--json=FILE] [--with=ARGUMENT...] [TREE...] [CHECKS.tsv...] [LOG...]]
import { statSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { benchLists } from "./lists.js";
import { benchLogs } from "./logs.js";
import { isInstalled } from "./measure.js";
import { benchProjects } from "./projects.js";

const { values, positionals } = parseArgs({
  options: {
    only: { type: "string" },
    rounds: { type: "string", default: "5" },
    json: { type: "string" },
    quick: { type: "boolean" },
    with: { type: "string", multiple: true },
  },
  allowPositionals: true,
});
const rounds = Number(values.rounds);

function refuse(message) {
  console.error(message);
  process.exit(2);
}

const given = { projects: [], lists: [], logs: [] };
// npm runs a script at the top of the package, wherever it was called.
for (const path of positionals.map((each) => resolve(process.env.INIT_CWD ?? ".", each))) {
  const stats = statSync(path.split(":")[0], { throwIfNoEntry: false }) ?? refuse(`There is no ${path}.`);
  given[stats.isDirectory() ? "projects" : path.endsWith(".tsv") ? "lists" : "logs"].push(path);
}
const PARTS = { configure: ["projects", "lists"], projects: ["projects"], lists: ["lists"], logs: ["logs"] };
const withArguments = Object.keys(given).filter((part) => positionals.length === 0 || given[part].length > 0);
const parts = values.only === undefined ? withArguments : PARTS[values.only];
if (!parts || !(Number.isInteger(rounds) && rounds > 0))
  refuse(`--only takes ${Object.keys(PARTS).join(", ")}, and --rounds a number.`);
if (parts.some((part) => part !== "logs") && !(await isInstalled("autoconf")))
  refuse("The benchmark needs its peers. On Debian: apt-get install autoconf cmake meson ripgrep");

console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}, ${rounds} rounds\n`);
if (
  parts.includes("projects") &&
  !(await benchProjects({
    trees: given.projects,
    rounds,
    args: values.with,
    json: values.json && resolve(process.env.INIT_CWD ?? ".", values.json),
  }))
)
  process.exitCode = 1;
if (parts.includes("lists")) await benchLists({ paths: given.lists, rounds, quick: values.quick });
if (parts.includes("logs")) await benchLogs({ paths: given.logs, rounds, quick: values.quick });
