// Reads `config.inc`, a file of settings in the language of Microsoft's nmake. Only macro definitions and `!` directives
// are known, and no command is ever run. As in nmake, a macro keeps its text unexpanded until it is used, so a later
// definition changes an earlier reference. That allows loops, which the limits below turn into errors.
import { dirname, resolve } from "node:path";
import { atPlace, UserError } from "../../support/errors.ts";
import { readText } from "../../support/text.ts";
import type { Environment } from "./environment.ts";
import { evaluateCondition, MAX_NESTING } from "./nmake-expression.ts";

export interface Setting {
  name: string;
  value: string;
  place: string;
  /** Another line reads it, so it has a purpose even if it names no option. */
  referenced: boolean;
}

interface Branch {
  active: boolean;
  /** No later `!else` of this `!if` can be chosen. */
  decided: boolean;
  place: string;
}

const MAX_EXPANSIONS = 100_000;
const MAX_VALUE = 1 << 20;

/** The macro definitions of an nmake settings file, after its `!` directives and with `$(NAME)` expanded. */
export function readNmakeSettings(path: string, environment: Environment): Setting[] {
  const reader = new Reader(environment);
  reader.read(path, 0);
  return reader.settings();
}

/** Lines with their continuations joined and comments removed, each with its first line's number. */
function* logicalLines(text: string): Generator<[line: string, number: number]> {
  let held = "";
  let first = 1;
  for (const [index, physical] of `${text}\n`.split("\n").entries()) {
    if (held === "") first = index + 1;
    const line = physical.replace(/(?<!\^)#.*/, " ");
    if (/(?<!\^)\\$/.test(line)) held += `${line.slice(0, -1)} `;
    else {
      yield [(held + line).replace(/\^([#\\^!])/g, "$1").trim(), first];
      held = "";
    }
  }
}

class Reader {
  private readonly macros = new Map<string, { text: string; place: string }>();
  private readonly referenced = new Set<string>();
  private readonly environment: Environment;
  private expansions = 0;

  constructor(environment: Environment) {
    this.environment = environment;
  }

  settings(): Setting[] {
    const expanded = [...this.macros].map(([name, { text, place }]) => ({
      name,
      value: atPlace(place, () => this.expand(text, 0))
        .replaceAll('"', "")
        .trim(),
      place,
    }));
    return expanded.map((setting) => ({ ...setting, referenced: this.referenced.has(setting.name) }));
  }

  read(path: string, depth: number): void {
    if (depth > MAX_NESTING)
      throw new UserError(`!include is nested more than ${MAX_NESTING} deep`, { next: "Remove the loop." });
    const branches: Branch[] = [];
    for (const [line, number] of logicalLines(readText(path))) {
      const place = `${path}:${number}`;
      atPlace(place, () => {
        const [, word = "", rest = ""] = /^!\s*(else\s*if(?:n?def)?\b|[a-z]*)\s*(.*)$/i.exec(line) ?? [];
        const directive = word.toLowerCase().replace(/\s/g, "");
        if (/^((else)?if(n?def)?|else|endif)$/.test(directive)) this.branch(branches, directive, rest, place);
        else if (line === "" || branches.at(-1)?.active === false || directive === "message") return;
        else if (directive === "undef") this.macros.delete(rest);
        else if (directive === "error")
          throw new UserError(this.expand(rest, 0), { next: "The file itself says so, with !error." });
        else if (directive !== "include") this.assign(line, place);
        else
          this.read(
            resolve(dirname(path), this.expand(rest, 0).replace(/["<>]/g, "").replaceAll("\\", "/")),
            depth + 1,
          );
      });
    }
    const open = branches.at(-1);
    if (open) throw new UserError("this !if is never closed", { place: open.place, next: "Add its !endif." });
  }

  private branch(branches: Branch[], directive: string, rest: string, place: string): void {
    if (directive.startsWith("if")) branches.push({ active: false, decided: branches.at(-1)?.active === false, place });
    if (branches.length > MAX_NESTING)
      throw new UserError(`!if is nested more than ${MAX_NESTING} deep`, { next: "Flatten it." });
    const current = directive === "endif" ? branches.pop() : branches.at(-1);
    if (!current) throw new UserError(`!${directive} has no !if`, { next: "Remove it, or add the !if." });
    if (directive === "endif") return;
    current.active = !current.decided && this.holds(directive.replace(/^else/, ""), rest);
    current.decided ||= current.active;
  }

  private holds(test: string, rest: string): boolean {
    const isDefined = (name: string): boolean => this.lookUp(name) !== undefined;
    // A value that has quotes of its own may stand inside the condition's.
    const expandPiece = (piece: string): string =>
      piece.startsWith('"') ? `"${this.expand(piece, 0).replaceAll('"', "")}"` : this.expand(piece, 0);
    if (test === "if") return evaluateCondition(rest.replace(/"[^"]*"|[^"]+/g, expandPiece), isDefined);
    return test === "" || isDefined(rest) === (test === "ifdef");
  }

  private assign(line: string, place: string): void {
    const [, name, text] = /^(\w+)\s*=\s*(.*)$/.exec(line) ?? [];
    if (name === undefined || text === undefined) {
      throw new UserError(`cannot read "${line.slice(0, 80)}"`, {
        next: "A line is NAME=value, a # comment, or a directive such as !if.",
      });
    }
    // nmake expands a macro where it is used, except in its own definition.
    const before = this.macros.get(name)?.text ?? this.environment[name] ?? "";
    this.macros.set(name, { text: bounded(text.replaceAll(`$(${name})`, () => before)), place });
  }

  private lookUp(name: string): string | undefined {
    this.referenced.add(name);
    return this.macros.get(name)?.text ?? (Object.hasOwn(this.environment, name) ? this.environment[name] : undefined);
  }

  private expand(text: string, depth: number): string {
    if (depth > MAX_NESTING || ++this.expansions > MAX_EXPANSIONS) {
      throw new UserError("the macros refer to each other without end", {
        next: "Break the loop of $(NAME) references.",
      });
    }
    const reference = /\$\$|\$\((\w+)(?::([^=)]+)=([^)]*))?\)/g;
    return bounded(
      text.replace(reference, (_, name?: string, from?: string, to = "") => {
        const value = name === undefined ? "$" : this.expand(this.lookUp(name) ?? "", depth + 1);
        return from === undefined ? value : value.replaceAll(from, () => to);
      }),
    );
  }
}

function bounded(value: string): string {
  if (value.length <= MAX_VALUE) return value;
  throw new UserError("a macro's value is longer than 1 MiB", { next: "Look for one that repeats itself." });
}
