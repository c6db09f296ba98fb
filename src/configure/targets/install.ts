// What `make install` puts where.
import { posix } from "node:path";
import type { Declaration } from "./declarations.ts";
import { declarationError, describe, type File, type Graph, type Target } from "./graph.ts";
import { installedCopy } from "./link.ts";
import { pcPath } from "./pc-file.ts";
import type { Plan } from "./plan.ts";

interface Entry {
  declared: Declaration;
  directory: string;
  name: string;
  /** The file to copy, or the name that a link leads to. */
  from: File | string;
  how: "PROGRAM" | "SCRIPT" | "DATA";
  /** The flags with which it may be stripped. */
  strip?: string[];
}

export interface InstallRules {
  folders: string[];
  files: { command: string; from: string; to: string }[];
  stripped: { flags: string[]; to: string }[];
}

/** `rename` gives the name that `--program-prefix` and its kin make of a program's. */
export function planInstallation(plan: Plan, rename: (name: string) => string): InstallRules {
  const { spelling } = plan.context;
  const entries = [
    ...plan.graph.targets.flatMap((target) => entriesOf(plan, target, rename)),
    ...plan.graph.data.flatMap(({ declared, files }) =>
      files.map((from): Entry => {
        const how = declared.executable ? "SCRIPT" : "DATA";
        const entry = { declared, from, how, name: nameBelow(declared.root, from, declared) } as const;
        if (declared.kind === "data")
          return { ...entry, directory: declared.install ?? "${datadir}/${PACKAGE_TARNAME}" };
        const [, page = "", ending, section] = /^(.+)(\.([0-9nl])[a-z]*(?:\.gz)?)$/.exec(entry.name) ?? [];
        if (!section)
          throw declarationError(
            declared,
            `${from.name} names no section of the manual`,
            "End it with one: .1, .3, .5.",
          );
        return { ...entry, directory: `\${mandir}/man${section}`, name: rename(page) + ending };
      }),
    ),
  ];
  const installation: InstallRules = { folders: [], files: [], stripped: [] };
  const taken = new Map<string, Entry>();
  for (const entry of entries) {
    const { declared, directory, name, from, how, strip } = entry;
    const path = posix.join(spelling.expand(directory), name);
    const other = taken.get(path);
    // Two libraries may share a header.
    if (other && nameOf(other.from) === nameOf(from)) continue;
    if (other) {
      const cause = `${nameOf(from)} would be installed as ${path}, and so would ${nameOf(other.from)}`;
      const next = `That is of ${describe(other.declared)}, at ${other.declared.place}. Rename one, or keep their folders with headerRoot or root.`;
      throw declarationError(declared, cause, next);
    }
    taken.set(path, entry);
    const to = spelling.destination(directory, name);
    installation.folders.push(spelling.destination(directory, name.includes("/") ? posix.dirname(name) : ""));
    installation.files.push(
      typeof from === "string"
        ? { command: "ln -sf", from, to }
        : { command: `$(INSTALL_${how})`, from: spelling.inRecipe(from), to },
    );
    if (strip) installation.stripped.push({ flags: strip, to });
  }
  return { ...installation, folders: [...new Set(installation.folders)] };
}

/** The names that `rename` may be asked for. */
export function renamable(graph: Graph): string[] {
  const programs = graph.targets.map(({ declared }) => posix.basename(declared.name));
  const pages = graph.data.flatMap(({ declared }) => (declared.kind === "manual" ? declared.files : []));
  return [...programs, ...pages.map((name) => posix.basename(name).replace(/\.[0-9nl][a-z]*(\.gz)?$/, ""))];
}

function nameOf(from: Entry["from"]): string {
  return typeof from === "string" ? from : from.name;
}

function nameBelow(root: string | undefined, { name }: File, declared: Declaration): string {
  if (root === undefined) return posix.basename(name);
  const below = posix.relative(root, name);
  if (below.startsWith("../"))
    throw declarationError(declared, `${name} is not inside ${root}`, "Correct the root, or move the file.");
  return below;
}

function entriesOf(plan: Plan, target: Target, rename: (name: string) => string): Entry[] {
  const { declared } = target;
  const directory = declared.install;
  if (directory === undefined) return [];
  const copy = (path: string, how: Entry["how"], more: Partial<Entry> = {}): Entry => ({
    declared,
    directory,
    name: posix.basename(path),
    from: { name: path, isBuilt: true },
    how,
    ...more,
  });
  if (declared.kind !== "library") {
    const name = rename(posix.basename(declared.name)) + plan.context.spelling.expand("${EXEEXT}");
    return [copy(installedCopy(plan, target), "PROGRAM", { name, strip: [] })];
  }

  const { archive, folder, shared } = plan.libraryFiles(target);
  const entries = archive ? [copy(archive, "DATA", { strip: ["-S"] })] : [];
  if (shared) {
    const { file, links, importLibrary } = shared;
    const place = importLibrary && directory === "${libdir}" ? "${bindir}" : directory;
    entries.push(copy(installedCopy(plan, target), "PROGRAM", { directory: place, strip: ["-x", "-S"] }));
    entries.push(...links.map((link) => copy(link, "DATA", { from: file })));
    if (importLibrary) entries.push(copy(folder + importLibrary, "DATA"));
  }
  for (const from of target.headers)
    entries.push(
      copy("", "DATA", { from, directory: "${includedir}", name: nameBelow(declared.headerRoot, from, declared) }),
    );
  return [...entries, copy(pcPath(target), "DATA", { directory: "${libdir}/pkgconfig" })];
}
