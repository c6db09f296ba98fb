// How each kind of system names and links its libraries.
import type { Machine } from "../toolchain/triple.ts";

/** The names of a shared library's files, with no folder. */
export interface SharedNames {
  file: string;
  /** The name that a program records, and loads the library by. */
  soname: string;
  /** Symbolic links to `file`. */
  links: string[];
  /** What a program is linked against in the library's place. */
  importLibrary?: string;
}

export interface SharedLink extends SharedNames {
  abi: readonly string[];
  /** The folder that the link writes to, with its slash. */
  folder: string;
  /** Where the library will be loaded from; undefined in the build directory. */
  installedIn: string | undefined;
}

export interface Platform {
  /** `isAlone` if there is no shared library beside it. */
  archiveName(name: string, isAlone: boolean): string;
  sharedNames(name: string, abi: readonly string[]): SharedNames;
  /** What a shared library's link takes, beside the flags that `c.sharedLibraries` finds. */
  sharedFlags(link: SharedLink): string[];
  /** In a runpath, the folder of the file that holds it. With none, a library must lie beside its program. */
  origin: string | undefined;
  /** A library holds the path that it is installed under. */
  recordsOwnPath: boolean;
}

const archiveName = (name: string): string => `lib${name}.a`;

function windows(prefix: string): Platform {
  return {
    archiveName,
    sharedNames(name, [major]) {
      const file = `${prefix}${name}${major === undefined ? "" : `-${major}`}.dll`;
      return { file, soname: file, links: [], importLibrary: `lib${name}.dll.a` };
    },
    sharedFlags: ({ folder, importLibrary }) => [`-Wl,--out-implib,${folder}${importLibrary}`],
    origin: undefined,
    recordsOwnPath: false,
  };
}

/** `-lring` means `ring.lib`, which is the import library where there is one. */
const MICROSOFT: Platform = {
  ...windows(""),
  archiveName: (name, isAlone) => `${isAlone ? "" : "lib"}${name}.lib`,
  sharedNames: (name, abi) => ({ ...windows("").sharedNames(name, abi), importLibrary: `${name}.lib` }),
  sharedFlags: ({ folder, importLibrary }) => [`-IMPLIB:${folder}${importLibrary}`],
};

const MACH_O: Platform = {
  archiveName,
  sharedNames(name, [major]) {
    const plain = `lib${name}.dylib`;
    const file = major === undefined ? plain : `lib${name}.${major}.dylib`;
    return { file, soname: file, links: file === plain ? [] : [plain] };
  },
  sharedFlags: ({ soname, abi, installedIn }) => [
    ...["-install_name", `${installedIn ?? "@rpath"}/${soname}`],
    ...(abi.length > 0 ? ["-compatibility_version", abi.slice(0, 2).join("."), "-current_version", abi.join(".")] : []),
  ],
  origin: "@loader_path",
  recordsOwnPath: true,
};

const ELF: Platform = {
  archiveName,
  sharedNames(name, abi) {
    const named = (numbers: readonly string[]): string => [`lib${name}.so`, ...numbers].join(".");
    const [file, soname] = [named(abi), named(abi.slice(0, 1))];
    return { file, soname, links: [...new Set([soname, named([])])].filter((link) => link !== file) };
  },
  sharedFlags: ({ soname }) => [`-Wl,-soname,${soname}`],
  origin: "$ORIGIN",
  recordsOwnPath: false,
};

const PLATFORMS: readonly (readonly [os: RegExp, Platform])[] = [
  [/^(mingw|windows)/, windows("lib")],
  [/^cygwin/, windows("cyg")],
  [/^msys/, windows("msys-")],
  [/^darwin/, MACH_O],
];

export function platformOf(host: Machine, usesCl: boolean): Platform {
  return usesCl ? MICROSOFT : (PLATFORMS.find(([os]) => os.test(host.os))?.[1] ?? ELF);
}
