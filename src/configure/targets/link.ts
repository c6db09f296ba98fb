// From objects to programs and libraries.
//
// What uses one of the project's shared libraries is linked twice. The file in the build directory finds its libraries
// by a runpath relative to itself. The file that is installed has the runpath of the installation, and nothing of the
// build directory. `make` links both, so that `make install` only copies.
import { posix } from "node:path";
import { clFlags } from "../toolchain/cl.ts";
import { LANGUAGES } from "../toolchain/dialects.ts";
import { computeRunpath, isSystemDirectory } from "../toolchain/runpath.ts";
import { objectOf, SHORT_NAMES } from "./compile.ts";
import { declarationError, isInternal, type Target, usedBy } from "./graph.ts";
import { folderOf, type Plan } from "./plan.ts";
import { flagsText, WORK_DIR } from "./spelling.ts";

/** Windows takes a command of 32 kB, and a shell on Linux one of 128 kB. */
const LONGEST_LIST = 20_000;

interface Rule {
  output: string;
  needs: string[];
}

export interface Linking {
  /** The objects, for a recipe. */
  objects: string[];
  /** The folder to make for its files, if they do not lie at the top. */
  folder: string;
  archive: Rule | undefined;
  /** The list of what a DLL exports, which Microsoft's linker does not work out for itself. */
  exports: Rule | undefined;
  links: (Rule & { before: string[]; after: string[]; symlinks: string[]; alsoMakes: string[] })[];
  /** Windows looks for a DLL beside the program. */
  copies: { output: string; from: string }[];
}

/** The libraries whose objects are a part of this one. */
export function partsOf(library: Target): Target[] {
  return library.sources.length > 0 ? usedBy(library, isInternal).filter(isInternal) : [];
}

/** What linking against the library takes of its own flags. */
export function neededFlags(plan: Plan, { declared: { flags } }: Target): string[] {
  const { spelling } = plan.context;
  const others = spelling.expandWords([flags.publicFlags, flags.cflags, flags.cxxflags, flags.ldflags].flat());
  return [...others.filter((word) => /^-(L.|pthread$|fopenmp)/.test(word)), ...libsOf(plan, flags.libs)];
}

/** `m` and `-lm` both name a library, as they do for a check. */
function libsOf(plan: Plan, libs: readonly string[]): string[] {
  return plan.context.spelling
    .expandWords(libs)
    .map((word, index, words) =>
      /^\w[\w+-]*$/.test(word) && !/^-(framework|l|L|u|Xlinker)$/.test(words[index - 1] ?? "") ? `-l${word}` : word,
    );
}

export function hasCxx(targets: readonly Target[]): boolean {
  return targets.some(({ sources }) => sources.some(({ language }) => language === "c++"));
}

/** The file that `make install` copies for a program or a shared library. */
export function installedCopy(plan: Plan, target: Target): string {
  const built = builtFile(plan, target);
  if (target.declared.install === undefined) return built;
  const { platform } = plan.context;
  const differs =
    (platform.origin !== undefined && sharedAmong(plan, target).length > 0) ||
    (platform.recordsOwnPath && target.declared.kind === "library");
  return differs ? `${WORK_DIR}/${target.id}/for-install/${posix.basename(built)}` : built;
}

function exportsFile({ id }: Target): string {
  return `${WORK_DIR}/${id}/exports.def`;
}

function builtFile(plan: Plan, target: Target): string {
  if (target.declared.kind !== "library") return plan.programFile(target);
  const { folder, shared } = plan.libraryFiles(target);
  return folder + (shared?.file ?? "");
}

function sharedAmong(plan: Plan, target: Target): Target[] {
  const wantsStatic = target.declared.flags.ldflags.includes("-static");
  return usedBy(target).filter((library) => {
    const { shared, archive } = plan.libraryFiles(library);
    return shared && !(wantsStatic && archive);
  });
}

export function planLinking(plan: Plan, target: Target): Linking {
  const { declared, id } = target;
  const isLibrary = declared.kind === "library";
  const members = [target, ...(isLibrary && !isInternal(target) ? partsOf(target) : [])];
  const paths = members.flatMap((member) => member.sources.map((source) => objectOf(plan, member, source)));
  const list = plan.stamp(id, "objects.list", paths);
  const variables = members.filter(({ sources }) => sources.length > 0).map((member) => `$(${member.id}_objects)`);
  const needs = [...variables, list];
  const files = isLibrary ? plan.libraryFiles(target) : undefined;
  const linking: Linking = {
    objects: paths.join(" ").length < LONGEST_LIST ? variables : [plan.usesCl(target) ? `@${list}` : `$$(cat ${list})`],
    folder: folderOf(declared.name),
    archive: files?.archive ? { output: plan.claim(files.archive, declared), needs } : undefined,
    exports: files?.shared && plan.usesCl(target) ? { output: exportsFile(target), needs } : undefined,
    links: [],
    copies: [],
  };
  if (files && !files.shared) return linking;

  const built = plan.claim(builtFile(plan, target), declared);
  for (const output of new Set([built, installedCopy(plan, target)])) {
    const isInstalled = output !== built;
    const { before, after, libraries, stamps } = linkCommand(plan, target, members, output, isInstalled);
    const beside = (names: readonly string[]): string[] =>
      isInstalled ? [] : names.map((name) => plan.claim(folderOf(built) + name, declared));
    linking.links.push({
      output,
      needs: [...needs, ...libraries, ...stamps, ...(linking.exports ? [linking.exports.output] : [])],
      before,
      after,
      symlinks: beside(files?.shared?.links ?? []),
      alsoMakes: beside(files?.shared?.importLibrary ? [files.shared.importLibrary] : []),
    });
  }
  if (plan.context.platform.origin === undefined && !isLibrary) {
    for (const from of sharedAmong(plan, target).map((library) => builtFile(plan, library))) {
      const output = folderOf(built) + posix.basename(from);
      if (output === from) continue;
      linking.links[0]?.needs.push(output);
      if (!plan.products.has(output)) linking.copies.push({ output: plan.claim(output, declared), from });
    }
  }
  return linking;
}

