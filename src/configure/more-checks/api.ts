import type { CheckOptions, DefineOptions, FlagOptions, PrologueOptions, SourceOptions, Words } from "../checks/api.ts";

export interface OutputOfOptions extends SourceOptions {
  /** The text to assume when cross-compiling, where the program cannot be run; false for a failure. */
  whenCross?: string | false;
}

export interface CommandOptions {
  /** Where it runs, if not in the build directory. */
  cwd?: string;
  /** More environment variables. */
  env?: Readonly<Record<string, string>>;
}

export interface FlagListOptions extends FlagOptions {
  /** Takes only the first flag that is known. */
  first?: boolean;
  /** Takes each flag with which a program builds, even with a warning, and appends none twice. */
  tolerant?: boolean;
  /** With `tolerant`: the program to try, in place of an empty one. */
  source?: string;
}

export interface AcceptsFlagOptions extends CheckOptions {
  /** The program is linked too. */
  links?: boolean;
  /** The program to try, in place of an empty one. */
  source?: string;
}

export interface ThreadsOptions extends DefineOptions {
  /** Adds no `-lpthread` where `-pthread` works, as AX_PTHREAD did up to its serial 26. */
  flagOnly?: boolean;
}

export interface PackageOptions extends DefineOptions {
  /** Sets NAME_CFLAGS and NAME_LIBS, and leaves CPPFLAGS and LIBS alone. */
  variable?: string;
  /** Gives the libraries for a static link. */
  static?: boolean;
  /** Stops if the package is missing. */
  required?: boolean;
}

export interface PackageVariableOptions {
  /** A variable to set to the value. If the user set it, that is the answer. */
  variable?: string;
}

export interface CompilerIdentity {
  name: "gcc" | "clang" | "apple-clang" | "tcc" | "intel" | "nvhpc" | "msvc" | "unknown";
  /** Three numbers, such as `12.2.0`. */
  version: string;
  major: number;
  minor: number;
}

/** The calls for the less common checks. */
export interface MoreCheckCalls {
  /**
   * The value of an integer expression, or undefined. A constant one runs nothing, so it works when cross-compiling.
   * @example const longest = await c.compute("PATH_MAX", { includes: ["limits.h"] });
   */
  compute(expression: string, options?: PrologueOptions): Promise<number | undefined>;
  /**
   * What a macro expands to, as text, or undefined if it is not defined.
   * @example const version = await c.macroValue("ZLIB_VERSION", { includes: ["zlib.h"] });
   */
  macroValue(name: string, options?: PrologueOptions): Promise<string | undefined>;
  /**
   * The preprocessor's output, without line markers, or undefined if it fails.
   * @example const isElf = (await c.preprocess("#ifdef __ELF__\nis elf\n#endif"))?.includes("is elf");
   */
  preprocess(source: string, options?: Omit<SourceOptions, "preset">): Promise<string | undefined>;
  /**
   * What a program prints, or undefined if it does not build or does not exit with status 0.
   * @example await c.outputOf('int main(void) { puts("hi"); return 0; }', { includes: [], whenCross: "hi\n" });
   */
  outputOf(source: string, options?: OutputOfOptions): Promise<string | undefined>;
  /**
   * Runs a command, with no shell. One that is not installed is not `ok`.
   * @example const { ok, stdout } = await c.command(["git", "describe"], { cwd: c.srcdir });
   */
  command(words: Words, options?: CommandOptions): Promise<{ ok: boolean; stdout: string }>;

  /**
   * Whether the compiler has the attribute for this host. Defines `HAVE_ATTRIBUTE_NORETURN`.
   * @example c.attribute("noreturn");
   */
  attribute(name: string, options?: CheckOptions): Promise<boolean>;
  /**
   * Whether the compiler has the builtin function. Defines `HAVE___BUILTIN_EXPECT`.
   * @example c.builtin("__builtin_expect");
   */
  builtin(name: string, options?: CheckOptions): Promise<boolean>;
  /**
   * Which compiler this is, and its version.
   * @example const { name, major } = await c.compiler();
   */
  compiler(options?: Pick<CheckOptions, "language">): Promise<CompilerIdentity>;
  /**
   * Whether the compiler has this standard or a later one. A flag that it takes is appended to `CFLAGS`, or `CXXFLAGS`.
   * @example if (!(await c.standard("c11"))) c.die("a C11 compiler is needed");
   */
  standard(
    name: "c99" | "c11" | "c17" | "c23" | "c++11" | "c++14" | "c++17" | "c++20" | "c++23",
    options?: Pick<FlagOptions, "cflags" | "define" | "variable">,
  ): Promise<boolean>;
  /**
   * Whether there is a C compiler for the build machine. Sets `CC_FOR_BUILD`, its flags and `BUILD_EXEEXT`.
   * @example c.buildCompiler();
   */
  buildCompiler(): Promise<boolean>;

