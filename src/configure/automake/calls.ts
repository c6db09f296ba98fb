import type { Configure } from "../api.ts";
import type { Session } from "../checks/session.ts";

/** The calls for Automake's makefiles. */
// biome-ignore lint/suspicious/noEmptyInterface: it has no calls yet.
export interface AutomakeCalls {}

export function automakeCalls(_session: Session, _c: Configure): AutomakeCalls {
  return {};
}
