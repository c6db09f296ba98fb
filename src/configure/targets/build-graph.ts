// Ties the declarations together: each name becomes the file or target that it stands for. Whatever is missing,
// declared twice or circular is found here, and told with its line in `configure.ts`.
import { posix, resolve } from "node:path";
import { isDirectory, isFile, listDirectory } from "../../support/files.ts";
import { didYouMean } from "../../support/nearest.ts";
import type { Program } from "./api.ts";
import type { Declaration } from "./declarations.ts";
import {
  declarationError,
  describe,
  type File,
  type Generation,
  type Graph,
  HEADER,
  isInternal,
  isTarget,
  languageOf,
  SUFFIXES,
  type Target,
  usedBy,
  type Word,
} from "./graph.ts";

export interface KnownFiles {
  srcdir: string;
  /** The files and links that configuring writes. */
  written: readonly string[];
  /** The objects that checks chose, by the variable that holds them. */
  chosen: Readonly<Record<"extra_objs" | "LIBOBJS", readonly string[]>>;
}

export function buildGraph(declarations: readonly Declaration[], files: KnownFiles): Graph {
  return new GraphBuilder(files).build(declarations);
}

class GraphBuilder {
  private readonly files: KnownFiles;
  private readonly graph: Graph = { targets: [], generations: [], data: [] };
  private readonly libraries = new Map<string, Target>();
  private readonly programs = new Map<string, Target>();
  private readonly makers = new Map<string, Generation>();
  private readonly ids = new Set<string>();

  constructor(files: KnownFiles) {
    this.files = files;
  }

  build(declarations: readonly Declaration[]): Graph {
    const { targets, generations, data } = this.graph;
    for (const declared of declarations) this.enter(declared);
    for (const node of [...targets, ...generations]) {
      node.inputs = node.declared.inputs.map((name) => this.file(name, node.declared));
      node.command = node.declared.command.map((word) => this.word(word, node));
    }
    for (const target of targets) {
      const { declared } = target;
      target.uses = declared.uses.map((name) => this.named(this.libraries, "library", name, declared));
      target.headers = declared.headers.map((name) => this.file(name, declared));
      this.addSources(target, declared.sources);
    }
    for (const each of data) each.files = each.declared.files.map((name) => this.file(name, each.declared));
    rejectCycles([...targets, ...generations]);
    this.addUnclaimedObjects();
    return this.graph;
  }

  private enter(declared: Declaration): void {
    if ("name" in declared) {
      const isLibrary = declared.kind === "library";
      const id = this.idFor(isLibrary ? `lib${posix.basename(declared.name)}` : declared.name);
      const target = { declared, id, sources: [], privateHeaders: [], headers: [], uses: [], command: [], inputs: [] };
      register(isLibrary ? this.libraries : this.programs, declared.name, target);
      this.graph.targets.push(target);
    } else if (declared.kind === "generate") {
      const generation = { declared, id: this.idFor(declared.files[0] ?? ""), command: [], inputs: [] };
      for (const name of declared.files) register(this.makers, name, generation);
      this.graph.generations.push(generation);
    } else this.graph.data.push({ declared, files: [] });
  }

  /** Unique even where the file system ignores case. */
  private idFor(name: string): string {
    const plain = name.replace(/\W/g, "_");
    let id = plain;
    for (let count = 2; this.ids.has(id.toLowerCase()); count++) id = `${plain}_${count}`;
    this.ids.add(id.toLowerCase());
    return id;
  }

  private named(known: Map<string, Target>, what: string, name: string, user: Declaration): Target {
    const target = known.get(name);
    if (target) return target;
    const hint = what === "library" ? "One from outside the project goes in libs." : "Declare it.";
    throw declarationError(user, `the project has no ${what} "${name}"`, `${didYouMean(name, known.keys())}${hint}`);
  }

  private word(word: string | Program, { declared, inputs }: Target | Generation): Word {
    if (typeof word !== "string") return this.named(this.programs, "program", word.name, declared);
    return inputs.find(({ name }) => name === posix.normalize(word)) ?? word;
  }

  private find(name: string): File | undefined {
    const { srcdir, written } = this.files;
    const maker = this.makers.get(name);
    if (maker || written.some((path) => name === path || name.startsWith(`${path}/`)))
      return { name, isBuilt: true, maker };
    return isFile(resolve(srcdir, name)) ? { name, isBuilt: false } : undefined;
  }

