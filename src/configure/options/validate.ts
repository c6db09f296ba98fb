import { UserError } from "../../support/errors.ts";
import { didYouMean, rejectUnknownKeys } from "../../support/nearest.ts";
import { componentDefaults } from "./complex.ts";
import type { Option, Options } from "./declare.ts";
import { findOption } from "./names.ts";

const KEYS: Record<Option["kind"], string[]> = {
  flag: ["requires"],
  keyword: ["values"],
  complex: ["components"],
  text: [],
  paths: [],
};

export const WANTS: readonly string[] = ["yes", "no", "auto"];

/** Finds the mistakes that the type checker would, since `configure.ts` runs without it. */
export function validateOptions(options: Options): void {
  for (const [name, option] of Object.entries(options)) {
    const fail = (cause: string, next: string): never => {
      throw new UserError(`option "${name}" ${cause}`, { next });
    };
    const oneOf = (value: string | undefined, allowed: readonly string[]): void => {
      if (value === undefined || allowed.includes(value)) return;
      fail(`has the default ${JSON.stringify(value)}`, `Use one of: ${allowed.join(", ")}.`);
    };
    if (!/^\w[\w.+-]*$/.test(name)) fail("has a name that cannot be typed", "Use letters, digits, - and _.");
    if (findOption(options, name) !== name) fail("is declared twice", "In a name, - and _ are alike.");
    if (!KEYS[option?.kind])
      fail("is of no known kind", "Make it with flag(), keyword(), complex(), text() or paths().");
    const { kind, ...spec } = option;
    rejectUnknownKeys(spec, ["help", "default", "section", ...KEYS[kind]], `option "${name}"`);

    if (option.kind === "flag") {
      oneOf(option.default, WANTS);
      if (!Array.isArray(option.requires ?? [])) fail("has no list in `requires`", 'Write requires: ["other"].');
      for (const other of option.requires ?? []) {
        if (options[findOption(options, other) ?? ""]?.kind === "flag") continue;
        fail(`requires "${other}", which is no flag`, `${didYouMean(other, Object.keys(options))}Name a flag().`);
      }
    } else if (option.kind === "keyword") {
      if (!Array.isArray(option.values) || option.values.length === 0) fail("has no values", "List them in `values`.");
      oneOf(option.default, option.values);
    } else if (option.kind === "complex") {
      const components = Object.keys(option.components ?? {});
      if (components.length === 0) fail("has no components", 'Write components: { name: "auto" }.');
      rejectUnknownKeys(option.default ?? {}, components, `the default of option "${name}"`);
      for (const want of Object.values(componentDefaults(option))) oneOf(want, WANTS);
    }
  }
}
