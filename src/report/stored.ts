import * as v from "valibot";
import { errorMessage, UserError } from "../support/errors.ts";
import { statOf } from "../support/files.ts";
import { readText } from "../support/text.ts";
import { REPORT_VERSION, type Report, reportSchema } from "./model.ts";

const MAX_STORED_BYTES = 256 * 2 ** 20;

/** As opposed to a sound file from a later release, which must be left as it is. */
export class DamagedFile extends UserError {}

/** Reads a JSON file that has a `formatVersion`. */
export function readStored<S extends v.GenericSchema>(
  path: string,
  what: string,
  version: number,
  schema: S,
): v.InferOutput<S> {
  const damaged = (why: string): UserError => new DamagedFile(`not ${what}, or damaged: ${why}`, { place: path });
  if ((statOf(path)?.size ?? 0) > MAX_STORED_BYTES) throw damaged("it is far too large");
  const source = readText(path);
  let value: { formatVersion?: unknown } | null;
  try {
    value = JSON.parse(source);
  } catch (error) {
    throw damaged(source.trim() ? errorMessage(error).replace(/, ["'.].*/s, "") : "it is empty");
  }
  const found = value?.formatVersion;
  if (typeof found === "number" && found > version) {
    throw new UserError(`its format is version ${found}, and this release reads version ${version}`, {
      place: path,
      next: "Upgrade xe-configure. The file has been left as it is.",
    });
  }
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  throw damaged(`"${v.getDotPath(result.issues[0]) ?? "formatVersion"}" is missing or wrong`);
}

export function readReport(path: string): Report {
  return readStored(path, "a JSON build report", REPORT_VERSION, reportSchema);
}

/** An object as JSON, with a line for each key and for each item of a list. */
export function toJson(value: object): Buffer {
  return Buffer.concat(Array.from(jsonPieces(value, "\n"), (piece) => Buffer.from(piece)).concat(Buffer.from("\n")));
}

/** In pieces, since a large report as one string, and the copies made of that, would double the memory needed. */
function* jsonPieces(value: object, newline: string): Generator<string> {
  const isList = Array.isArray(value);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const inner = `${newline}  `;
  let text = isList ? "[" : "{";
  for (const [index, [key, item]] of entries.entries()) {
    text += `${index > 0 ? "," : ""}${inner}${isList ? "" : `${JSON.stringify(key)}: `}`;
    const isNested = holdsRecords(item);
    if (!isNested) text += JSON.stringify(item);
    if (!isNested && text.length < 16_000) continue;
    yield text;
    text = "";
    if (isNested) yield* jsonPieces(item, inner);
  }
  yield text + newline + (isList ? "]" : "}");
}

function holdsRecords(value: unknown): boolean {
  const isRecordList = (item: unknown): boolean => Array.isArray(item) && typeof item[0] === "object";
  const isLongList = (item: unknown): boolean => isRecordList(item) && (item as unknown[]).length > 1;
  return isRecordList(value) || (typeof value === "object" && value !== null && Object.values(value).some(isLongList));
}

/** A name of the user's as one part of a path. Different names stay different. */
export function fileNameFor(name: string): string {
  const encode = (character: string): string => `%${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return name.replace(/^\.|[\0-\x1f"%*/:<>?\\|]/g, encode);
}
