// Times xe-build-report beside grep and ripgrep, and measures its memory.
// By itself: node bench/logs.js [--quick] [LOG...]
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { distinctLog, typicalLog } from "./log-workload.js";
import { inTurn, isInstalled, median, peakMegabytes, printTable, ratio } from "./measure.js";

const COMMAND = fileURLToPath(new URL("../dist/xe-build-report.js", import.meta.url));
const SIZE = 200e6;
const HUGE_SIZE = 2e9;

// The default patterns, as far as a tool that sees one line at a time can follow them.
const KEEP = [
  String.raw`^(cd|n?make)\s|errors?|warnings?|pure.*(space|size)|hides\b|strange|shadowings|^Compil(ing\s+in|ation)`,
  String.raw`^Using|not\s+found|^While\s+compiling|^Note:|Installing|file\(s\) copied|\s+tests\s+`,
].join("|");
const DELETE = String.raw`confl.*with.*auto-inlining|^Formatting:|\(100%\) tests successful`;
const PEERS = { grep: "grep -aiE", rg: "rg --no-config --no-unicode -aiN" };

/**
 * Prints a table of times and one of memory. `paths` are further logs, which are joined and repeated
 * up to 200 MB. `quick` leaves out the 2 GB logs, which take minutes.
 */
export async function benchLogs({ paths = [], rounds = 5, quick = false } = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "xe-bench-"));
  try {
    const peers = ["grep", ...((await isInstalled("rg")) ? ["rg"] : [])];
    const rows = [["log", "command", "median", ...peers.map((peer) => `time over ${peer}'s`)]];
    await writeFile(join(cwd, "log"), typicalLog(SIZE));
    rows.push(...(await timeOn("generated", cwd, peers, rounds, true)));
    if (paths.length > 0) {
      const text = Buffer.concat(paths.map((path) => readFileSync(path)));
      await writeFile(join(cwd, "log"), Array(Math.ceil(SIZE / text.length)).fill(text));
      rows.push(...(await timeOn(paths.map((path) => basename(path)).join(" + "), cwd, peers, rounds, false)));
    }
    printTable(rows);
    printTable(await measureMemory(cwd, quick ? [SIZE] : [SIZE, HUGE_SIZE]));
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

async function timeOn(name, cwd, peers, rounds, mustBeEqual) {
  const env = { LC_ALL: "C", KEEP, DELETE, COMMAND, NODE: process.execPath, GITHUB_ACTIONS: "" };
  const shell = (line) => () => execa(line, { cwd, env, shell: true, stdin: "ignore" });
  const pipelineOf = (peer) => `${PEERS[peer]} "$KEEP" log | ${PEERS[peer]} -v "$DELETE" > ${peer}`;
  const times = await inTurn(
    {
      filter: shell('"$NODE" "$COMMAND" filter log > filter'),
      report: shell('"$NODE" "$COMMAND" log > report'),
      ...Object.fromEntries(peers.map((peer) => [peer, shell(pipelineOf(peer))])),
    },
    rounds,
  );
  for (const peer of peers) checkAnswers(cwd, peer, mustBeEqual);
  const label = `${name}, ${Math.round(statSync(join(cwd, "log")).size / 1e6)} MB`;
  return Object.entries(times).map(([command, own]) => [
    label,
    command,
    `${median(own).toFixed(2)} s`,
    ...peers.map((peer) => ratio(own, times[peer]).toFixed(2)),
  ]);
}

/** On any log the filter keeps what the peer keeps; where a match spans lines it keeps more. */
function checkAnswers(cwd, peer, mustBeEqual) {
  const linesOf = (name) =>
    readFileSync(join(cwd, name), "latin1")
      .replace(/[\0\r]/g, "")
      .split("\n");
  const [ours, theirs] = [linesOf("filter"), linesOf(peer)];
  const found = ours.reduce((count, line) => count + Number(line === theirs[count]), 0);
  if (found < theirs.length || (mustBeEqual && ours.length > found)) {
    throw new Error(`the filter and ${peer} keep different lines, from ${JSON.stringify(theirs[found])}`);
  }
}

/** The logs come through a pipe, so that 2 GB of them need no room on the disk. */
async function measureMemory(cwd, sizes) {
  const rows = [["log", "filter's peak memory", "report's peak memory"]];
  for (const [name, generate] of Object.entries({ generated: typicalLog, "all warnings distinct": distinctLog })) {
    for (const size of sizes) {
      const row = [`${name}, ${size / 1e6} MB`];
      for (const args of [["filter", "-"], ["-"]]) {
        const input = Readable.from(generate(size), { objectMode: false });
        row.push(`${await peakMegabytes(COMMAND, args, { cwd, input, stdout: "ignore" })} MB`);
      }
      rows.push(row);
    }
  }
  return rows;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const args = process.argv.slice(2);
  await benchLogs({ paths: args.filter((arg) => arg !== "--quick"), quick: args.includes("--quick") });
}
