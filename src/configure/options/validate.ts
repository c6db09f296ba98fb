import { UserError } from "../../support/errors.ts";
import { didYouMean, rejectUnknownKeys } from "../../support/nearest.ts";
import { componentDefaults } from "./complex.ts";
import type { Option, Options } from "./declare.ts";
import { findOption } from "./names.ts";
import { findSwitch, partsOf } from "./requires.ts";

const KEYS: Record<Option["kind"], string[]> = {
  flag: ["requires"],
  keyword: ["values", "requires"],
  complex: ["components", "requires"],
  text: [],
  paths: [],
};

export const WANTS: readonly string[] = ["yes", "no", "auto"];

function refuser(option: string): (cause: string, next: string) => never {
  return (cause, next) => {
    throw new UserError(`option "${option}" ${cause}`, { next });
  };
}

/** Finds the mistakes that the type checker would, since `configure.ts` runs without it. */
export function validateOptions(options: Options): void {
  for (const [name, option] of Object.entries(options)) {
    const fail = refuser(name);
    const oneOf = (value: string | undefined, allowed: readonly string[]): void => {
      if (value === undefined || allowed.includes(value)) return;
      fail(`has the default ${JSON.stringify(value)}`, `Use one of: ${allowed.join(", ")}.`);
    };
    if (!/^\w[\w.+-]*$/.test(name)) fail("has a name that cannot be typed", "Use letters, digits, - and _.");
    if (findOption(options, name) !== name) fail("is declared twice", "In a name, - and _ are alike.");
    if (!Object.hasOwn(KEYS, option?.kind))
      fail("is of no known kind", "Make it with flag(), keyword(), complex(), text() or paths().");
    const { kind, ...spec } = option;
    rejectUnknownKeys(spec, ["help", "default", "section", "usage", ...KEYS[kind]], `option "${name}"`);

    const unset = Object.entries(spec).find(([key, value]) => value === null && ["default", "requires"].includes(key));
    if (unset) fail(`has null as its \`${unset[0]}\``, "Leave it out.");

    if (option.kind === "flag") {
      oneOf(option.default, WANTS);
    } else if (option.kind === "keyword") {
      if (!Array.isArray(option.values) || option.values.length === 0) fail("has no values", "List them in `values`.");
      oneOf(option.default, option.values);
    } else if (option.kind === "complex") {
      const components = Object.keys(option.components ?? {});
      if (components.length === 0 || Array.isArray(option.components))
        fail("has no components", 'Write components: { name: "auto" }.');
      if (typeof option.default === "string")
        fail("has text as its default", `Write default: { "${components[0]}": "yes" }.`);
      rejectUnknownKeys(option.default ?? {}, components, `the default of option "${name}"`);
      for (const want of Object.values(componentDefaults(option))) oneOf(want, WANTS);
    }
  }
  for (const [name, option] of Object.entries(options)) validateRequirements(options, name, option);
}

function validateRequirements(options: Options, name: string, option: Option): void {
  if (!("requires" in option) || option.requires === undefined) return;
  const fail = refuser(name);
  const example = option.kind === "flag" ? '["other"]' : `{ "${partsOf(option)[0]}": ["other"] }`;
  const lists = option.kind === "flag" ? [option.requires] : Object.values(option.requires ?? {});
  if (!lists.every((list) => Array.isArray(list))) fail("has no list in `requires`", `Write requires: ${example}.`);
  if (option.kind !== "flag")
    rejectUnknownKeys(option.requires, partsOf(option), `the \`requires\` of option "${name}"`);
  for (const entry of lists.flat().map(String)) {
    if (findSwitch(options, entry) !== undefined) continue;
    const known = Object.entries(options)
      .flatMap(([other, declared]) => [other, ...partsOf(declared).map((part) => `${other}=${part}`)])
      .filter((other) => findSwitch(options, other));
    fail(
      `requires "${entry}", which is no flag, keyword or component`,
      `${didYouMean(entry, known)}Write it as on the command line: "zlib", "locking=flock" or "sound=nas".`,
    );
  }
}
