import fc from "fast-check";
import { expect, test } from "vitest";
import { RangeTable } from "../../src/report/public.ts";

const entries = (table) => table.map((...range) => range);

test("reads and prints the Lisp form", () => {
  const text = "#s(range-table data ((-3 2) foo (5 20) bar))";
  const table = RangeTable.parse(text);
  expect([-4, -3, 2, 3, 20].map((at) => table.get(at, "none"))).toEqual(["none", "foo", "foo", "none", "bar"]);
  expect(String(table)).toBe(text);
  expect(String(table.put(7, 7, "two words"))).toContain('(5 6) bar 7 "two words" (8 20) bar');
  expect(String(table.clear())).toBe("#s(range-table data ())");
});

test("reads open ends", () => {
  const table = RangeTable.parse("#s(range-table :type start-closed-end-open :data ((1 4) t (4 4) x 9 (a 1)))");
  expect(entries(table)).toEqual([
    [1, 3, true],
    [9, 9, ["a", 1]],
  ]);
});

test.each([
  ["(1 2)", "#s("],
  ["#s(range-table data ((1 2) a)", "never closed"],
  ["#s(range-table data ((1 2)))", "ranges and values"],
  ["#s(range-table data ((1 x) a))", "(1 x)"],
  ["#s(range-table data ((3 2) a))", "(3 2) is no range"],
  ["#s(range-table size 3)", '"size"'],
  ["#s(hash-table data ())", "another kind"],
  ["#s(range-table data ()) more", "unexpected text"],
  [`#s(range-table data ${"(".repeat(9999)}`, "nest"],
])("refuses a malformed table (%#)", (text, message) => {
  expect(() => RangeTable.parse(text)).toThrow(message);
});

test("agrees with a plain map, stays merged, and is independent of its copy", () => {
  const change = fc.tuple(fc.integer({ min: -20, max: 20 }), fc.nat(12), fc.constantFrom("a", "b", undefined));
  const property = fc.property(fc.array(change, { maxLength: 30 }), (changes) => {
    const [table, model] = [new RangeTable(), new Map()];
    for (const [first, length, value] of changes) {
      const [copy, before] = [table.copy(), entries(table)];
      if (value) table.put(first, first + length, value);
      else table.remove(first, first + length);
      for (let at = first; at <= first + length; at++) model.set(at, value);
      expect(entries(copy)).toEqual(before);
    }
    const positions = Array.from({ length: 60 }, (_, index) => index - 25);
    expect(positions.map((at) => table.get(at))).toEqual(positions.map((at) => model.get(at)));
    expect(table.size).toBe(positions.filter((at) => model.get(at) && model.get(at) !== model.get(at - 1)).length);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("reads back any value that it prints", () => {
  const atom = fc.oneof(fc.string(), fc.integer(), fc.boolean(), fc.constantFrom("nil", "t", "12", "1e3", "a\nb"));
  const property = fc.property(fc.oneof(atom, fc.array(atom)), (value) => {
    expect(RangeTable.parse(String(new RangeTable().put(1, 2, value))).get(1)).toEqual(value);
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});
