import type { Macros } from "./macro.ts";

export const LIBTOOL: Macros = {};
