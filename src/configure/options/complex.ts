import { usageError } from "../../support/errors.ts";
import { didYouMean } from "../../support/nearest.ts";
import type { ComplexOption, Want } from "./declare.ts";

const WHOLESALE = new Map<string, Want>([
  ...["all", "al", "a", "both"].map((word) => [word, "yes"] as const),
  ...["none", "non", "no", "n"].map((word) => [word, "no"] as const),
]);

export function componentDefaults(option: ComplexOption): Record<string, Want> {
  return { ...option.components, ...option.default } as Record<string, Want>;
}

/** What a list such as `all,noesd` says of the components that it names. `typed` is the whole argument. */
export function readComponents(option: ComplexOption, list: string, typed: string): Record<string, Want> {
  const values: Record<string, Want> = {};
  const names = Object.keys(option.components);
  if (list === "yes") return values;
  for (const [index, word] of list
    .split(/[,\s]+/)
    .filter(Boolean)
    .entries()) {
    const wholesale = WHOLESALE.get(word);
    if (names.includes(word)) values[word] = "yes";
    else if (word.startsWith("no") && names.includes(word.slice(2))) values[word.slice(2)] = "no";
    else if (wholesale && index === 0) for (const name of names) values[name] = wholesale;
    else if (wholesale)
      throw usageError(`${typed}: "${word}" may only stand first in the list`, "Move it to the front.");
    else {
      const suggestion = didYouMean(word, [...names, ...names.map((name) => `no${name}`), "all", "none"]);
      throw usageError(
        `${typed}: "${word}" is not a component`,
        `${suggestion}The components are: ${names.join(", ")}. Put "no" before one to turn it off.`,
      );
    }
  }
  return values;
}
