import { execaSync } from "execa";
import fc from "fast-check";
import { expect, test } from "vitest";
import { translateEmacs } from "../../../src/report/logs/emacs.ts";
import { UserError } from "../../../src/support/errors.ts";
import { installed, scratch } from "../../helpers/run.ts";

const r = String.raw;
const firstMatch = (pattern, text) => new RegExp(translateEmacs(pattern), "m").exec(text);

test.each([
  [r`\(ab\|c\)+d`, "xabcd", "abcd"],
  [r`\(?:a\)\(b\)\1`, "abb", "abb"],
  [r`\(a\)\10`, "aa0", "aa0"],
  ["(a|b){1}", "(a|b){1}", "(a|b){1}"],
  [r`a\{2,3\}`, "aaaa", "aaa"],
  [r`ba\{,2\}`, "baaa", "baa"],
  [r`a\s-+b`, "a \n\tb", "a \n\tb"],
  [r`\sw+\s_\S-`, "é$1_x", "é$1_x"],
  [r`\s(\s.\s)`, "a[;}", "[;}"],
  [r`\<in\>.`, "pin_ in_", "in_"],
  [r`\_<in\_>.`, "in_ in.", "in."],
  [r`\Bin.`, "in pin!", "in!"],
  ["*a^b$c", "*a^b$c", "*a^b$c"],
  [r`^*\|x`, "*", "*"],
  ["a.*?b", "a1b2b", "a1b"],
  [r`[]a\-]+`, r`x]a\-`, r`]a\-`],
  ["[^]a]", "]ab", "b"],
  ["[[:digit:][:upper:]]+", "a1B", "1B"],
  [r`\d\n`, "1\ndn", "dn"],
  ["\\`a\\|b\\'", "ba\nab", "b"],
])("%s in %j matches %j", (pattern, text, match) => {
  expect(firstMatch(pattern, text)?.[0]).toBe(match);
});

test.each([
  [r`\cg`, r`category \cg`],
  [r`a\=`, r`\= (point)`],
  [r`\s<`, r`syntax class \s<`],
  [r`\(?2:a\)`, r`\(?2:`],
  ["[[:multibyte:]]", "[:multibyte:]"],
  [r`\(a`, "never closed"],
  [r`a\)`, "closes no group"],
  ["[a", "never closed"],
  [r`a\{3,1\}`, "interval"],
  [r`\1`, "back reference"],
  ["a\\", "backslash"],
])("%s is refused by name", (pattern, words) => {
  expect(() => translateEmacs(pattern)).toThrow(words);
});

const TOKENS = r`a b _ - . * + ? ^ $ [ab] [^a] [a-] ( { | \( \(?: \) \| \{2\} \{1,\} \w \W \s- \S- \s_ \< \> \_< \_> \.`;
const patterns = (more = []) =>
  fc.array(fc.constantFrom(...TOKENS.split(" "), ...more), { maxLength: 7 }).map((tokens) => tokens.join(""));

test("any pattern becomes a sound expression, or is refused", () => {
  const property = fc.property(patterns(["\\", "[", "]", "\\1", "\\{", "\\b", "\n", "[:", ":]"]), (pattern) => {
    try {
      expect(new RegExp(translateEmacs(pattern), "m")).toBeInstanceOf(RegExp);
    } catch (error) {
      expect(error).toBeInstanceOf(UserError);
    }
  });
  fc.assert(property, { seed: 7, numRuns: 3000 });
});

test.runIf(installed("emacs"))("matches start where Emacs's own do", () => {
  const texts = fc.string({ unit: fc.constantFrom(..."aab_- \n.*^$("), maxLength: 8 });
  const cases = fc.sample(fc.tuple(patterns(), texts), { seed: 8, numRuns: 4000 }).flatMap(([pattern, text]) => {
    // A repeated edge means nothing, and Emacs repeats whatever stands before the edge with it.
    if (/(?:\\_?[<>]|\^)(?:[*+?]|\\\{)/.test(pattern)) return [];
    // Emacs overflows its stack on an endless interval over what can be empty.
    if (/(?:[*?}]|\\\))\\\{1,/.test(pattern)) return [];
    try {
      return [[pattern, text, firstMatch(pattern, text)?.index ?? null]];
    } catch {
      return [];
    }
  });
  const program = `(with-syntax-table (standard-syntax-table)
    (princ (json-serialize (vconcat (mapcar (lambda (c) (or (string-match (aref c 0) (aref c 1)) :null))
      (with-temp-buffer (insert-file-contents "cases.json") (json-parse-buffer)))))))`;
  const cwd = scratch({ "cases.json": JSON.stringify(cases) });
  const starts = JSON.parse(execaSync("emacs", ["-Q", "--batch", "--eval", program], { cwd }).stdout);
  expect(cases.length).toBeGreaterThan(1000);
  expect(cases.filter(([, , start], index) => start !== starts[index])).toEqual([]);
});
