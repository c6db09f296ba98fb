/**
 * Logs as attachments. Each is read as the report read it, so it is masked, unpacked and in UTF-8 whatever it was saved
 * as. The files share a size limit, and what a small one leaves goes to the larger. A file that is over its share keeps
 * its start, the lines around the cause and its end, and says which lines are missing. Memory stays within the limit.
 */
import { basename } from "node:path";
import { statOf } from "../../support/files.ts";
import { countLines, detached } from "../logs/lines.ts";
import type { Masker } from "../logs/secrets.ts";
import { type LogSource, readLog } from "../logs/source.ts";
import type { Cause } from "../model.ts";

export interface Attachment {
  filename: string;
  content: string;
}

/** As encoded, for all that is attached to a mail. */
export const MAX_ATTACHED_BYTES = 4_000_000;

/** Before base64 makes it 3 MB. The rest is for the long form of the report. */
const MAX_FILE_BYTES = 2_190_000;
const PIECE_LENGTH = 2000;
const LINES_AROUND_CAUSE = 200;
const MARK_BYTES = 200;

/** A few whole lines. */
interface Piece {
  text: string;
  bytes: number;
  firstLine: number;
  lastLine: number;
}

export async function attachmentsOf(
  files: readonly LogSource[],
  cause: Cause | null,
  masker: Masker,
): Promise<Attachment[]> {
  const sizeOf = ({ from }: LogSource): number => (typeof from === "string" ? (statOf(from)?.size ?? 0) : 0);
  const contents = new Map<LogSource, string>();
  let left = MAX_FILE_BYTES;
  for (const file of [...files].sort((a, b) => sizeOf(a) - sizeOf(b))) {
    const share = left / (files.length - contents.size) - MARK_BYTES;
    const content = await within(share, piecesOf(file, masker), cause?.log === file.name ? cause.logLine : undefined);
    contents.set(file, content);
    left -= Buffer.byteLength(content);
  }
  const names = files.map(({ name }) => basename(name).replace(/\.gz$/, ""));
  return files.map((file, index) => {
    const name = names[index] as string;
    const filename = masker.mask(names.indexOf(name) === index ? name : `${index + 1}-${name}`);
    return { filename, content: contents.get(file) as string };
  });
}

async function* piecesOf(file: LogSource, masker: Masker): AsyncGenerator<Piece[]> {
  const mask = masker.forLog();
  let lastLine = 0;
  for await (const batch of readLog(file)) {
    for (const raw of batch) {
      const block = mask(raw);
      const pieces: Piece[] = [];
      for (let start = 0; start < block.length; ) {
        const text = block.slice(start, block.indexOf("\n", start + PIECE_LENGTH) + 1 || block.length);
        const firstLine = lastLine + 1;
        lastLine += countLines(text, 0, text.length);
        pieces.push({ text, bytes: Buffer.byteLength(text), firstLine, lastLine });
        start += text.length;
      }
      yield pieces;
    }
  }
}

/** A quarter of the size is held for the start, and a quarter for the cause. The rest is whatever came last. */
async function within(size: number, batches: AsyncIterable<Piece[]>, causeLine = Number.NaN): Promise<string> {
  const held: Piece[] = [];
  const latest: Piece[] = [];
  const spent = { start: 0, cause: 0, all: 0 };
  let lines = 0;
  for await (const pieces of batches) {
    for (const piece of pieces) {
      const distance = Math.max(piece.firstLine - causeLine, causeLine - piece.lastLine);
      spent.start += piece.bytes;
      spent.all += piece.bytes;
      // The lines before the cause may not use up what the cause itself needs.
      const allowance = piece.lastLine < causeLine ? size / 8 : size / 4;
      const isNearCause = distance <= LINES_AROUND_CAUSE && spent.cause + piece.bytes <= allowance;
      if (isNearCause) spent.cause += piece.bytes;
      if (isNearCause || spent.start <= size / 4) held.push({ ...piece, text: detached(piece.text) });
      else latest.push(piece);
      while (spent.all > size && latest.length > 0) spent.all -= (latest.shift() as Piece).bytes;
      lines = piece.lastLine;
    }
  }
  const gap = (from: number, to: number): string =>
    from > to ? "" : `[... lines ${from} to ${to} are left out ...]\n`;
  const kept = [...held, ...latest].sort((a, b) => a.firstLine - b.firstLine);
  const parts = kept.map(
    ({ text, firstLine }, index) => gap((kept[index - 1]?.lastLine ?? 0) + 1, firstLine - 1) + text,
  );
  return parts.join("") + gap((kept.at(-1)?.lastLine ?? 0) + 1, lines);
}
