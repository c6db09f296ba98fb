// From what was typed to each option's value. Flags, keywords and components may require each other, so they become
// statements about *switches*, which requires.ts settles together. Text and paths take the strongest mention.
import { usageError } from "../../support/errors.ts";
import { didYouMean } from "../../support/nearest.ts";
import { readComponents } from "./complex.ts";
import type { Option, Options, OptionValue, OptionValues, Want } from "./declare.ts";
import { findOption, variableName } from "./names.ts";
import { splitPaths } from "./paths.ts";
import { partsOf, settleSwitches } from "./requires.ts";
import { WANTS } from "./validate.ts";

/** One `--with-name=value`, in any of its spellings. */
export interface Mention {
  name: string;
  value: string;
  /** As the user wrote it, for messages. */
  typed: string;
}

/** Reads `--with-x`, `--enable-x`, `--without-x` and `--disable-x`. Any other argument gives undefined. */
export function parseMention(typed: string): Mention | undefined {
  const [, verb, name, value] = /^--?(with|enable|without|disable)-([^=]+)(?:=([\s\S]*))?$/.exec(typed) ?? [];
  if (name === undefined) return undefined;
  if (verb === "with" || verb === "enable") return { name, value: value ?? "yes", typed };
  if (value !== undefined)
    throw usageError(`${typed}: --${verb}-${name} takes no value`, `Use --with-${name}=${value}.`);
  return { name, value: "no", typed };
}

/** The options' values. `sources` are lists of mentions, the strongest first; within one, the last mention wins. */
export function resolveOptions(options: Options, sources: readonly (readonly Mention[])[]): OptionValues {
  const latest = sources.map((mentions) => new Map(mentions.map((one) => [findOption(options, one.name) ?? "", one])));
  const wants = settleSwitches(
    options,
    latest.map((said) => new Map([...said].flatMap(([name, one]) => statementsOf(name, options[name], one)))),
  );
  const valueFor = (name: string, option: Option): OptionValue => {
    const [strongest] = latest.flatMap((said) => said.get(name) ?? []);
    switch (option.kind) {
      case "flag":
        return wants.get(name);
      case "keyword":
        return (
          option.values.find((value) => wants.get(`${name}=${value}`) === "yes") ??
          (wants.get(`${name}=auto`) === "auto" ? "auto" : undefined)
        );
      case "complex":
        return Object.fromEntries(partsOf(option).map((part) => [part, wants.get(`${name}=${part}`) ?? "auto"]));
      case "text":
        return strongest?.value ?? option.default;
      case "paths":
        return directoriesIn(strongest, option.default ?? []);
    }
  };
  return Object.fromEntries(Object.entries(options).map(([name, option]) => [name, valueFor(name, option)]));
}

/** What a mention says of the switches that `requires` works on. */
function statementsOf(name: string, option: Option | undefined, mention: Mention): [string, Want][] {
  if (option?.kind === "flag") return [[name, oneOf(mention, WANTS) as Want]];
  if (option?.kind === "keyword") {
    const value = oneOf(mention, option.values);
    return [[`${name}=${value}`, value === "auto" ? "auto" : "yes"]];
  }
  if (option?.kind !== "complex") return [];
  const said = readComponents(option, mention.value, mention.typed);
  return Object.entries(said).map(([component, want]) => [`${name}=${component}`, want]);
}

function oneOf({ value, typed }: Mention, allowed: readonly string[]): string {
  if (allowed.includes(value)) return value;
  throw usageError(
    `${typed}: "${value}" is not allowed`,
    `${didYouMean(value, allowed)}The values are: ${allowed.join(", ")}.`,
  );
}

function directoriesIn(mention: Mention | undefined, fallback: string | readonly string[]): readonly string[] {
  if (!mention) return typeof fallback === "string" ? splitPaths(fallback) : fallback;
  if (mention.value === "yes")
    throw usageError(`${mention.typed} needs directories`, `Use --with-${mention.name}=DIR:DIR.`);
  return mention.value === "no" ? [] : splitPaths(mention.value);
}

/** The `with_X` and `enable_X` variables of every option and component. */
export function optionVariables(options: Options, values: OptionValues): Map<string, string> {
  const variables = new Map<string, string>();
  const set = (name: string, value: string): void => {
    for (const verb of ["with", "enable"]) variables.set(`${verb}_${variableName(name)}`, value);
  };
  const spelt = (want: unknown): string => (want === "auto" ? "" : String(want));
  for (const [name, value] of Object.entries(values)) {
    if (Array.isArray(value)) set(name, value.join(":"));
    else if (typeof value !== "object") set(name, options[name]?.kind === "flag" ? spelt(value) : (value ?? ""));
    else {
      const components = Object.entries(value);
      const decided = components.filter(([, want]) => want !== "auto");
      set(name, decided.map(([component, want]) => (want === "no" ? `no${component}` : component)).join(","));
      for (const [component, want] of components) set(`${name}_${component}`, spelt(want));
    }
  }
  return variables;
}
