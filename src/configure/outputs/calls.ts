import type { Configure } from "../api.ts";
import type { Session } from "../checks/session.ts";

/** The calls for outputs. */
// biome-ignore lint/suspicious/noEmptyInterface: it has no calls yet.
export interface OutputCalls {}

export function outputCalls(_session: Session, _c: Configure): OutputCalls {
  return {};
}
