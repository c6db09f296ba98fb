import { readFileSync } from "node:fs";
import { errorCode } from "./errors.ts";

/** The fields of /proc/PID/stat from the state on, on systems that have it. */
export function statusFields(pid: number): string[] | undefined {
  try {
    const text = readFileSync(`/proc/${pid}/stat`, "latin1");
    return text.slice(text.lastIndexOf(")") + 2).split(" ");
  } catch {
    return undefined;
  }
}

/** Tells a process from a later one with the same number; "0" where the system does not say. */
export function startTime(pid: number): string {
  return statusFields(pid)?.[19] ?? "0";
}

export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
  return statusFields(pid)?.[0] !== "Z";
}

/** Windows has no process groups, and would give a detached process a window of its own. */
export const HAS_GROUPS = process.platform !== "win32";

/** Kills a process that was started detached, with all that stayed in its group; on Windows, a running one's tree. */
export function killGroup(leader: number | undefined): void {
  try {
    if (leader && HAS_GROUPS) process.kill(-leader, "SIGKILL");
    else if (leader) {
      // Loading this module takes milliseconds, and every command loads this file.
      const { spawnSync } = process.getBuiltinModule("node:child_process");
      spawnSync("taskkill", ["/pid", String(leader), "/t", "/f"], { stdio: "ignore" });
      process.kill(leader);
    }
  } catch {
    // Nothing is left of it.
  }
}
