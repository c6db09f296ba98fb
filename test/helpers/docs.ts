import { expect } from "vitest";
import { ROOT, read } from "./run.ts";

/** The fenced blocks of a page. */
export function blocksOf(page) {
  const blocks = read(ROOT, page).matchAll(/^```(\w*)(?: title="(.+)")?\n([\s\S]*?)^```$/gm);
  return [...blocks].map(([, language, title, body]) => ({ language, title, body }));
}

/** Runs each `$ ` line of a console block, and expects the output under it, where `...` stands for anything. */
export async function replay(body, shell) {
  for (const [, line, shown] of body.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    const pieces = shown.split(/\.\.\.\n?/).map((piece) => piece.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
    const { stdout, stderr } = await shell(line);
    expect(stdout + stderr, line).toMatch(new RegExp(`^${pieces.join("[^]*")}$`));
  }
}
