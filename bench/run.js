// npm run bench [-- [--only=configure|logs] [--rounds=N] [--quick] [CHECKS.tsv...] [LOG...]]
import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { benchConfigure } from "./configure.js";
import { benchLogs } from "./logs.js";
import { isInstalled } from "./measure.js";

const { values, positionals } = parseArgs({
  options: { only: { type: "string" }, rounds: { type: "string", default: "5" }, quick: { type: "boolean" } },
  allowPositionals: true,
});
const rounds = Number(values.rounds);
const isList = (path) => path.endsWith(".tsv");

if (values.only !== "logs" && !(await isInstalled("autoconf"))) {
  console.error("The benchmark needs its peers. On Debian: apt-get install autoconf cmake meson ripgrep");
  process.exit(1);
}
console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}, ${rounds} rounds\n`);
if (values.only !== "logs") await benchConfigure({ paths: positionals.filter(isList), rounds });
if (values.only !== "configure")
  await benchLogs({ paths: positionals.filter((path) => !isList(path)), rounds, quick: values.quick });
