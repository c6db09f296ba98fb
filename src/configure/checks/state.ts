import { holdsWords, textOf, type Value, wordsOf } from "../toolchain/variables.ts";

export interface SummaryLine {
  section: string;
  line: string;
}

/** Names a list that an area keeps in the state. `name` stands for it among what a step reads or writes. */
export interface RecordKind<T> {
  readonly name: string;
  /** Never set: it carries the type of the items. */
  readonly item?: T;
}

export function recordKind<T>(name: string): RecordKind<T> {
  return { name: `<${name}>` };
}

/** All that the calls of `configure.ts` have decided so far. */
export class State {
  variables: Map<string, Value>;
  macros = new Map<string, string>();
  /** Answers, under the names of Autoconf's cache variables. */
  answers = new Map<string, string>();
  summary: SummaryLine[] = [];
  addedRunpath: string[] = [];
  /** The default includes that compile; undefined until that has been checked. */
  defaultIncludes: readonly string[] | undefined;
  /** Grows with each change that could alter a compiler's command line. */
  revision = 0;
  private records: [kind: string, item: unknown][] = [];
  private readonly tell: (change: string) => void;

  constructor(variables: Map<string, Value>, tell: (change: string) => void) {
    this.variables = variables;
    this.tell = tell;
  }

  text(name: string): string {
    return textOf(this.variables.get(name) ?? this.answers.get(name));
  }

  words(name: string): readonly string[] {
    return wordsOf(this.variables.get(name), name);
  }

  set(name: string, value: Value): void {
    this.store(name, value);
    this.tell(`Setting ${name} to "${textOf(value)}"`);
  }

  append(name: string, words: readonly string[]): void {
    this.extend(name, [], words, `Appending "${words.join(" ")}" to ${name}`);
  }

  prepend(name: string, words: readonly string[]): void {
    this.extend(name, words, [], `Prepending "${words.join(" ")}" to ${name}`);
  }

  addRunpath(directory: string): void {
    this.addedRunpath.push(directory);
    this.revision++;
    this.tell(`Adding ${directory} to the runpath`);
  }

  define(name: string, value: string): void {
    this.macros.set(name, value);
    this.tell(`Defining ${name} as ${value === "" ? "nothing" : value}`);
  }

  record<T>({ name }: RecordKind<T>, item: T): void {
    this.records.push([name, item]);
  }

  recordsOf<T>({ name }: RecordKind<T>): T[] {
    return this.records.filter(([kind]) => kind === name).map(([, item]) => item as T);
  }

  /** Gives a function that undoes every change made from now on. */
  checkpoint(): () => void {
    const saved = {
      variables: new Map(this.variables),
      macros: new Map(this.macros),
      answers: new Map(this.answers),
      summary: [...this.summary],
      records: [...this.records],
      addedRunpath: [...this.addedRunpath],
      defaultIncludes: this.defaultIncludes,
    };
    return () => {
      Object.assign(this, saved);
      this.revision++;
    };
  }

  private extend(name: string, before: readonly string[], after: readonly string[], change: string): void {
    const old = this.variables.get(name);
    const isVerbatim = typeof old === "object" && "verbatim" in old;
    if (!isVerbatim && (holdsWords(name) || Array.isArray(old)))
      this.store(name, [...before, ...this.words(name), ...after]);
    else {
      const text = [...before, textOf(old).trim(), ...after].filter(Boolean).join(" ");
      this.store(name, isVerbatim ? { verbatim: text } : text);
    }
    if (before.length + after.length > 0) this.tell(change);
  }

  private store(name: string, value: Value): void {
    this.variables.set(name, value);
    this.revision++;
  }
}
