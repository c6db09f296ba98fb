import type { Want } from "../options/declare.ts";
import type { Language } from "../toolchain/dialects.ts";
import type { CheckVariables } from "./state.ts";

/** A list of words, or text that is split as a shell would. */
export type Words = string | readonly string[];

export interface DefineOptions {
  /** Another name for the macro, or false for none. */
  define?: string | false;
}

/** What most checks take as their last argument. */
export interface CheckOptions extends DefineOptions {
  /** Headers to include, after the default ones. */
  includes?: Words;
  /** Compiler flags for this check alone. */
  cflags?: Words;
  /** Libraries for this check alone. */
  libs?: Words;
  /** The language that the check is compiled in; C if left out. */
  language?: Language;
  /** Any warning of the compiler or linker makes the answer no. */
  werror?: boolean;
}

export interface PrologueOptions extends CheckOptions {
  /** C text that takes the place of the default includes. It sees the macros defined so far. */
  prologue?: string;
}

export interface FlagOptions extends CheckOptions {
  /** Another variable to append the flag to. */
  variable?: string;
}

export interface LibraryOptions extends CheckOptions {
  /** False to leave `LIBS` alone. */
  add?: boolean;
}

export interface TypeOptions extends PrologueOptions {
  /** If there is no such type, its name is defined as this. */
  fallback?: string;
}

export interface SourceOptions extends CheckOptions {
  /** What follows "checking" on the screen, such as "whether mmap works". */
  label?: string;
  /** A variable, such as `ac_cv_func_mmap_fixed_mapped`, with which a user can give the answer. */
  preset?: string;
  /** Leaves `conftest.c`, `conftest.err` and what was built in the build directory, until configuring ends. */
  keep?: boolean;
}

export interface RunOptions extends SourceOptions {
  /** The answer when cross-compiling, where the program cannot be run. */
  whenCross?: boolean;
}

export interface ProgramOptions {
  /** The program works on the host's files, so `HOST-name` is looked for first. */
  forHost?: boolean;
  /** The variable's value if none is found. */
  fallback?: string;
}

type CheckAnswer = boolean | number | string | undefined;

/** What a feature's `detect` gives: a check's answer, or a list of answers that must all be yes. */
export type Found = CheckAnswer | readonly CheckAnswer[];

export interface FeatureOptions {
  /** The section of the summary that the feature's line goes in. */
  section?: string;
  /** Added to the message when the feature was asked for and is missing: the package to install, say. */
  hint?: string;
}

/** The checks, and the calls that work on variables and macros. */
export interface CoreCalls {
  /**
   * Whether the header compiles. Defines `HAVE_SYS_UN_H`.
   * @example c.header("sys/un.h");
   */
  header(name: string, options?: PrologueOptions): Promise<boolean>;
  /**
   * Whether the function links and is no stub. Defines `HAVE_FLOCK`.
   * @example c.function("flock");
   */
  function(name: string, options?: CheckOptions): Promise<boolean>;
  /**
   * As `function`, and adds `name.o` to `LIBOBJS` if it is missing.
   * @example c.replaceFunction("strlcpy");
   */
  replaceFunction(name: string, options?: CheckOptions): Promise<boolean>;
  /**
   * Whether the name is declared, or is a macro. Defines `HAVE_DECL_O_BINARY` as 1 or 0.
   * @example c.declaration("O_BINARY", { includes: ["fcntl.h"] });
   */
  declaration(name: string, options?: PrologueOptions): Promise<boolean>;
  /**
   * Whether there is such a type. Defines `HAVE_SOCKLEN_T`.
   * @example c.type("socklen_t", { includes: ["sys/socket.h"], fallback: "int" });
   */
  type(name: string, options?: TypeOptions): Promise<boolean>;
  /**
   * Whether `struct tm.tm_zone` exists. Defines `HAVE_STRUCT_TM_TM_ZONE`.
   * @example c.member("struct tm.tm_zone", { includes: ["time.h"] });
   */
  member(name: string, options?: PrologueOptions): Promise<boolean>;
  /**
   * The type's size, or 0 if there is none. Defines `SIZEOF_VOID_P`. Runs nothing.
   * @example if ((await c.sizeof("void *")) === 8) c.define("WIDE");
   */
  sizeof(type: string, options?: PrologueOptions): Promise<number>;
  /**
   * The type's alignment in a struct, or 0 if there is none. Defines `ALIGNOF_DOUBLE`. Runs nothing.
   * @example c.alignof("double");
   */
  alignof(type: string, options?: PrologueOptions): Promise<number>;
  /**
   * Whether the host stores the high byte first. Defines `WORDS_BIGENDIAN`. Runs nothing.
   * @example c.bigEndian();
   */
  bigEndian(options?: CheckOptions): Promise<boolean>;
  /**
   * Whether the library links and has the function. Defines `HAVE_LIBM`, and prepends `-lm` to `LIBS`.
   * @example c.library("m", "cos");
   */
  library(name: string, symbol?: string, options?: LibraryOptions): Promise<boolean>;
  /**
   * Whether the function links as it is or with one of the libraries, which is then prepended to `LIBS`.
   * @example c.searchLibraries("socket", ["socket", "nsl"]);
   */
  searchLibraries(symbol: string, libraries: Words, options?: CheckOptions): Promise<boolean>;
  /**
   * Whether the compiler knows the flag, which is then appended to `CFLAGS`, or `CXXFLAGS`.
   * @example c.compilerFlag("-Wshadow");
   */
  compilerFlag(flag: Words, options?: FlagOptions): Promise<boolean>;
  /**
   * Whether the flag is known when linking; it is then appended to `LDFLAGS`.
   * @example c.linkerFlag("-Wl,-z,relro");
   */
  linkerFlag(flag: Words, options?: FlagOptions): Promise<boolean>;
  /**
   * Whether the source compiles. It sees the macros defined so far.
   * @example c.compiles("_Thread_local int n;", { define: "HAVE_THREAD_LOCAL" });
   */
  compiles(source: string, options?: SourceOptions): Promise<boolean>;
  /**
   * Whether the program compiles and links.
   * @example c.links("int main(void) { return 0; }", { cflags: "-static", define: "CAN_BE_STATIC" });
   */
  links(source: string, options?: SourceOptions): Promise<boolean>;
  /**
   * Whether the program builds and exits with status 0.
   * @example c.runs("int main(void) { return (char) -1 > 0; }", { define: "SIGNED_CHAR", whenCross: false });
   */
  runs(source: string, options?: RunOptions): Promise<boolean>;
  /**
   * The path of the first of the programs that is found. Sets the variable, unless the user did.
   * @example c.program("PERL", ["perl5", "perl"]);
   */
  program(variable: string, names: Words, options?: ProgramOptions): Promise<string | undefined>;
  /**
   * Whether a shared library can be built. Sets `SH_CFLAGS`, `SH_LDFLAGS` and `SH_EXT`.
   * @example if (await c.sharedLibraries()) c.define("HAVE_PLUGINS");
   */
  sharedLibraries(): Promise<boolean>;
  /**
   * Defines `_GNU_SOURCE` and its like for other systems. Call it before other checks.
   * @example c.systemExtensions();
   */
  systemExtensions(): Promise<boolean>;
  /**
   * Whether `off_t` has 64 bits, with `_FILE_OFFSET_BITS` or `_LARGE_FILES` defined where that takes one.
   * @example c.largeFiles();
   */
  largeFiles(): Promise<boolean>;
  /**
   * Whether the compiler has the keyword in some spelling. Defines it as that spelling, or as nothing.
   * @example c.keyword("inline");
   */
  keyword(name: "const" | "inline" | "restrict" | "volatile"): Promise<boolean>;

