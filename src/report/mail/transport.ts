import type { Message } from "./message.ts";

export interface Refusal {
  recipient: string;
  reason: string;
  isPermanent: boolean;
}

export interface Attempt {
  /** Everyone who is not named here has the mail. */
  refusals: Refusal[];
  /** The trouble lies with the server or the way to it, so other mails would fare no better now. */
  isUnreachable: boolean;
}

/** Tries once to hand a mail over. It does not throw for a failure, and gives up when `signal` aborts. */
export type Transport = (message: Message, signal: AbortSignal) => Promise<Attempt>;

export function refuseAll(message: Message, reason: string, isPermanent: boolean): Refusal[] {
  return message.to.map((recipient) => ({ recipient, reason, isPermanent }));
}
