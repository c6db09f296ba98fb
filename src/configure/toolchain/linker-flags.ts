import { splitWords } from "../../support/shell.ts";

/** What the compiler driver understands by itself, or passes on unharmed. */
const FOR_THE_DRIVER =
  /^(-[Llu]|-Wl,|-f(?!ini$)|-m(32|64|x32|\w+=)|-O|-g|--sysroot=|-specs=|-(pg|pthread|(no-)?pie|rdynamic|shared|nostdlib|nostartfiles|nodefaultlibs|-coverage)$|-static)|^[^-].*\.(a|o|so(\.\d+)*|dylib)$/;
const DRIVER_FLAG_WITH_VALUE = /^-(Xlinker|L|l|u|framework)$/;
const LINKER_FLAG_WITH_VALUE = /^--?(soname|h|R|rpath|rpath-link|z|T|e|m|Map|version-script|dynamic-linker)$/;

/** Wraps the words that are meant for the linker, so that the compiler driver hands them on. */
export function protectLinkerFlags(flags: string | readonly string[]): string[] {
  const words = typeof flags === "string" ? splitWords(flags) : [...flags];
  const result: string[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (DRIVER_FLAG_WITH_VALUE.test(word)) result.push(word, ...words.splice(0, 1));
    else if (FOR_THE_DRIVER.test(word)) result.push(word);
    else
      for (const part of [word, ...words.splice(0, Number(LINKER_FLAG_WITH_VALUE.test(word)))])
        result.push("-Xlinker", part);
  }
  return result;
}
