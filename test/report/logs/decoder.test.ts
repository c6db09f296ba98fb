import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_LINE_BYTES } from "../../../src/report/logs/decoder.ts";
import { readLog } from "../../../src/report/logs/source.ts";
import { chunksOf } from "../helpers.ts";

async function blocksOf(...chunks) {
  const blocks = [];
  for await (const batch of readLog({ name: "a.log", from: chunksOf(...chunks) })) blocks.push(...batch);
  return blocks;
}

const textOf = async (...chunks) => (await blocksOf(...chunks)).join("");
const cutAt = (bytes, cuts) =>
  [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b)].map((start, index, all) =>
    bytes.subarray(start, all[index + 1]),
  );

const CLEAN = "cc -c café.c\ncafé.c:1:2: warning: unused\n\nmake: done\n";
const FORMS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "CR alone": (text) => text.replaceAll("\n", "\r"),
  "UTF-16 from PowerShell": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "UTF-16 without a mark": (text) => Buffer.from(text, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  gzip: (text) => gzipSync(text),
  "gzip in two members": (text) => Buffer.concat([gzipSync(text.slice(0, 5)), gzipSync(text.slice(5))]),
  "a few NUL bytes": (text) => text.replace("warning", "warn\0\0ing"),
  "a hole of NUL bytes": (text) => "\0".repeat(300_000) + text,
  "no final newline": (text) => text.slice(0, -1),
};

test.each(Object.keys(FORMS))("a log with %s reads as the clean one, wherever reads are cut", async (form) => {
  for (const text of [CLEAN, `${CLEAN}all is well\n`.repeat(2500)]) {
    const bytes = Buffer.from(FORMS[form](text));
    const property = fc.asyncProperty(fc.array(fc.nat()), async (cuts) => {
      expect((await textOf(...cutAt(bytes, cuts))) === text).toBe(true);
    });
    await fc.assert(property, { seed: 3, numRuns: 8 });
  }
});

test.each([
  ["\x1b[01;35m\x1b[Kwarning: \x1b[m\x1b[Kx\n", "warning: x\n"],
  ["[\x1b]8;;https://example.org/\x07-Wall\x1b]8;;\x07] \x1b]8;;a\x1b\\b\x1b]8;;\x1b\\\n", "[-Wall] b\n"],
  ["\x1b(B\x1b[mplain\x07\n", "plain\n"],
  ["10%\r50%\r100%\nnext\n", "100%\nnext\n"],
  ["abcdef\rxy\n", "xycdef\n"],
  ["[1/2] a long line\r\x1b[K[2/2] b\n", "[2/2] b\n"],
  ["[1/2] a long line\r[2/2] b\x1b[K\n", "[2/2] b\n"],
  ["working\x1b[2K\x1b[1Gdone\n", "done\n"],
  ["spin |\b/\b-\bok\n", "spin ok\n"],
  ["twice\r\r\n", "twice\n"],
  ["10%\r20%\rdone", "done\n"],
])("%j shows as on a terminal", async (bytes, shown) => {
  expect(await textOf(bytes)).toBe(shown);
});

test("Latin-1 source between UTF-8 quotation marks keeps both", async () => {
  expect(await textOf("‘", Buffer.from("é", "latin1"), "’\n")).toBe("‘é’\n");
});

test("a line of megabytes keeps its two ends around a mark, and the next line its number", async () => {
  const [line, next] = (await textOf(`start ${"é ".repeat(1e6)}end\nnext\n`)).split("\n");
  const [, head, count, tail] = /^(start [é ]*) \[\.\.\. (\d+) bytes cut \.\.\.\] ([é ]*end)$/.exec(line);
  expect(Buffer.byteLength(head + tail) + Number(count)).toBe(3e6 + 9);
  expect(next).toBe("next");
  expect(await textOf(`${"x".repeat(MAX_LINE_BYTES)}\n`)).not.toContain("cut");
});

test("megabytes of progress end as the last state", async () => {
  expect(await textOf(`${"got 10%\r".repeat(300_000)}got all\nnext\n`)).toBe("got all\nnext\n");
});

test("any bytes give whole lines without controls, in blocks that do not depend on the reads", async () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 6 }),
    fc.constantFrom("\r", "\n", "\r\n", "\x1b[", "\x1b]", "K", "é", "\b", "x".repeat(40_000)),
  );
  const property = fc.asyncProperty(fc.array(piece, { maxLength: 25 }), fc.array(fc.nat()), async (pieces, cuts) => {
    const bytes = Buffer.concat([Buffer.from("log "), ...pieces.map((part) => Buffer.from(part))]);
    const blocks = await blocksOf(bytes);
    expect(await blocksOf(...cutAt(bytes, cuts))).toEqual(blocks);
    for (const block of blocks) expect(block).toMatch(/^[^\0\r\x1b\x08]*\n$/);
  });
  await fc.assert(property, { seed: 4, numRuns: 150 });
});

test.each([
  [gzipSync(CLEAN).subarray(0, 30), "damaged or cut short"],
  [Buffer.from("\xfd7zXZ\0\0\x04", "latin1"), "compressed with xz"],
  ["\x7fELF\x02\x01\x01\0", "binary file"],
  [Buffer.from(Array.from({ length: 4000 }, (_, index) => (index * 89) % 256)), "binary file"],
])("what is not a log is refused (%#)", async (bytes, message) => {
  await expect(textOf(bytes)).rejects.toThrow(message);
});
