import { AUTOMAKE } from "./automake.ts";
import { CHECKS } from "./checks.ts";
import { LIBTOOL } from "./libtool.ts";
import type { Macros } from "./macro.ts";
import { OPTIONS } from "./options.ts";
import { OUTPUTS } from "./outputs.ts";
import { PROGRAMS } from "./programs.ts";
import { SCRIPT } from "./script.ts";
import { THIRD_PARTY } from "./third-party.ts";
import { TOOLS } from "./tools.ts";
import { XEMACS } from "./xemacs.ts";

/** Every macro that is not left to expand into shell. */
export const MACROS: Macros = {
  ...SCRIPT,
  ...CHECKS,
  ...PROGRAMS,
  ...TOOLS,
  ...OPTIONS,
  ...OUTPUTS,
  ...XEMACS,
  ...AUTOMAKE,
  ...LIBTOOL,
  ...THIRD_PARTY,
};
