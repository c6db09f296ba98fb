import fc from "fast-check";
import { expect, test } from "vitest";
import { LineFilter } from "../../../src/report/logs/filter.ts";
import { compilePatterns } from "../../../src/report/logs/patterns.ts";

const linesOf = (text) => text.match(/.*\n/g) ?? [];

function filtered(blocks, settings = {}, span = undefined) {
  let kept = "";
  const filter = new LineFilter(compilePatterns(settings), { text: (lines) => (kept += lines) }, span);
  for (const block of [blocks].flat()) filter.push(block);
  filter.end();
  return kept;
}

/** The rule itself, on the whole text at once with one joined expression. */
function expected(text, settings = {}) {
  const touched = (source, patterns, skipsLine) => {
    const joined = new RegExp(patterns.map(({ regex }) => `(?:${regex.source})`).join("|") || "[]", "gim");
    const lineAt = (position) => source.slice(0, position).split("\n").length - 1;
    const lines = new Set();
    for (let match = joined.exec(source); match && match.index < source.length; match = joined.exec(source)) {
      const end = joined.lastIndex;
      for (let line = lineAt(match.index); line <= lineAt(end); line++) lines.add(line);
      joined.lastIndex = skipsLine ? source.indexOf("\n", end) + 1 || source.length : Math.max(end, match.index + 1);
    }
    return (_, index) => lines.has(index);
  };
  const patterns = compilePatterns(settings);
  const kept = linesOf(text).filter(touched(text, patterns.keep, false));
  const isDeleted = touched(kept.join(""), patterns.delete, true);
  return kept.filter((line, index) => !isDeleted(line, index)).join("");
}

test("the default patterns keep what they touch, across lines, and then delete", () => {
  const lines = [
    "+cd lib && make",
    "-cdda.c",
    "+An ERROR in capitals",
    "-warning: conflict with some auto-inlining",
    "+a.el hides_b",
    "-hidesa",
    "+the library was not",
    "+   found",
    "+While compiling f in file a.el:",
    "+  ** one",
    "+",
    "+  ** two",
    "-Wrote a.elc",
    "+ran 3 tests",
    "+and the line that the newline leads into",
    "-but no further",
    "-all (100%) tests successful",
  ];
  const text = (some) => some.map((line) => `${line.slice(1)}\n`).join("");
  expect(filtered(text(lines))).toBe(text(lines.filter((line) => line[0] === "+")));
});

test("each list replaces its own default, and case can be made to matter", () => {
  const log = "Alpha\nalpha error\nFormatting: alpha\n";
  expect(filtered(log, { keep: "alpha" })).toBe("Alpha\nalpha error\n");
  expect(filtered(log, { keep: "alpha", delete: "", caseSensitive: true })).toBe("alpha error\nFormatting: alpha\n");
  expect(filtered(log, { keep: [], delete: "error" })).toBe("Alpha\nFormatting: alpha\n");
  expect(filtered("Été\nete\n", { keep: String.raw`^\p{Lu}t\P{ASCII}` })).toBe("Été\n");
});

test("back references count within their own pattern", () => {
  expect(filtered("aa\nbb\nab\n", { keep: [String.raw`(a)\1`, String.raw`(b)\1`] })).toBe("aa\nbb\n");
});

test("long matches are whole, whether they end by themselves or at a distant word", () => {
  const entries = "  ** an entry\n".repeat(40_000);
  const blocks = (text) => text.match(/(?:.*\n){1,500}/g);
  const heading = `While compiling f:\n${entries}`;
  expect(filtered(blocks(`${entries}${heading}end\n${entries}`)) === heading).toBe(true);
  const section = `BEGIN\n${entries}END\n`;
  const log = entries.repeat(3) + section + entries.repeat(4);
  expect(filtered(blocks(log), { keep: "^BEGIN[^]*?^END" }) === section).toBe(true);
});

const WORDS = ["make", "cd", "tests", "not", "found", "While compiling", "error", "pure", "size", "Formatting:"];
const logs = (words) =>
  fc
    .array(fc.array(fc.constantFrom(...words, " ", " ", "\t", "x", "é"), { maxLength: 4 }), { size: "large" })
    .map((lines) => lines.map((parts) => `${parts.join("")}\n`).join(""));

test("the result does not depend on where the log is cut", () => {
  const property = fc.property(logs(WORDS), fc.integer({ min: 1, max: 9 }), (text, size) => {
    const blocks = text.match(new RegExp(`(?:.*\\n){1,${size}}`, "g")) ?? [];
    expect(filtered(blocks, {}, 120)).toBe(expected(text));
  });
  fc.assert(property, { seed: 5, numRuns: 60 });
});

test("looking only near literal text finds what the expression finds", () => {
  const atom = fc.constantFrom(
    ..."abcd bcda AB cd ^ $ \\b \\s \\s+ \\n . .* .+? \\w* [a-c] [^a] (?:ab|cd) (abcd|x)+ (?:abcd)? d{2} é (?=ab) (?<=cd) (?!a) \\*".split(
      " ",
    ),
  );
  const sequence = fc.array(atom, { minLength: 1, maxLength: 5 }).map((atoms) => atoms.join(""));
  const pattern = fc.array(sequence, { minLength: 1, maxLength: 2 }).map((parts) => parts.join("|"));
  const patterns = (maxLength) => fc.array(pattern, { minLength: 1, maxLength });
  const texts = logs(["abcd", "ab", "cd", "ABCD", "a", "d", "*"]).map((text) => linesOf(text).slice(0, 40).join(""));
  const property = fc.property(texts, patterns(3), patterns(1), (text, keep, remove) => {
    expect(filtered(text, { keep, delete: remove })).toBe(expected(text, { keep, delete: remove }));
  });
  fc.assert(property, { seed: 6, numRuns: 600 });
});

test("kept lines know their numbers", () => {
  const kept = [];
  const filter = new LineFilter(compilePatterns({}), { line: (...line) => kept.push(line) }, 16);
  for (const block of ["a\nerror 1\n", "Formatting: error\n", "b\n".repeat(50), "error 2\n"]) filter.push(block);
  filter.end();
  expect(kept).toEqual([
    [2, "error 1"],
    [54, "error 2"],
  ]);
});
