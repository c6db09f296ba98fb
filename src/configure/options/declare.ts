/** What the user asked for: a feature, its absence, or whatever is found. */
export type Want = "yes" | "no" | "auto";

interface Described {
  /** A sentence for `--help`. */
  help: string;
  /** The heading that the option stands under in `--help`. */
  section?: string;
  /** How `--help` spells it, such as `--disable-zlib` or `--with-zlib=DIR`. */
  usage?: string;
}

type Requirements<Part extends string> = Readonly<Partial<Record<Part, readonly string[]>>>;

export interface FlagOption extends Described {
  kind: "flag";
  /** Its value when the user does not name it. If left out, "auto". */
  default?: Want;
  /** What this flag cannot do without: a flag (`zlib`), a component (`sound=nas`) or a keyword (`locking=flock`). */
  requires?: readonly string[];
}

export interface KeywordOption<Value extends string = string> extends Described {
  kind: "keyword";
  /** The words that the user may choose from. */
  values: readonly Value[];
  /** Its value when the user does not name it. If left out, it is then undefined. */
  default?: Value;
  /** For some of the values, what they cannot do without. */
  requires?: Requirements<Value>;
}

export interface ComplexOption<Component extends string = string> extends Described {
  kind: "complex";
  /** Each component, with its default. */
  components: Readonly<Record<Component, Want>>;
  /** Overrides the defaults in `components`. */
  default?: Readonly<Partial<Record<Component, Want>>>;
  /** For some of the components, what they cannot do without. */
  requires?: Requirements<NoInfer<Component>>;
}

export interface TextOption extends Described {
  kind: "text";
  /** Its value when the user does not name it. If left out, it is then undefined. */
  default?: string;
}

export interface PathsOption extends Described {
  kind: "paths";
  /** The directories when the user names none. */
  default?: string | readonly string[];
}

export type Option = FlagOption | KeywordOption | ComplexOption | TextOption | PathsOption;
export type Options = Readonly<Record<string, Option>>;

type Unset<O> = O extends { default: string } ? never : undefined;

export type OptionValue<O extends Option = Option> = O extends FlagOption
  ? Want
  : O extends { kind: "keyword"; values: readonly (infer Value)[] }
    ? Value | Unset<O>
    : O extends { kind: "complex"; components: infer Components }
      ? { readonly [Name in keyof Components]: Want }
      : O extends TextOption
        ? string | Unset<O>
        : readonly string[];

export type OptionValues<O extends Options = Options> = { readonly [Name in keyof O]: OptionValue<O[Name]> };

type Spec<O extends Option> = Omit<O, "kind">;

/**
 * `--with-x` and `--without-x`. Its value is "yes", "no" or "auto".
 * @example const options = { zlib: flag({ help: "Compress with zlib." }) };
 */
export function flag(spec: Spec<FlagOption>): FlagOption {
  return { ...spec, kind: "flag" };
}

/**
 * `--with-x=one`, out of a fixed list.
 * @example const options = { locking: keyword({ help: "How to lock.", values: ["flock", "file"], default: "flock" }) };
 */
export function keyword<const Value extends string>(
  spec: Described & { values: readonly Value[]; default: NoInfer<Value>; requires?: Requirements<NoInfer<Value>> },
): KeywordOption<Value> & { default: Value };
/**
 * `--with-x=one`, out of a fixed list. With no default, its value is undefined unless the user chooses one.
 * @example const options = { toolkit: keyword({ help: "The widgets.", values: ["gtk", "motif"] }) };
 */
export function keyword<const Value extends string>(
  spec: Described & { values: readonly Value[]; requires?: Requirements<NoInfer<Value>> },
): KeywordOption<Value>;
export function keyword(spec: Spec<KeywordOption>): KeywordOption {
  return { ...spec, kind: "keyword" };
}

/**
 * `--with-x=one,notwo`: several components, each "yes", "no" or "auto".
 * @example const options = { sound: complex({ help: "Back ends.", components: { native: "auto", nas: "no" } }) };
 */
export function complex<Component extends string>(spec: Spec<ComplexOption<Component>>): ComplexOption<Component> {
  return { ...spec, kind: "complex" };
}

/**
 * `--with-x=anything`. As in Autoconf, `--with-x` alone gives "yes" and `--without-x` gives "no".
 * @example const options = { spool: text({ help: "Where mail is.", default: "/var/mail" }) };
 */
export function text(spec: Described & { default: string }): TextOption & { default: string };
/**
 * `--with-x=anything`. With no default, its value is undefined unless the user gives one.
 * @example const options = { editor: text({ help: "The editor to start." }) };
 */
export function text(spec: Described): TextOption;
export function text(spec: Spec<TextOption>): TextOption {
  return { ...spec, kind: "text" };
}

/**
 * `--with-x=/one:/two`: a list of directories.
 * @example const options = { plugins: paths({ help: "Where plug-ins are." }) };
 */
export function paths(spec: Spec<PathsOption>): PathsOption {
  return { ...spec, kind: "paths" };
}
