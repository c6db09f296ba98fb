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

/** How long a silent server is waited for. */
export interface Timeouts {
  seconds: number;
  /** For the reply to the mail's text. To give up there may send the mail twice. */
  lastReplySeconds: number;
}
