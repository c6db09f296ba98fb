import type { Macros } from "./macro.ts";

export const AUTOMAKE: Macros = {};
