import type { Configure } from "../api.ts";
import type { Session } from "../checks/session.ts";

/** The calls for programs and libraries. */
// biome-ignore lint/suspicious/noEmptyInterface: it has no calls yet.
export interface TargetCalls {}

export function targetCalls(_session: Session, _c: Configure): TargetCalls {
  return {};
}