/** The words before and after a link's objects, and the files that it depends on. */
function linkCommand(
  plan: Plan,
  target: Target,
  members: readonly Target[],
  output: string,
  isInstalled: boolean,
): Record<"before" | "after" | "libraries" | "stamps", string[]> {
  const { spelling, platform, compilers } = plan.context;
  const { kind, flags, abi, install } = target.declared;
  const used = usedBy(target);
  const shared = sharedAmong(plan, target);
  // An internal library that is reached only through another kind is a part of that one already.
  const direct = usedBy(target, (library) => isInternal(library) || library.sources.length === 0);
  const archived = used.filter(
    (library) =>
      !shared.includes(library) && !members.includes(library) && (!isInternal(library) || direct.includes(library)),
  );
  const inputs = used.flatMap((library) => {
    const { archive, folder, shared: names } = plan.libraryFiles(library);
    if (!shared.includes(library))
      return archive && archived.includes(library) ? { needed: archive, word: archive } : [];
    const needed = isInstalled ? installedCopy(plan, library) : builtFile(plan, library);
    return { needed, word: names?.importLibrary ? folder + names.importLibrary : needed };
  });

  const language = hasCxx([...members, ...archived, ...archived.flatMap(partsOf)]) ? "c++" : "c";
  const suffix = kind === "generator" ? "_FOR_BUILD" : "";
  const { compiler, flags: flagsVariable } = LANGUAGES[language];
  const names = kind === "library" ? plan.libraryFiles(target).shared : undefined;
  const installedIn = isInstalled && install !== undefined ? spelling.expand(install) : undefined;
  const sharedFlags = names && [
    ...(plan.context.shared?.link ?? []),
    ...platform.sharedFlags({ ...names, abi: abi?.split(".") ?? [], folder: folderOf(output), installedIn }),
  ];
  const libs = [...libsOf(plan, flags.libs), ...used.flatMap((library) => neededFlags(plan, library))];
  const own = spelling.expandWords([...flags[`${SHORT_NAMES[language]}flags`], ...flags.ldflags]);
  const runpath = kind === "generator" ? [] : extraRunpath(plan, target, isInstalled, [...own, ...libs]);
  const isOptimisedLate = [...spelling.wordsIn(flagsVariable), ...own].some((word) => word.startsWith("-flto"));
  const hiding = isOptimisedLate && compilers[language]?.dialect.gnuLike && !suffix ? ["$(hide_builddir)"] : [];
  const before = [
    `$(${compiler}${suffix})`,
    ...hiding,
    `$(${flagsVariable}${suffix})`,
    // In front of the project's runpath, which may lead to an older installation of the same library.
    ...flagsText(plan.context.runpathFlags(runpath)),
    `$(LDFLAGS${suffix})`,
  ];
  const after = inputs.map(({ word }) => word);
  const projectLibs = suffix ? [] : ["$(LIBS)"];
  if (plan.usesCl(target)) {
    // A program that exports something gets an import library too, which must not replace a library's.
    const ours = names ? `-DEF:${exportsFile(target)}` : `-IMPLIB:${WORK_DIR}/${target.id}/program.lib`;
    const spelt = clFlags([...(sharedFlags ?? []), ours, ...own, ...libs]);
    const hasLink = !suffix && spelling.wordsIn("LIBS").includes("-link");
    before.push(...flagsText(spelt.compiler), "-Fe$@");
    after.push(
      ...flagsText(spelt.libraries),
      ...projectLibs,
      ...(hasLink ? [] : ["-link"]),
      ...flagsText(spelt.linker),
    );
  } else {
    before.push(...flagsText([...own, ...(sharedFlags ?? [])]), "-o $@");
    after.push(...flagsText(libs), ...projectLibs);
  }
  const stamped = [...before, ...after, ...(suffix ? spelling.wordsIn("LDFLAGS_FOR_BUILD") : [])];
  const stamp = plan.stamp(target.id, isInstalled ? "for-install/link.flags" : "link.flags", stamped);
  return {
    before,
    after,
    libraries: inputs.map(({ needed }) => needed),
    stamps: [stamp, ...(suffix ? [] : [`${WORK_DIR}/link.flags`])],
  };
}

/** The directories that the target needs beside those of the project's runpath. */
function extraRunpath(plan: Plan, target: Target, isInstalled: boolean, words: readonly string[]): string[] {
  const { spelling, platform, runpath } = plan.context;
  if (platform.origin === undefined) return [];
  const ours = sharedAmong(plan, target).flatMap((library) => {
    const { install, name } = library.declared;
    if (!isInstalled) {
      const way = posix.relative(posix.dirname(target.declared.name), posix.dirname(name));
      return `${platform.origin}${way && `/${way}`}`;
    }
    if (install === undefined) {
      const next = `Install ${name} too, or let it be static.`;
      throw declarationError(
        target.declared,
        `${target.declared.name} is installed, but its shared library ${name} is not`,
        next,
      );
    }
    const directory = spelling.expand(install);
    const isFound = platform.recordsOwnPath || isSystemDirectory(directory);
    return isFound || runpath.fixed ? [] : computeRunpath(runpath, [], [directory]);
  });
  return [...new Set([...ours, ...(runpath.fixed ? [] : computeRunpath(runpath, words, []))])];
}
