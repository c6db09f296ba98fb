// Times commands that configure a build directory, by the wall clock and in processor time.
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { median, seconds } from "./measure.js";

export const OWN_COMMAND = [process.execPath, fileURLToPath(new URL("../dist/xe-configure.js", import.meta.url))];

/** The shell's `times` counts every process that the command started and waited for, which Node cannot. */
const TIMED = 'log=$1; shift; "$@" >"$log" 2>&1; status=$?; times; exit $status';

/** An action that runs a command in a directory, which is emptied first unless it is to stay warm, and gives its times. */
export function inBuildDirectory(cwd, words, { warm = false } = {}) {
  return async () => {
    if (!warm) rmSync(cwd, { recursive: true, force: true });
    mkdirSync(cwd, { recursive: true });
    let result;
    const wall = await seconds(async () => {
      result = await execa("bash", ["-c", TIMED, "bash", `${cwd}.log`, ...words], {
        cwd,
        env: { CC: "gcc" },
        reject: false,
      });
    });
    if (result.failed)
      throw new Error(`${words.join(" ")} failed:\n${readFileSync(`${cwd}.log`, "utf8").slice(-1000)}`);
    const parts = [...result.stdout.matchAll(/(\d+)m(\d+)[.,](\d+)s/g)];
    return {
      wall,
      cpu: parts.reduce((sum, [, minutes, whole, part]) => sum + 60 * minutes + Number(`${whole}.${part}`), 0),
    };
  };
}

/** Runs each named action once a round, and gives each name's lists of `wall` and `cpu` seconds. */
export async function timeInTurn(actions, rounds) {
  const times = Object.fromEntries(Object.keys(actions).map((name) => [name, { wall: [], cpu: [] }]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, action] of Object.entries(actions)) {
      const { wall, cpu } = await action();
      times[name].wall.push(wall);
      times[name].cpu.push(cpu);
    }
  }
  return times;
}

export function timeColumns({ wall, cpu }) {
  return [wall, cpu].map((each) => `${median(each).toFixed(2)} s`);
}
