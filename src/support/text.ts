import { isUtf8 } from "node:buffer";
import { readBytes } from "./files.ts";

export interface Marking {
  /** Undefined for bytes that are UTF-8 or a one-byte code page, which their start cannot tell apart. */
  encoding: "utf-16le" | "utf-16be" | undefined;
  /** The length of the byte-order mark. */
  skip: number;
}

/** Recognises a byte-order mark, or UTF-16 without one by the zero in every other byte. */
export function detectMarking(start: Uint8Array): Marking {
  if (start[0] === 0xef && start[1] === 0xbb && start[2] === 0xbf) return { encoding: undefined, skip: 3 };
  if (start[0] === 0xff && start[1] === 0xfe) return { encoding: "utf-16le", skip: 2 };
  if (start[0] === 0xfe && start[1] === 0xff) return { encoding: "utf-16be", skip: 2 };
  const pairs = Math.min(start.length >> 1, 512);
  let little = 0;
  let big = 0;
  for (let index = 0; index < pairs * 2; index += 2) {
    if (start[index] !== 0 && start[index + 1] === 0) little++;
    if (start[index] === 0 && start[index + 1] !== 0) big++;
  }
  const enough = Math.max(2, pairs * 0.7);
  return { encoding: little >= enough ? "utf-16le" : big >= enough ? "utf-16be" : undefined, skip: 0 };
}

/** The bytes without their byte-order mark, and as UTF-8 if they were UTF-16. Other bytes stay as they are. */
export function unmarkedBytes(bytes: Buffer): Buffer {
  const { encoding, skip } = detectMarking(bytes);
  const body = bytes.subarray(skip);
  if (!encoding) return body;
  const units = Buffer.from(body.subarray(0, body.length & ~1));
  return Buffer.from((encoding === "utf-16be" ? units.swap16() : units).toString("utf16le"));
}

/** Well-formed UTF-8 beyond ASCII, in a string that has one character for each byte. */
const UTF8_RUN =
  /(?:[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xef][\x80-\xbf])[\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{3})+/;
const UTF8_OR_STRAY = new RegExp(`${UTF8_RUN.source}|[\\x80-\\x9f]`, "g");

/** What Windows has at 0x80 to 0x9f, where Latin-1 has control characters. Node's own decoder leaves them so. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** UTF-8 wherever the bytes are UTF-8, and Latin-1 for each byte that is not, so that a stray one spoils nothing else. */
export function decodeMixed(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes
    .toString("latin1")
    .replace(UTF8_OR_STRAY, (run) =>
      run.length > 1 ? Buffer.from(run, "latin1").toString() : WINDOWS_1252.charAt(run.charCodeAt(0) - 0x80),
    );
}

/** Text as people save it (UTF-8, UTF-16 or Latin-1; any line ending), with `\n` line endings. */
export function readText(path: string): string {
  return decodeMixed(unmarkedBytes(readBytes(path))).replace(/\r\n?/g, "\n");
}

/** What Western European text does not look like. Any bytes are valid Latin-1, so only their look can tell. */
const NOT_LATIN_1 = new RegExp(
  [
    // A word with no plain letter, as in Cyrillic, Greek or East Asian text.
    String.raw`[\x80-\x9f\xa1-\xff]{4}|(?<![A-Za-z])[\xc0-\xff]{3}(?![A-Za-z])`,
    // A sign where a letter belongs, as in Central European and DOS code pages.
    String.raw`[A-Za-z][\x80-\x84\x86-\x89\x8b\x98\x9b\xa1-\xac\xaf\xb1-\xb3\xb6\xb8\xb9\xbc-\xbf][a-z]`,
    // Unassigned bytes, and the lead bytes of Shift JIS's kana.
    String.raw`[\x81\x8d\x8f\x90\x9d]|[\x82\x83].[\x82\x83]`,
  ].join("|"),
);

/** The first line, from 1, that is neither UTF-8 nor likely to be Latin-1. */
export function firstForeignLine(bytes: Buffer): number | undefined {
  const isIso2022 = (text: string | Buffer): boolean => text.includes("\x1b$");
  if (isUtf8(bytes) && !isIso2022(bytes)) return undefined;
  const isForeign = (line: string): boolean => isIso2022(line) || NOT_LATIN_1.test(line.split(UTF8_RUN).join(""));
  return (
    bytes
      .toString("latin1")
      .split(/\r\n?|\n/)
      .findIndex(isForeign) + 1 || undefined
  );
}

export function foreignTextNotice(name: string, line: number): string {
  return `Line ${line} of ${name} is in an unknown encoding, and may be garbled. Convert it to UTF-8.`;
}

/** What to tell the user about a file that `readText` has probably garbled. */
export function encodingNotice(path: string): string | undefined {
  const line = firstForeignLine(unmarkedBytes(readBytes(path)));
  return line === undefined ? undefined : foreignTextNotice(path, line);
}
