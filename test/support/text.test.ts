import { join } from "node:path";
import { expect, test } from "vitest";
import { encodingNotice, readText } from "../../src/support/text.ts";
import { scratch } from "../helpers/run.ts";

const saved = (...parts) => join(scratch({ file: Buffer.concat(parts.map((part) => Buffer.from(part))) }), "file");
const bytes = (text) => Buffer.from(text, "latin1");

test("a stray byte leaves the other accents as they are", () => {
  const path = saved("Glöckchen 日本 ", bytes("caf\xe9 \x93x\x94 \x80"), " żółć\r\n");
  expect(readText(path)).toBe("Glöckchen 日本 café “x” € żółć\n");
  expect(encodingNotice(path)).toBeUndefined();
});

test.each(["Größe, déjà vu, informação", "«\xa0été\xa0» © 5 m² ¿qué?", "Hyvää päivää, l\x92été", "Þórður"])(
  "Latin-1 such as %s draws no notice",
  (text) => {
    expect(encodingNotice(saved(bytes(text)))).toBeUndefined();
  },
);

test.each([
  ["Windows-1251", "\xee\xf8\xe8\xe1\xea\xe0"],
  ["KOI8-R", "\xcf\xdb\xc9\xc2\xcb\xc1"],
  ["Shift JIS", "\x83G\x83\x89\x81["],
  ["EUC-JP", "\xc6\xfc\xcb\xdc\xb8\xec"],
  ["GBK", "\xb1\xe0\xd2\xeb\xb4\xed\xce\xf3"],
  ["Latin-2", "b\xb3\xb1d pi\xb1tek"],
  ["code page 850", "Gl\x94ckchen f\x81r"],
  ["ISO-2022-JP", "\x1b$BF|K\\\x1b(B"],
])("%s is pointed out, with its line", (_, text) => {
  expect(encodingNotice(saved("é\r\n", bytes(`note: ${text}\n`)))).toMatch(
    /^Line 2 of .*file is in an unknown encoding/,
  );
});
