import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { listDirectory } from "../../support/files.ts";
import { isRunning, startTime, statusFields } from "../../support/pid.ts";

/** Every process of a step inherits it, so that one that has left its group and its parent is still found. */
export const MARK_VARIABLE = "XE_BUILD_REPORT_STEP";

export interface ProcessTree {
  /** The step's first process. A nightly step's leads a process group of its own. */
  leader: number;
  /** When the leader started, in the system's ticks. */
  started: string;
  mark: string;
}

interface Process {
  pid: number;
  parent: number;
  group: number;
  started: number;
}

const GRACE_MILLISECONDS = 2000;

/**
 * Ends the processes of a step: first by asking, then by force. Long after the leader has gone, its
 * number may be another's, so with `isRecent` false only the mark is trusted.
 */
export async function endTree(tree: ProcessTree, isRecent: boolean): Promise<void> {
  if (process.platform === "win32") {
    if (isRecent) await execa("taskkill", ["/pid", String(tree.leader), "/t", "/f"], { reject: false });
    return;
  }
  let members = await membersOf(tree, isRecent, []);
  for (const signal of ["SIGTERM", "SIGKILL", "SIGKILL"]) {
    if (members.length === 0) return;
    for (const pid of members) {
      try {
        process.kill(pid, signal);
      } catch {
        // It has ended by itself, or belongs to another user.
      }
    }
    const deadline = Date.now() + GRACE_MILLISECONDS;
    while (members.some(isRunning) && Date.now() < deadline) await sleep(20);
    members = await membersOf(tree, isRecent, members.filter(isRunning));
  }
}

async function membersOf(tree: ProcessTree, isRecent: boolean, known: number[]): Promise<number[]> {
  const all = (await listProcesses()).filter(({ pid, started }) => pid !== process.pid && started >= +tree.started);
  const isMember = ({ pid, group }: Process): boolean =>
    (isRecent && [pid, group].includes(tree.leader)) || hasMark(pid, tree.mark);
  const members = new Set([...known, ...all.filter(isMember).map(({ pid }) => pid)]);
  for (const member of members) for (const { pid, parent } of all) if (parent === member) members.add(pid);
  return [...members].filter(isRunning);
}

function hasMark(pid: number, mark: string): boolean {
  try {
    return readFileSync(`/proc/${pid}/environ`, "latin1").includes(`${MARK_VARIABLE}=${mark}\0`);
  } catch {
    return false;
  }
}

async function listProcesses(): Promise<Process[]> {
  if (startTime(process.pid) !== "0") {
    return listDirectory("/proc")
      .map(Number)
      .filter(Boolean)
      .map((pid) => {
        const fields = statusFields(pid) ?? [];
        return { pid, parent: Number(fields[1]), group: Number(fields[2]), started: Number(fields[19]) };
      });
  }
  const { stdout = "" } = await execa("ps", ["-A", "-o", "pid=", "-o", "ppid=", "-o", "pgid="], { reject: false });
  return stdout.split("\n").map((line) => {
    const [pid = 0, parent = -1, group = -1] = line.trim().split(/\s+/).map(Number);
    return { pid, parent, group, started: 0 };
  });
}
