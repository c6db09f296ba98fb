import { splitWords } from "../../support/shell.ts";

/** Flags of the linker's that would otherwise pass for one of the driver's families, such as `-f` or `-m`. */
const LINKER_LOOKALIKE =
  /^-(m$|m(elf|i386pe|aarch64|armelf)|fini$|fatal-warnings$|gc-sections$|B(static|dynamic|symbolic.*|group|direct)$)/;
const DRIVER_FLAGS = [
  /^-[BDFILOUWXfglmu]./,
  /^-(std|stdlib|rtlib|unwindlib|specs|save-temps|resource-dir|static|shared-lib|nostd|nolib|isys|iframework|print-)/,
  /^-(p|pg|pipe|pthreads?|threads|(no-?)?pie|rdynamic|shared|dynamiclib|bundle|nostartfiles|nodefaultlibs)$/,
  /^-(ansi|pedantic(-errors)?|coverage|v|w|Qunused-arguments|(no-)?canonical-prefixes|(no-)?integrated-as|E[BL])$/,
  /^--(sysroot|target|gcc-[\w-]+|rtlib|stdlib|unwindlib|ld-path|specs|param|config|std|driver-mode|offload[\w-]*)=/,
  /^--(coverage|pipe|static|shared|no-sysroot-suffix|no-default-config|(start|end)-no-unused-arguments)$/,
  // A file, a response file or a reference for make.
  /^[^-+]/,
];
const DRIVER_FLAG_WITH_VALUE =
  /^-(X(linker|clang|assembler|preprocessor)|[BDFILUlu]|(weak_)?framework|arch|isysroot|isystem|include|target|mllvm|specs|-(sysroot|param|config))$/;
const LINKER_FLAG_WITH_VALUE =
  /^--?(soname|h|R|rpath|rpath-link|z|T|e|entry|m|Map|init|fini|wrap|defsym|script|version-script|dynamic-linker|dynamic-list|exclude-libs|install_name|undefined|(compatibility|current)_version|exported_symbols_list|force_load)$/;

/**
 * Wraps the words that are meant for the linker, so that the compiler driver hands them on.
 * @example c.append("LDFLAGS", ...protectLinkerFlags("-z relro"));
 */
export function protectLinkerFlags(flags: string | readonly string[]): string[] {
  const words = typeof flags === "string" ? splitWords(flags) : [...flags];
  const result: string[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const flag = word;
    if (DRIVER_FLAG_WITH_VALUE.test(flag)) result.push(flag, ...words.splice(0, 1));
    else if (LINKER_FLAG_WITH_VALUE.test(flag))
      result.push(...[flag, ...words.splice(0, 1)].flatMap((part) => ["-Xlinker", part]));
    else if (!LINKER_LOOKALIKE.test(flag) && DRIVER_FLAGS.some((form) => form.test(flag))) result.push(flag);
    else result.push("-Xlinker", flag);
  }
  return result;
}
