// Timing for the benchmarks. A machine's speed drifts, so contenders run in turn, and a ratio is
// the median of the ratios within each round.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The seconds that an action takes, by the wall clock. */
export async function seconds(action) {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

/** Runs each named action once a round, and gives each name's times. */
export async function inTurn(actions, rounds) {
  const times = Object.fromEntries(Object.keys(actions).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, action] of Object.entries(actions)) times[name].push(await seconds(action));
  }
  return times;
}

/** How many times as long as `theirs` the `ours` took; both are times from `inTurn`. */
export function ratio(ours, theirs) {
  return median(ours.map((time, round) => time / theirs[round]));
}

/** The peak resident memory of a Node script, in megabytes. `options` are execa's, and need a `cwd`. */
export async function peakMegabytes(script, args, options) {
  // On Linux maxRSS starts from the size of the parent, which may be the larger.
  const hook = String.raw`import { existsSync, readFileSync, writeFileSync } from "node:fs";
    process.on("exit", () => {
      const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
      writeFileSync("peak", /VmHWM:\s*(\d+)/.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS));
    });`;
  const preload = `data:text/javascript,${encodeURIComponent(hook)}`;
  await execa(process.execPath, ["--import", preload, script, ...args], options);
  return Math.round(Number(readFileSync(join(options.cwd, "peak"), "utf8")) / 1024);
}

export async function isInstalled(program) {
  return !(await execa(program, ["--version"], { reject: false })).failed;
}

/** Prints rows as a Markdown table, the first being its head. */
export function printTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => String(row[column]).length)));
  const line = (cells) => `| ${cells.map((cell, column) => String(cell).padEnd(widths[column])).join(" | ")} |`;
  const [head, ...body] = rows;
  console.log(`${[head, widths.map((width) => "-".repeat(width)), ...body].map(line).join("\n")}\n`);
}
