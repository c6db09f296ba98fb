import { execa } from "execa";
import { shorten } from "../logs/lines.ts";
import type { History } from "../model.ts";

const MAX_COMMITS = 50;

/** What git prints; nothing where there is no git, no repository or no such commit. */
async function git(...args: string[]): Promise<string> {
  const result = await execa("git", args, { reject: false, stdin: "ignore", timeout: 30_000 });
  return result.failed ? "" : result.stdout;
}

export async function currentCommit(): Promise<string | null> {
  return (await git("rev-parse", "--verify", "HEAD")) || null;
}

/** Newest first. */
export async function commitsBetween(
  old: string | null | undefined,
  now: string | null,
): Promise<Pick<History, "commits" | "moreCommits">> {
  if (!old || !now || old === now || !/^[0-9a-f]+$/.test(old)) return { commits: [], moreCommits: 0 };
  const range = `${old}..${now}`;
  const [log, total] = await Promise.all([
    git("log", "--no-show-signature", `--max-count=${MAX_COMMITS}`, "--format=%h%x00%aN%x00%s", range, "--"),
    git("rev-list", "--count", range, "--"),
  ]);
  const commits = log
    .split("\n")
    .filter(Boolean)
    .map((line) => {
      const [id = "", author = "", subject = ""] = line.split("\0").map((part) => part.replace(/[\0-\x1f]/g, " "));
      return { id, author: shorten(author, 100), subject: shorten(subject, 1000) };
    });
  return { commits, moreCommits: Math.max(0, Number(total) - commits.length) };
}
