import { UserError } from "../support/errors.ts";
import { didYouMean } from "../support/nearest.ts";
import type { Configure } from "./api.ts";
import { automakeCalls } from "./automake/calls.ts";
import { coreCalls } from "./checks/calls.ts";
import type { Session } from "./checks/session.ts";
import { libtoolCalls } from "./libtool/calls.ts";
import { moreCheckCalls } from "./more-checks/calls.ts";
import { outputCalls } from "./outputs/calls.ts";
import { shellCalls } from "./shell/calls.ts";
import { targetCalls } from "./targets/calls.ts";

/** Each area's calls. A call may use any other through `c`, which is complete by the time that one is made. */
const AREAS: readonly ((session: Session, c: Configure) => object)[] = [
  coreCalls,
  automakeCalls,
  libtoolCalls,
  moreCheckCalls,
  outputCalls,
  shellCalls,
  targetCalls,
];

/** The `c` that `configure.ts` is handed. */
export function createContext(session: Session): Configure {
  const { build, host, target, isCross } = session.toolchain;
  const c = {
    options: guarded(session.settings.options, "c.options"),
    build,
    host,
    target,
    crossCompiling: isCross,
    srcdir: session.project.srcdir,
  } as Configure;
  for (const calls of AREAS) Object.defineProperties(c, Object.getOwnPropertyDescriptors(calls(session, c)));
  return c;
}

/** Makes a misspelt option or component an error, where it would quietly be undefined. */
function guarded(values: object, path: string): object {
  const inner = Object.entries(values).map(([name, value]) => [
    name,
    typeof value === "object" && !Array.isArray(value) ? guarded(value, `${path}.${name}`) : value,
  ]);
  return new Proxy(Object.fromEntries(inner), {
    get(object, key) {
      if (typeof key === "symbol" || key in object || key === "toJSON" || key === "then") return object[key];
      const names = Object.keys(object);
      throw new UserError(`${path} has no "${key}"`, { next: `${didYouMean(key, names)}It has: ${names.join(", ")}.` });
    },
  });
}
