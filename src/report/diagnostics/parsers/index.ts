import type { Parser } from "../parser.ts";
import { byteCompiler } from "./byte-compiler.ts";
import { cmake } from "./cmake.ts";
import { compiler } from "./compiler.ts";
import { linker } from "./linker.ts";
import { make } from "./make.ts";
import { msvc } from "./msvc.ts";
import { ninja } from "./ninja.ts";
import { sanitizer } from "./sanitizer.ts";
import { tests } from "./tests.ts";

/** The first that reads a line has it, so the one whose form many tools share comes late. */
export const PARSERS: readonly Parser[] = [sanitizer, byteCompiler, cmake, ninja, make, linker, msvc, compiler, tests];
