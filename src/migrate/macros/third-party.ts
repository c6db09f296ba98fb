import type { Macros } from "./macro.ts";

export const THIRD_PARTY: Macros = {};
