import type { Cause } from "../model.ts";

export function baseName(path: string | null): string {
  return path?.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1) ?? "";
}

/** A message without what changes while the fault stays: directories, line numbers, addresses, styles of quotes. */
export function stableMessage(message: string): string {
  return message
    .replace(/[`‘’]/g, "'")
    .replace(/\bcc\w{6}(?=\.(?:o|s|ltrans))|-[0-9a-f]{6}(?=\.o\b)|\b0x[0-9a-f]+/g, "")
    .replace(/(?<![^\s"'(=<])(?:[A-Za-z]:)?[^\s"'(=<]*[\\/](?=[\w.])/g, "")
    .replace(/(\.[a-z]{1,4}"?(?::|, )|[Mm]akefile:|\bline )\d+(?::\d+)?/g, "$1");
}

/** The same for two failures with one cause, on any machine and on any night. */
export function causeKey(cause: Cause | null): string {
  return cause ? `${baseName(cause.file)}\n${stableMessage(cause.message || cause.text)}` : "";
}
