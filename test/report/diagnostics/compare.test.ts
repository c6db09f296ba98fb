import { expect, test } from "vitest";
import { reportOn } from "../helpers.ts";

const warn = (place, message = "unused 'x'") => `${place}:1: warning: ${message}\n`;
const enter = (directory) => `make: Entering directory '${directory}'\n`;
const leave = (directory) => `make: Leaving directory '${directory}'\n`;
const ERROR = "z.c:1:1: error: broken\n";

/** What each build after the first finds new and fixed, each compared with the one before. */
async function changes(...logs) {
  const seen = [];
  let report = null;
  for (const log of logs) {
    report = await reportOn(log, {}, report);
    const places = (sign, list) => list.map(({ file, line }) => `${sign}${file}:${line}`);
    const fresh = report.diagnostics.filter(({ isNew }) => isNew);
    seen.push([...places("+", fresh), ...places("-", report.fixed)].join(" "));
  }
  return seen.slice(1);
}

test.each([
  ["lines added above", warn("a.c:3"), warn("a.c:9"), ""],
  ["one in, one out", warn("a.c:3"), warn("a.c:3", "unused 'y'"), "+a.c:3 -a.c:3"],
  ["the same words once more", warn("a.c:3"), warn("a.c:3") + warn("a.c:8"), "+a.c:8"],
  ["other quotation marks", warn("a.c:3"), warn("a.c:3", "unused ‘x’"), ""],
  ["a place in the message", warn("a.c:3", 'f("/b1/a.c", 3)'), warn("a.c:4", 'f("/b2/a.c", 4)'), ""],
  ["another number in the message", warn("a.c:3", "index 4"), warn("a.c:3", "index 5"), "+a.c:3 -a.c:3"],
  ["a renamed build directory", warn("/b1/src/a.c:3"), warn("/x/b2/src/a.c:4"), ""],
  [
    "a renamed directory that make enters",
    enter("b1") + warn("a.c:3") + leave("b1"),
    enter("b2") + warn("a.c:3") + leave("b2"),
    "",
  ],
  ["a path that became relative", warn("/b1/src/a.c:3"), warn("src/a.c:3"), ""],
  ["a file of the same name elsewhere", warn("x/a.c:3"), warn("y/a.c:3"), "+y/a.c:3 -x/a.c:3"],
  [
    "the same, in directories that both builds enter",
    enter("/b/y") + enter("/b/x") + warn("a.c:3") + leave("/b/x") + leave("/b/y"),
    enter("/b/x") + enter("/b/y") + warn("a.c:3") + leave("/b/y") + leave("/b/x"),
    "+/b/y/a.c:3 -/b/x/a.c:3",
  ],
  [
    "a renamed directory, and a new file of a known name",
    warn("/b1/x/a.c:3"),
    warn("/b2/y/a.c:3") + warn("/b2/x/a.c:3"),
    "+/b2/y/a.c:3",
  ],
  [
    "a twin above the old one",
    `a.c: In function 'f':\n${warn("a.c:3")}`,
    `a.c: In function 'g':\n${warn("a.c:3")}a.c: In function 'f':\n${warn("a.c:9")}`,
    "+a.c:3",
  ],
])("%s", async (_, before, now, expected) => {
  expect(await changes(before, now)).toEqual([expected]);
});

test("warnings that a broken build did not reach are neither fixed, nor new afterwards", async () => {
  const [a, b, c] = ["a.c:1", "b.c:1", "c.c:1"].map((place) => warn(place));
  expect(await changes(a + b, ERROR, a + ERROR, a + b + c, a + c)).toEqual(["", "", "+c.c:1", "-b.c:1"]);
  expect(await changes(a + b, ERROR, a)).toEqual(["", "-b.c:1"]);
  expect(await changes(a, b + ERROR, a + b)).toEqual(["+b.c:1", ""]);
});

test("after a first build that broke, only the files that it reached can have new warnings", async () => {
  const now = warn("a.c:1") + warn("a.c:2", "other") + warn("b.c:1");
  expect(await changes(warn("a.c:1") + ERROR, now, now + warn("c.c:1"))).toEqual(["+a.c:2", "+c.c:1"]);
  expect(await changes(ERROR, warn("b.c:1") + ERROR)).toEqual(["+b.c:1"]);
});

test("a warning is fixed if its own log ran to the end, though a later one failed", async () => {
  expect(await changes({ make: warn("a.c:1"), check: "" }, { make: "", check: "FAIL: t\n" })).toEqual(["-a.c:1"]);
});

test("a build that had nothing to do fixes nothing", async () => {
  expect(await changes(warn("a.c:1"), "make: Nothing to be done for 'all'.\n", warn("a.c:1"))).toEqual(["", ""]);
});

test("a log that is cut short fixes nothing", async () => {
  expect(await changes(warn("/b/a.c:3"), enter("/b"), warn("/b/a.c:3"))).toEqual(["", ""]);
});
