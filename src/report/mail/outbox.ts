import { randomBytes } from "node:crypto";
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import { UserError } from "../../support/errors.ts";
import { isFile, listDirectory, makeDirectory, removeAbandonedStaging, writeFiles } from "../../support/files.ts";
import { waitForLock } from "../../support/lock.ts";
import { DamagedFile, readStored, toJson } from "../stored.ts";
import { withAsciiDomain } from "./addresses.ts";
import type { Message } from "./message.ts";
import type { Refusal, Transport } from "./transport.ts";

const OUTBOX_VERSION = 1;
const MAX_SET_ASIDE = 50;

const entrySchema = v.object({
  formatVersion: v.literal(OUTBOX_VERSION),
  messageId: v.string(),
  from: v.string(),
  to: v.pipe(v.array(v.string()), v.nonEmpty()),
  raw: v.pipe(v.string(), v.nonEmpty()),
});

export interface Flush {
  /** For each mail that went out, to whom. */
  sent: string[][];
  refusals: Refusal[];
  /** How many mails were refused for all their recipients, and moved to `undelivered/`. */
  setAside: number;
  /** How many mails are still in the outbox. */
  waiting: number;
  /** What was wrong with the outbox itself. */
  problems: string[];
}

/**
 * The mails that are not yet accepted: one file each, which names those who still have to get it. A mail is written
 * here before it is sent and struck off after, so a crash can repeat a mail but never lose one. A lock keeps two
 * processes from sending the same file.
 */
export class Outbox {
  readonly directory: string;
  /** Where a mail goes that cannot be sent, so that it is not lost. */
  readonly undelivered: string;
  private readonly stateDirectory: string;

  constructor(stateDirectory: string) {
    this.stateDirectory = stateDirectory;
    this.directory = join(stateDirectory, "outbox");
    this.undelivered = join(stateDirectory, "undelivered");
  }

  /** Oldest first. */
  get names(): string[] {
    return listDirectory(this.directory)
      .filter((name) => /^[^.].*\.json$/.test(name))
      .sort();
  }

  add(message: Message): void {
    this.write(join(this.directory, `${Date.now()}-${randomBytes(4).toString("hex")}.json`), message);
  }

  /** Tries each mail once. While another process is sending, it waits its turn for `waitSeconds`. */
  async flush(transport: Transport, waitSeconds: number, signal: AbortSignal): Promise<Flush> {
    const flush: Flush = { sent: [], refusals: [], setAside: 0, waiting: 0, problems: [] };
    // Taking the lock also proves that the directory can be written, before anything is sent that must be struck off.
    const lock = await waitForLock(this.directory, "outbox", waitSeconds, signal);
    if ("heldBy" in lock) flush.problems.push(`process ${lock.heldBy} is sending from ${this.stateDirectory}`);
    else {
      try {
        removeAbandonedStaging(this.directory);
        for (const name of this.names) {
          const message = this.read(name, flush);
          if (signal.aborted || (message && !(await this.send(name, message, transport, signal, flush)))) break;
        }
      } finally {
        lock.release();
      }
    }
    return { ...flush, waiting: this.names.length };
  }

  /** Whether it is worth going on to the next mail. */
  private async send(name: string, message: Message, transport: Transport, signal: AbortSignal, flush: Flush) {
    const { refusals, isUnreachable } = await transport(message, signal);
    const those = (isPermanent: boolean): string[] =>
      refusals.filter((refusal) => refusal.isPermanent === isPermanent).map(({ recipient }) => recipient);
    const [refused, deferred] = [those(true), those(false)];
    const reached = message.to.filter((recipient) => !refused.includes(recipient) && !deferred.includes(recipient));
    if (reached.length > 0) flush.sent.push(reached);
    flush.refusals.push(...refusals);
    if (refused.length === message.to.length) {
      this.setAside(name);
      flush.setAside++;
    } else if (deferred.length === 0) rmSync(join(this.directory, name), { force: true });
    else if (deferred.length < message.to.length) this.write(join(this.directory, name), { ...message, to: deferred });
    return !isUnreachable;
  }

  private read(name: string, flush: Flush): Message | undefined {
    const path = join(this.directory, name);
    try {
      if (!isFile(path)) return undefined;
      const { from, to, ...rest } = readStored(path, "a mail", OUTBOX_VERSION, entrySchema);
      // The format allows an international domain as the user wrote it.
      return { ...rest, from: withAsciiDomain(from), to: to.map(withAsciiDomain) };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const isDamaged = error instanceof DamagedFile;
      if (isDamaged) this.setAside(name);
      flush.problems.push(error.describe() + (isDamaged ? `\n  It has been moved to ${this.undelivered}.` : ""));
      return undefined;
    }
  }

  private write(path: string, { messageId, from, to, raw }: Message): void {
    const content = toJson({ formatVersion: OUTBOX_VERSION, messageId, from, to, raw });
    writeFiles([{ path, content, durable: true }]);
  }

  private setAside(name: string): void {
    makeDirectory(this.undelivered);
    for (const old of listDirectory(this.undelivered)
      .sort()
      .slice(0, 1 - MAX_SET_ASIDE)) {
      rmSync(join(this.undelivered, old), { force: true, recursive: true });
    }
    renameSync(join(this.directory, name), join(this.undelivered, name));
  }
}