  /**
   * An optional part of the program. "no" skips `detect`; "auto" takes its answer; "yes" stops if the
   * answer is no. A feature that ends up off leaves no flag or macro behind.
   * @example await c.feature("auto", "Compression", () => c.package("zlib"));
   */
  feature(want: Want, label: string, detect: () => Found | Promise<Found>, options?: FeatureOptions): Promise<boolean>;

  /**
   * Sets a variable; a boolean gives "yes" or "no". With `verbatim`, a Makefile gets the text unescaped, newlines and all.
   * @example c.set("SPOOL", "/var/mail");
   */
  set(
    name: string,
    value: string | number | boolean | readonly string[] | undefined,
    options?: { verbatim?: boolean },
  ): void;
  /**
   * A variable as the calls so far leave it, or an answer such as `ac_cv_func_fork`; empty if it is not set.
   * @example if (c.get("CFLAGS").includes("-O0")) c.define("SLOW");
   */
  get(name: string): string;
  /**
   * Names the variables that make up the command line of every later check. A list that is left out stays as it is.
   * At first they are `["CC"]`, `["CFLAGS", "CPPFLAGS"]`, `["CPPFLAGS"]`, `["LDFLAGS"]` and `["LIBS"]`.
   * @example c.checkVariables({ compile: ["CFLAGS", "c_switch_site", "CPPFLAGS"], libs: ["LIBS", "libs_system"] });
   */
  checkVariables(lists: CheckVariables): void;
  /**
   * As `get`, with references such as `${prefix}` filled in.
   * @example c.defineString("DATA_DIR", c.expand("datadir"));
   */
  expand(name: string): string;
  /**
   * What the user set a variable to, as an argument, in the environment or in a site file.
   * @example c.set("PAGER", c.given("PAGER") ?? "more");
   */
  given(name: string): string | undefined;
  /**
   * Adds words at the end of a variable.
   * @example c.append("CPPFLAGS", "-DNDEBUG");
   */
  append(name: string, ...words: string[]): void;
  /**
   * Adds words at the start of a variable.
   * @example c.prepend("LIBS", "-lm");
   */
  prepend(name: string, ...words: string[]): void;
  /**
   * Appends to `extra_objs`.
   * @example c.addObjs("nas.o");
   */
  addObjs(...files: string[]): void;
  /**
   * Defines a macro as C text. Later checks see it.
   * @example c.define("MOST_FILES", 64);
   */
  define(name: string, value?: string | number): void;
  /**
   * Defines a macro as a C string that holds the text.
   * @example c.defineString("SPOOL", "/var/mail");
   */
  defineString(name: string, text: string): void;
  /**
   * The directories of the runpath, as the calls so far leave it.
   * @example c.summary("Linking", c.computeRunpath().join(":"));
   */
  computeRunpath(): string[];
  /**
   * Adds a directory in which programs look for shared libraries when they start.
   * @example c.addRunpath("/opt/ring/lib");
   */
  addRunpath(directory: string): void;

  /**
   * Adds a line to the summary and to `Installation`.
   * @example c.summary("Mail", "Locking with flock.");
   */
  summary(section: string, line: string): void;
  /**
   * Shows variables with their values.
   * @example c.print("CC", "CFLAGS");
   */
  print(...names: string[]): void;
  /**
   * Shows a warning, and goes on.
   * @example c.warn("building without sound");
   */
  warn(message: string): void;
  /**
   * Stops with exit status 1.
   * @example if (!(await c.header("poll.h"))) c.die("poll.h is needed");
   */
  die(message: string): never;
  /**
   * Stops with exit status 2.
   * @example if (c.given("CC") === "cc1") c.usageError("CC must be a driver, such as gcc");
   */
  usageError(message: string): never;
}
