import { open } from "node:fs/promises";
import { pipeline, Readable } from "node:stream";
import { errorCode, errorMessage, fileError, UserError } from "../../support/errors.ts";
import { LogDecoder, type LogNotes, MAX_LINE_BYTES } from "./decoder.ts";

export interface LogSource {
  /** What the report calls the log. */
  name: string;
  /** A path, or the bytes themselves. */
  from: string | AsyncIterable<Buffer>;
  /** It is a command's own output, to be read as text whatever its first bytes look like. */
  isText?: boolean;
}

const MAX_UNPACKED_BYTES = 8 * 2 ** 30;
const READ_SIZE = 2 * 2 ** 20;
const SIGNATURE_SIZE = 8;

const NOT_TEXT: [signature: RegExp, what: string, next: string][] = [
  [/^\xfd7zXZ\0/, "compressed with xz", "xzcat"],
  [/^BZh\d1AY&/, "compressed with bzip2", "bzcat"],
  [/^\x28\xb5\x2f\xfd/, "compressed with zstd", "zstdcat"],
  [/^PK\x03\x04/, "a zip archive", "unzip -p"],
  [/^(?:\x7fELF|\x89PNG|!<arch>\n|MZ\x90\0|\xcf\xfa\xed\xfe)/, "a binary file", ""],
];

/**
 * Streams a log as clean text, in batches of a few megabytes, each to be used up before the next.
 * A batch's strings hold whole lines, and where they are cut depends on the content alone.
 */
export async function* readLog(
  { name, from, isText }: LogSource,
  signal?: AbortSignal,
  notes?: LogNotes,
): AsyncGenerator<Iterable<string>> {
  const decoder = new LogDecoder(isText ? undefined : (block) => refuseIfBinary(block, name), notes);
  try {
    const source = typeof from === "string" ? fileBytes(from) : from;
    for await (const bytes of isText ? source : unpacked(source, name)) {
      signal?.throwIfAborted();
      yield decodeLazily(decoder, bytes);
    }
  } catch (error) {
    if (!errorCode(error)?.startsWith("Z_")) throw fileError(error, "read", name);
    throw new UserError(`the gzip data is damaged or cut short (${errorMessage(error)})`, {
      place: name,
      next: "To report on what is left of it, pipe it through zcat and name - as the log.",
    });
  }
  yield decoder.end();
}

/** Strings that die young cost the garbage collector nothing. */
function* decodeLazily(decoder: LogDecoder, bytes: Buffer): Generator<string> {
  for (let at = 0; at < bytes.length; at += MAX_LINE_BYTES)
    yield* decoder.push(bytes.subarray(at, at + MAX_LINE_BYTES));
}

/** Two buffers take turns, so that one is filled while the other is used and nothing is left to collect. */
async function* fileBytes(path: string): AsyncGenerator<Buffer> {
  const file = await open(path);
  let spare: Buffer = Buffer.allocUnsafe(READ_SIZE);
  let reading = file.read(Buffer.allocUnsafe(READ_SIZE), 0, READ_SIZE, null);
  try {
    for (;;) {
      const { buffer, bytesRead } = await reading;
      if (bytesRead === 0) return;
      reading = file.read(spare as typeof buffer, 0, READ_SIZE, null);
      reading.catch(() => {}); // It is awaited later, and must not count as unhandled until then.
      spare = buffer;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

async function* unpacked(source: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const chunks = source[Symbol.asyncIterator]();
  try {
    let start: Buffer = Buffer.alloc(0);
    while (start.length < SIGNATURE_SIZE) {
      const { done, value } = await chunks.next();
      if (done) break;
      // The source reuses its buffers, so a piece is copied if another has to be read.
      start = start.length === 0 && value.length >= SIGNATURE_SIZE ? value : Buffer.concat([start, value]);
    }
    const signature = start.toString("latin1", 0, SIGNATURE_SIZE);
    refuseIfNotText(signature, name);
    const all = (async function* () {
      yield start;
      yield* { [Symbol.asyncIterator]: () => chunks };
    })();
    yield* signature.startsWith("\x1f\x8b") ? gunzip(all, name) : all;
  } finally {
    await chunks.return?.();
  }
}

function refuseIfNotText(signature: string, name: string): void {
  const [, what, tool] = NOT_TEXT.find(([pattern]) => pattern.test(signature)) ?? [];
  if (what !== undefined) throw notText(name, what, tool);
}

/** One byte in ten of random data is a control character, and hardly any in a log once its escapes are gone. */
function refuseIfBinary(start: string, name: string): void {
  const controls = start.match(/[\x01-\x06\x10-\x1a\x1c-\x1f]/g)?.length ?? 0;
  if (controls > 20 && controls > start.length / 25) throw notText(name, "a binary file");
}

function notText(name: string, what: string, tool = ""): UserError {
  return new UserError(`this is ${what}, not a log that can be read`, {
    place: name,
    next: tool ? `Pipe it through ${tool} and name - as the log.` : "Name the text that the build printed.",
  });
}

async function* gunzip(packed: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const { createGunzip } = await import("node:zlib");
  // zlib holds on to its input, and the source reuses its buffers.
  const copies = (async function* () {
    for await (const chunk of packed) yield Buffer.from(chunk);
  })();
  const input = Readable.from(copies, { objectMode: false });
  let total = 0;
  for await (const chunk of pipeline(input, createGunzip({ chunkSize: READ_SIZE / 4 }), () => {})) {
    total += chunk.length;
    if (total > MAX_UNPACKED_BYTES) {
      throw new UserError(`it unpacks to more than ${MAX_UNPACKED_BYTES / 2 ** 30} GiB`, {
        place: name,
        next: "If that is right, pipe it through zcat and name - as the log.",
      });
    }
    yield chunk;
  }
}
