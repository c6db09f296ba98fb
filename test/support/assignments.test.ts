import { expect, test } from "vitest";
import { readAssignments } from "../../src/support/assignments.ts";
import { scratch } from "../helpers/run.ts";

test.each([
  ["after &&", "test -d /none &&\n  # why\n  A=no"],
  ["after a backslash", "test -d / || \\\n  A=no"],
  ["in a here-document", "cat <<'END'\nif\nA=no\nEND"],
  ["in a condition", "if false; then\n  A=no\nfi"],
])("an assignment %s is skipped, and the next one is read", (_, middle) => {
  const { values, skipped } = readAssignments(`${scratch({ site: `A=yes\n${middle}\nB=1\n` })}/site`);
  expect([Object.fromEntries(values), skipped[0]]).toEqual([{ A: "yes", B: "1" }, 2]);
});
