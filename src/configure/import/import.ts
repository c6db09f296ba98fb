import { basename, dirname, join, resolve } from "node:path";
import template from "../../../templates/configure/imported.ts.hbs";
import { isFile } from "../../support/files.ts";
import { renderTemplate } from "../../support/templates.ts";
import { readText } from "../../support/text.ts";
import { DEFAULT_INCLUDES } from "../checks/c-text.ts";
import { macroFor } from "../checks/check.ts";
import { learnDefinitions } from "./definitions.ts";
import { Draft, type Todo } from "./draft.ts";
import { list, literal, wrapped } from "./expressions.ts";
import { templateMacros } from "./header-template.ts";
import { M4 } from "./m4.ts";
import { Translation } from "./translate.ts";

export interface Imported {
  /** The text of `configure.ts`. */
  text: string;
  /** How many macro calls became live code. */
  carried: number;
  todos: readonly Todo[];
}

/** Those that every run defines, or `c.systemExtensions` does. */
const AUTOMATIC = new RegExp(
  `^(PACKAGE_\\w+|STDC_HEADERS|${DEFAULT_INCLUDES.map((name) => macroFor({}, "HAVE_", name)).join("|")})$`,
);
const EXTENSION = /^(_\w+_(SOURCE|SEMANTICS|API)|__STDC_WANT_\w+)$/;

/** Turns the text of a `configure.ac` into a `configure.ts`. Its header templates are looked for beside `path`. */
export function importAutoconf(path: string, source: string): Imported {
  const draft = new Draft(basename(path));
  const m4 = new M4(draft.file);
  learnDefinitions(m4, dirname(path), source);
  new Translation(draft, m4).passage({ text: source, line: 1 });
  for (const name of draft.headerTemplates) {
    if (isFile(join(dirname(path), name))) completeFromTemplate(draft, name, readText(join(dirname(path), name)));
  }
  completeVariables(draft);

  const project = { name: basename(resolve(dirname(path))) || "project", version: "", ...draft.project };
  const options = [...draft.options].map(([name, code]) => ({
    key: /^[A-Za-z_]\w*$/.test(name) ? name : literal(name),
    code,
  }));
  const makers = ["flag", "text"].filter((maker) => options.some(({ code }) => code.startsWith(maker)));
  const text = renderTemplate(template, {
    file: draft.file,
    hasTodos: draft.todos.length > 0,
    imports: ["defineProject", ...makers].join(", "),
    project: Object.entries(project).map(([key, value]) => `${key}: ${literal(value)}`),
    options,
    outputs: list(draft.outputs),
    body: draft.lines.join("\n").trimEnd(),
  });
  return { text, carried: draft.carried, todos: draft.todos };
}

/** Adds the checks that the template's comments name and no call makes, and lists the macros that are left. */
function completeFromTemplate(draft: Draft, name: string, text: string): void {
  const hasExtensions = draft.macros.has("__EXTENSIONS__");
  const open = templateMacros(text).filter(
    ({ macro }) => !draft.macros.has(macro) && !AUTOMATIC.test(macro) && !(hasExtensions && EXTENSION.test(macro)),
  );
  const checks = open.flatMap(({ check }) => check ?? []);
  draft.paragraph();
  if (checks.length > 0) {
    draft.todo(
      "inferred",
      name,
      `these checks are taken from the comments in ${name}. Its comments do not say which includes, libraries or conditions they had.`,
    );
    for (const method of new Set(checks.map((check) => check.method))) {
      const subjects = checks.filter((check) => check.method === method).map(({ subject }) => literal(subject));
      draft.code(
        subjects.length === 1
          ? `c.${method}(${subjects[0]});`
          : `for (const name of ${wrapped(subjects)}) c.${method}(name);`,
      );
    }
  }
  const left = open.filter(({ check }) => !check).map(({ macro }) => macro);
  if (left.length > 0) {
    draft.todo("not carried", name, "no call defines these macros:");
    for (const line of left.join(" ").match(/\S.{0,100}(?= |$)/g) ?? []) draft.comment(`  ${line}`);
  }
  for (const { macro } of open) draft.macros.add(macro);
}

/** A variable of `AC_SUBST` must exist even where nothing set it, or `@NAME@` would stay in the outputs. */
function completeVariables(draft: Draft): void {
  const unset = [...draft.substituted].filter(([name]) => !draft.isAlwaysSet(name));
  if (unset.length === 0) return;
  draft.paragraph();
  const hasGaps = draft.todos.some(({ mark }) => mark === "not carried");
  for (const [name, line] of unset) {
    if (hasGaps && draft.lookup(name) === undefined)
      draft.todo("not carried", line, `${name} gets its value from code that was not carried over.`);
  }
  draft.code(`for (const name of ${wrapped(unset.map(([name]) => literal(name)))}) c.set(name, c.get(name));`);
}