  private file(name: string, user: Declaration): File {
    const file = this.find(name);
    if (file) return file;
    const { srcdir } = this.files;
    if (isDirectory(resolve(srcdir, name))) throw declarationError(user, `${name} is a directory`, "List its files.");
    const folder = posix.dirname(name);
    const beside = listDirectory(resolve(srcdir, folder)).map((each) => posix.join(folder, each));
    const hint = /[*?]/.test(name)
      ? "Patterns are not expanded. "
      : didYouMean(name, [...beside, ...this.makers.keys()]);
    throw declarationError(
      user,
      `there is no file ${name}`,
      `${hint}Files are named from the directory of configure.ts.`,
    );
  }

  /** The source of `alsa.o`: under that path, or beside the other sources. */
  private sourceOf(object: string, target: Target): File {
    const stem = object.replace(/(\.o|\.obj|\.lo|\.\$\(OBJEXT\))$/, "");
    const others = [target, ...this.graph.targets].flatMap(({ declared }) => declared.sources);
    for (const folder of new Set([".", ...others.map(posix.dirname)])) {
      for (const suffix of Object.values(SUFFIXES).flat()) {
        const file = this.find(posix.join(folder, stem + suffix));
        if (file) return file;
      }
    }
    throw declarationError(
      target.declared,
      `there is no source for ${object}`,
      `Write ${stem}.c, or correct the name.`,
    );
  }

  private addSources(target: Target, names: readonly string[]): void {
    const { chosen } = this.files;
    const present = new Set(target.sources.map(({ name }) => name));
    for (const given of names) {
      const variable = /^\$[({](extra_objs|LIBOBJS)[)}]$/.exec(given)?.[1] as keyof typeof chosen | undefined;
      for (const name of variable ? chosen[variable] : [given]) {
        const isObject = /\.(o|obj|lo|\$\(OBJEXT\))$/.test(name);
        const file = isObject ? this.sourceOf(name, target) : this.file(name, target.declared);
        if (present.has(file.name)) continue;
        present.add(file.name);
        const language = languageOf(file.name);
        if (language) target.sources.push({ ...file, language });
        else if (file.isBuilt || HEADER.test(file.name)) target.privateHeaders.push(file);
        else {
          const next = "Sources are C, C++ and assembler files. Turn others into those with c.targets.generate.";
          throw declarationError(target.declared, `nothing compiles ${file.name}`, next);
        }
      }
    }
  }

  /** An object that a check chose and no target names goes into each link that no installed library brings it to. */
  private addUnclaimedObjects(): void {
    const hosted = this.graph.targets.filter(
      ({ declared, sources }) => declared.kind !== "generator" && sources.length,
    );
    const claimed = new Set(hosted.flatMap(({ sources }) => sources.map(({ name }) => name)));
    const objects = Object.values(this.files.chosen).flat();
    for (const target of hosted) {
      const brings = (library: Target): boolean => !isInternal(library) && library.sources.length > 0;
      if (isInternal(target) || usedBy(target).some(brings)) continue;
      const names = objects.map((object) => (languageOf(object) ? object : this.sourceOf(object, target).name));
      this.addSources(
        target,
        names.filter((name) => !claimed.has(name)),
      );
    }
  }
}

function register<T extends Target | Generation>(known: Map<string, T>, name: string, node: T): void {
  const first = known.get(name)?.declared;
  if (first)
    throw declarationError(
      node.declared,
      `"${name}" is declared twice`,
      `Rename this one, or the one at ${first.place}.`,
    );
  known.set(name, node);
}

function needsOf(node: Target | Generation): (Target | Generation)[] {
  const code = "uses" in node ? [...node.uses, ...node.sources, ...node.privateHeaders, ...node.headers] : [];
  return [...code, ...node.inputs, ...node.command].flatMap<Target | Generation>((word) =>
    typeof word === "string" ? [] : isTarget(word) ? word : (word.maker ?? []),
  );
}

function rejectCycles(nodes: readonly (Target | Generation)[]): void {
  const sound = new Set<Target | Generation>();
  const visit = (node: Target | Generation, trail: readonly (Target | Generation)[]): void => {
    if (sound.has(node)) return;
    if (trail.includes(node)) {
      const cycle = [...trail.slice(trail.indexOf(node)), node].map(({ declared }) => describe(declared));
      const cause = `there is a cycle: ${cycle[0]} needs ${cycle.slice(1).join(", which needs ")}`;
      throw declarationError((trail.at(-1) ?? node).declared, cause, "Move what they share into a target of its own.");
    }
    for (const needed of needsOf(node)) visit(needed, [...trail, node]);
    sound.add(node);
  };
  for (const node of nodes) visit(node, []);
}
