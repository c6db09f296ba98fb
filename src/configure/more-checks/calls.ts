import type { Configure } from "../api.ts";
import type { Session } from "../checks/session.ts";

/** The calls for the less common checks. */
// biome-ignore lint/suspicious/noEmptyInterface: it has no calls yet.
export interface MoreCheckCalls {}

export function moreCheckCalls(_session: Session, _c: Configure): MoreCheckCalls {
  return {};
}