  /**
   * Appends those of the flags that the compiler knows to `CFLAGS`, or `CXXFLAGS`, and gives them.
   * @example c.compilerFlags(["-Wall", "-Wextra", "-Wlogical-op"]);
   */
  compilerFlags(flags: Words, options?: FlagListOptions): Promise<string[]>;
  /**
   * Appends those of the flags that are known when linking to `LDFLAGS`, and gives them.
   * @example c.linkerFlags(["-Wl,--gc-sections", "-Wl,-dead_strip"], { first: true });
   */
  linkerFlags(flags: Words, options?: FlagListOptions): Promise<string[]>;
  /**
   * Whether a program builds with the flag, even with a warning. It changes no variable.
   * @example if (await c.acceptsFlag("-msse2", { cflags: "-Werror" })) c.addObjs("sse2.o");
   */
  acceptsFlag(flag: Words, options?: AcceptsFlagOptions): Promise<boolean>;
  /**
   * Appends a flag to a variable that does not have it yet.
   * @example c.appendFlag("CFLAGS", "-Wall");
   */
  appendFlag(variable: string, flag: string): void;

  /**
   * Whether POSIX threads can be used. Defines `HAVE_PTHREAD`, and sets `PTHREAD_CFLAGS`, `PTHREAD_LIBS` and `PTHREAD_CC`.
   * @example if (await c.threads()) c.append("CFLAGS", c.get("PTHREAD_CFLAGS"));
   */
  threads(options?: ThreadsOptions): Promise<boolean>;
  /**
   * Whether the X Window System is there. Sets `X_CFLAGS`, `X_LIBS`, `X_PRE_LIBS` and `X_EXTRA_LIBS`, or with
   * `libraries: false` only `x_includes` and `x_libraries`.
   * @example if (await c.x11()) c.addObjs("window.o");
   */
  x11(options?: { libraries?: boolean }): Promise<boolean>;
  /**
   * Whether there is a working iconv. Defines `HAVE_ICONV` and `ICONV_CONST`, and sets `LIBICONV`.
   * @example c.iconv();
   */
  iconv(options?: DefineOptions): Promise<boolean>;
  /**
   * Whether messages can be translated with GNU gettext, and the user has not given `--disable-nls`. Defines
   * `ENABLE_NLS`, and sets `USE_NLS` and `LIBINTL`.
   * @example if (await c.gettext()) c.output("po/Makefile");
   */
  gettext(): Promise<boolean>;
  /**
   * Whether `time_t` has 64 bits, with `_TIME_BITS` defined where that takes it. Call it before other checks.
   * @example c.year2038();
   */
  year2038(): Promise<boolean>;

  /**
   * Whether pkg-config knows the packages. Defines `HAVE_ZLIB`, and extends `CPPFLAGS` and `LIBS`.
   * @example c.package("zlib >= 1.2");
   */
  package(modules: string, options?: PackageOptions): Promise<boolean>;
  /**
   * Whether pkg-config knows the packages. It changes no variable.
   * @example const isNew = await c.packageExists("libpng >= 1.6");
   */
  packageExists(modules: string, options?: DefineOptions): Promise<boolean>;
  /**
   * A package's version, or undefined if pkg-config does not know it.
   * @example c.summary("Libraries", `zlib ${await c.packageVersion("zlib")}`);
   */
  packageVersion(module: string): Promise<string | undefined>;
  /**
   * A variable of a package's `.pc` file, or undefined if it is empty or missing.
   * @example c.packageVariable("systemd", "systemdsystemunitdir", { variable: "unitdir" });
   */
  packageVariable(module: string, name: string, options?: PackageVariableOptions): Promise<string | undefined>;
  /**
   * Whether pkg-config is installed, in this version or a later one. If not, `PKG_CONFIG` becomes empty.
   * @example if (!(await c.pkgConfig("0.29"))) c.die("pkg-config 0.29 is needed");
   */
  pkgConfig(version?: string): Promise<boolean>;
}
