import type { Configure } from "../api.ts";
import type { Session } from "../checks/session.ts";

/** The calls for Libtool. */
// biome-ignore lint/suspicious/noEmptyInterface: it has no calls yet.
export interface LibtoolCalls {}

export function libtoolCalls(_session: Session, _c: Configure): LibtoolCalls {
  return {};
}
