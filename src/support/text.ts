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

/** Text as people save it (UTF-8, UTF-16 or else Latin-1; any line ending), with `\n` line endings. */
function decodeText(bytes: Buffer): string {
  const body = unmarkedBytes(bytes);
  return body.toString(isUtf8(body) ? "utf8" : "latin1").replace(/\r\n?/g, "\n");
}

export function readText(path: string): string {
  return decodeText(readBytes(path));
}
