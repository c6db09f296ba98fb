// Settles options that require each other.
//
// All that can be required is a *switch*, named as on the command line: a flag (`zlib`), a component
// (`sound=nas`), a keyword's value (`locking=flock`), or a keyword with any value but "no" (`locking`).
// Turning a switch on turns on all that it needs, and turns off their rivals: the other values of the
// same keyword. Turning one off turns off all that need it. What a stronger source settled stays so.
import { usageError } from "../../support/errors.ts";
import { componentDefaults } from "./complex.ts";
import type { KeywordOption, Option, Options, Want } from "./declare.ts";
import { findOption } from "./names.ts";

interface Switch {
  needs: string[];
  rivals: string[];
}

/** The components or values of an option, which may stand after its name and `=`. */
export function partsOf(option: Option): readonly string[] {
  return option.kind === "complex" ? Object.keys(option.components) : option.kind === "keyword" ? option.values : [];
}

/** The switch that an entry of `requires` names, or undefined if there is none. */
export function findSwitch(options: Options, entry: string): string | undefined {
  const [, typed = "", part] = /^([^=]*)(?:=(.*))?$/.exec(entry) ?? [];
  const name = findOption(options, typed) ?? "";
  const option = options[name];
  if (!option) return undefined;
  if (part === undefined) return option.kind === "flag" || option.kind === "keyword" ? name : undefined;
  return partsOf(option).includes(part) ? `${name}=${part}` : undefined;
}

/** Every switch, with all that it needs, directly or through others. */
function switchesOf(options: Options): Map<string, Switch> {
  const switches = new Map<string, Switch>();
  const add = (name: string, entries: readonly string[] = [], rivals: string[] = []): void => {
    switches.set(name, { needs: entries.map((entry) => findSwitch(options, entry) ?? entry), rivals });
  };
  for (const [name, option] of Object.entries(options)) {
    if (option.kind === "flag") add(name, option.requires);
    if (option.kind === "complex") for (const part of partsOf(option)) add(`${name}=${part}`, option.requires?.[part]);
    if (option.kind !== "keyword") continue;
    add(name, [], option.values.includes("no") ? [`${name}=no`] : []);
    for (const value of option.values) {
      const others = option.values.filter((other) => other !== value).map((other) => `${name}=${other}`);
      const own = option.requires?.[value] ?? [];
      if (value === "no") add(`${name}=no`, own, [name, ...others]);
      else add(`${name}=${value}`, [...own, name], others);
    }
  }
  for (const [name, one] of switches) {
    const found = new Set([name]);
    for (const current of found) for (const other of switches.get(current)?.needs ?? []) found.add(other);
    one.needs = [...found].slice(1);
  }
  return switches;
}

/** What has been decided so far. */
class Decisions {
  readonly wants = new Map<string, Want>();
  /** For a switch that is off: the statement that turned it off, as a user would type it. */
  readonly refusals = new Map<string, string>();
  private readonly switches: Map<string, Switch>;

  constructor(switches: Map<string, Switch>) {
    this.switches = switches;
  }

  /** Takes a source's statements of one kind, but for those about switches that are settled already. */
  take(source: ReadonlyMap<string, Want>, want: Want): void {
    for (const [name, said] of source) {
      if (said !== want || this.wants.has(name)) continue;
      if (want === "yes") this.turnOn(name);
      else if (want === "no")
        this.turnOff(name, name.includes("=") ? `--with-${name.replace("=", "=no")}` : `--without-${name}`);
      // A keyword that is left to "auto" here is not chosen by a weaker source.
      else
        for (const open of [name, ...(this.switches.get(name)?.rivals ?? [])])
          this.wants.set(open, this.wants.get(open) ?? want);
    }
  }

  turnOn(name: string): void {
    for (const needed of [name, ...(this.switches.get(name)?.needs ?? [])]) {
      if (this.isOpen(needed)) this.wants.set(needed, "yes");
      for (const rival of this.switches.get(needed)?.rivals ?? []) this.turnOff(rival, `--with-${name}`);
    }
  }

  private turnOff(name: string, statement: string): void {
    for (const [other, { needs }] of this.switches) {
      if (!(other === name || needs.includes(name)) || !this.isOpen(other)) continue;
      this.wants.set(other, "no");
      this.refusals.set(other, statement);
    }
  }

  private isOpen(name: string): boolean {
    return (this.wants.get(name) ?? "auto") === "auto";
  }
}

function rejectContradictions(switches: Map<string, Switch>, source: ReadonlyMap<string, Want>): void {
  const alone = new Decisions(switches);
  alone.take(source, "no");
  for (const [name, want] of source) {
    if (want !== "yes") continue;
    const statement = alone.refusals.get(name);
    if (statement === undefined) {
      alone.turnOn(name);
      continue;
    }
    const refused = switches
      .get(name)
      ?.needs.findLast((other) => alone.refusals.get(other) === statement && source.get(other) === "no");
    throw usageError(
      refused
        ? `--with-${name} requires --with-${refused}, which was refused`
        : `--with-${name} cannot go with ${statement}, because of what one of them requires`,
      `Drop either --with-${name} or ${statement}.`,
    );
  }
}

/** Gives a keyword that nobody chose a value for its default or, if that is ruled out, the nearest thing. */
function settleKeyword(decisions: Decisions, name: string, option: KeywordOption): void {
  const wantOf = (value: string): Want | undefined => decisions.wants.get(`${name}=${value}`);
  const isRequired = decisions.wants.get(name) === "yes";
  if (option.values.some((value) => wantOf(value) === "yes" || wantOf(value) === "auto")) return;
  const candidates =
    option.default === undefined ? (isRequired ? ["yes"] : []) : [option.default, "no", "yes", ...option.values];
  const chosen = candidates.find((value) => option.values.includes(value) && wantOf(value) !== "no");
  if (chosen === "auto") decisions.wants.set(`${name}=auto`, "auto");
  else if (chosen !== undefined) decisions.turnOn(`${name}=${chosen}`);
  else if (option.default !== undefined) {
    throw usageError(
      `every value of --with-${name} requires something that is off`,
      `Choose one, as in --with-${name}=${option.default}.`,
    );
  }
}

/**
 * Settles the switches from what was said of them, the strongest source first and the defaults last.
 * Two statements of one source that contradict each other are a usage error; of two defaults, "no" wins.
 */
export function settleSwitches(options: Options, sources: ReadonlyMap<string, Want>[]): Map<string, Want> {
  const switches = switchesOf(options);
  const decisions = new Decisions(switches);
  for (const source of sources) {
    rejectContradictions(switches, source);
    for (const want of ["no", "yes", "auto"] as const) decisions.take(source, want);
  }

  const defaults = new Map<string, Want>();
  for (const [name, option] of Object.entries(options)) {
    if (option.kind === "flag") defaults.set(name, option.default ?? "auto");
    if (option.kind !== "complex") continue;
    for (const [part, want] of Object.entries(componentDefaults(option))) defaults.set(`${name}=${part}`, want);
  }
  decisions.take(defaults, "no");
  for (const [name, option] of Object.entries(options)) {
    if (option.kind === "keyword") settleKeyword(decisions, name, option);
  }
  decisions.take(defaults, "yes");
  decisions.take(defaults, "auto");
  return decisions.wants;
}
