import type { Configure } from "../api.ts";
import type { Session } from "../checks/session.ts";

/** The calls for fragments of shell. */
// biome-ignore lint/suspicious/noEmptyInterface: it has no calls yet.
export interface ShellCalls {}

export function shellCalls(_session: Session, _c: Configure): ShellCalls {
  return {};
}
