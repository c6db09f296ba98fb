// Outputs are edited as strings, but a precursor may be in any encoding, and its bytes must pass through. So in a file
// that is not UTF-8, each byte above 127 becomes a lone surrogate, which no real text holds, and is turned back at the end.
import { isUtf8 } from "node:buffer";

export function decodeKeepingBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString("latin1").replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(0xdc00 + byte.charCodeAt(0)));
}

export function encodeOutput(text: string): Buffer {
  const pieces = text.split(/([\udc80-\udcff]+)/u);
  return Buffer.concat(pieces.map((piece, index) => Buffer.from(piece, index % 2 === 1 ? "latin1" : "utf8")));
}

/** With `\n` line endings and a final newline, which make, the shell and the preprocessor need. */
export function plainLines(text: string): string {
  return withFinalNewline(text.replace(/\r\n?/g, "\n"));
}

export function withFinalNewline(text: string): string {
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}
