// The declared targets and files, with what each one needs. build-graph.ts makes it, and the planners only read it.
import { posix } from "node:path";
import { UserError } from "../../support/errors.ts";
import type { Language } from "../toolchain/dialects.ts";
import type { CodeDeclaration, DataDeclaration, Declaration, GenerateDeclaration } from "./declarations.ts";

export interface File {
  /** Its path, from the build directory if it `isBuilt`, and else from the source directory. */
  name: string;
  /** Configuring writes it, or `maker` does. */
  isBuilt: boolean;
  maker?: Generation | undefined;
}

export interface Source extends File {
  language: Language;
}

export type Word = string | File | Target;

export interface Target {
  declared: CodeDeclaration;
  /** Names its make variables, and its folder under `.targets`. */
  id: string;
  sources: Source[];
  /** The headers among its `sources`. */
  privateHeaders: File[];
  headers: File[];
  uses: Target[];
  command: Word[];
  inputs: File[];
}

export interface Generation {
  declared: GenerateDeclaration;
  id: string;
  command: Word[];
  inputs: File[];
}

export interface Graph {
  targets: Target[];
  generations: Generation[];
  data: { declared: DataDeclaration; files: File[] }[];
}

export const SUFFIXES: Readonly<Record<Language, readonly string[]>> = {
  c: [".c", ".m", ".S", ".s"],
  "c++": [".cc", ".cpp", ".cxx", ".c++", ".C", ".mm"],
};
export const HEADER = /\.(h|hh|hpp|hxx|h\+\+|H|inc|inl|ipp|tcc|def)$/;

export function languageOf(name: string): Language | undefined {
  return (["c", "c++"] as const).find((language) => SUFFIXES[language].includes(posix.extname(name)));
}

export function isCode(name: string): boolean {
  return languageOf(name) !== undefined || HEADER.test(name);
}

export function isTarget(word: Word): word is Target {
  return typeof word === "object" && "id" in word;
}

/** A library that is not installed becomes a part of whatever uses it. */
export function isInternal({ declared }: Target): boolean {
  return declared.kind === "library" && declared.install === undefined && declared.only !== "shared";
}

/** The libraries that a target uses, each before those that it uses itself. `through` chooses which to look into. */
export function usedBy(target: Target, through: (library: Target) => boolean = () => true): Target[] {
  const found = new Set<Target>();
  const visit = (user: Target): void => {
    for (const library of user.uses.toReversed()) {
      if (found.has(library)) continue;
      if (through(library)) visit(library);
      found.add(library);
    }
  };
  visit(target);
  return [...found].reverse();
}

/** Every file that a declaration names. */
export function filesOf({ targets, generations, data }: Graph): File[] {
  return [
    ...targets.flatMap((target) => [...target.sources, ...target.privateHeaders, ...target.headers]),
    ...[...targets, ...generations].flatMap(({ inputs }) => inputs),
    ...data.flatMap(({ files }) => files),
  ];
}

export function declarationError({ place }: Declaration, cause: string, next: string): UserError {
  return new UserError(cause, { place, next });
}

export function describe(declared: Declaration): string {
  return "name" in declared ? `the ${declared.kind} ${declared.name}` : (declared.files[0] ?? "");
}
