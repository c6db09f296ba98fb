// Puts the planned parts into the templates: the Makefile, and the files that go with it.
/// <reference path="../../support/hbs.d.ts" />
import { posix } from "node:path";
import bsdTemplate from "../../../templates/targets/bsd.mk.hbs";
import codeTemplate from "../../../templates/targets/code.hbs";
import helpersTemplate from "../../../templates/targets/helpers.sh.hbs";
import makefileTemplate from "../../../templates/targets/Makefile.hbs";
import rulesTemplate from "../../../templates/targets/rules.hbs";
import variablesTemplate from "../../../templates/targets/variables.hbs";
import { singleQuote } from "../../support/shell.ts";
import { renderTemplate } from "../../support/templates.ts";
import { markForMake, resolveMarks } from "../outputs/make-text.ts";
import { isCl } from "../toolchain/cl.ts";
import { CL_ENVIRONMENT, isLibrarian } from "../toolchain/cl-variables.ts";
import { textOf } from "../toolchain/variables.ts";
import { planGeneration, planTest } from "./commands.ts";
import { compileVariables, planCompilation, SHORT_NAMES } from "./compile.ts";
import { declarationError, type File, filesOf, type Target, usedBy } from "./graph.ts";
import { planInstallation } from "./install.ts";
import { partsOf, planLinking } from "./link.ts";
import { GOAL_WORKERS, GOALS, type Plan } from "./plan.ts";
import { inRecipe, REFERENCE, WORK_DIR } from "./spelling.ts";

export interface MakefileParts {
  title: string;
  /** The tarball's name, less `.tar.gz`. */
  distName: string;
  /** The files whose change calls for configuring again. */
  configureInputs: readonly File[];
  /** What configuring wrote, for `make distclean` to remove. */
  configured: readonly string[];
  isVerbose: boolean;
  rename: (name: string) => string;
}

const WIDTH = 100;

/** The templates' helpers. Each takes words and lists of words, then Handlebars's own argument. */
const HELPERS = {
  words: (...parts: unknown[]): string => parts.slice(0, -1).flat().filter(Boolean).join(" "),
  /** As `words`, over several lines if they are many. */
  wrapped(...parts: unknown[]): string {
    const lines: string[] = [];
    for (const word of parts.slice(0, -1).flat().filter(Boolean) as string[]) {
      const last = lines.at(-1);
      if (last === undefined || last.length + word.length >= WIDTH) lines.push(word);
      else lines[lines.length - 1] = `${last} ${word}`;
    }
    return lines.join(" \\\n  ");
  },
  basename: (path: string): string => posix.basename(path),
};

function render(template: TemplateSpecification, data: object): string {
  return renderTemplate(template, data, { helpers: HELPERS });
}

/** Gives the whole Makefile, and the part of it that `{{> targets}}` stands for. The other files go into the plan. */
export function renderMakefile(plan: Plan, parts: MakefileParts): { makefile: string; partial: string } {
  const { graph, context } = plan;
  const { spelling } = context;
  const generations = graph.generations.map((generation) => planGeneration(plan, generation));
  // A library comes before what uses it, since make reads a rule's variables as it meets the rule.
  const compiled = [...new Set(graph.targets.flatMap((target) => [...usedBy(target).reverse(), target]))]
    .filter(({ sources }) => sources.length > 0)
    .map((target) => ({ target, ...planCompilation(plan, target), linking: planLinking(plan, target) }))
    .map((code) => ({
      ...code,
      id: code.target.id,
      outputs: [code.linking.archive ?? [], code.linking.links].flat().map(({ output }) => output),
    }));
  const tests = graph.targets.filter(({ declared }) => declared.kind === "test").map((test) => planTest(plan, test));
  rejectOverwrittenSources(plan);

  const isWanted = ({ declared }: Target): boolean => declared.kind === "program" || declared.kind === "library";
  const installedFiles = [
    ...graph.data.flatMap(({ files }) => files),
    ...graph.targets.flatMap(({ headers }) => headers),
  ];
  const languages = [...new Set(compiled.flatMap(({ target }) => target.sources.map(({ language }) => language)))];
  const flagSets = [
    ...languages.map((language) => ({ name: SHORT_NAMES[language], variables: compileVariables(language) })),
    { name: "link", variables: ["LDFLAGS", "LIBS"] },
  ].map(({ name, variables }) => {
    const configured = spelling.wordsIn(...variables).join(" ");
    plan.files.set(`${WORK_DIR}/${name}.flags`, `${configured}\n`);
    return { name, configured: singleQuote(configured), references: variables.map((variable) => `$(${variable})`) };
  });
  const usesLibrarian = isLibrarian(spelling.wordsIn("AR"));
  const usesCl = isCl(spelling.wordsIn("CC"));
  const products = [...plan.products.keys()];
  const data = {
    ...parts,
    goals: GOALS,
    steps: GOAL_WORKERS,
    flagSets,
    verbose: Number(parts.isVerbose),
    hidesBuilddir: Object.values(context.compilers).some(({ dialect }) => dialect.gnuLike),
    srcdirWord: inRecipe(spelling.srcdir),
    all: [
      ...compiled.filter(({ target }) => isWanted(target)).flatMap(({ outputs }) => outputs),
      ...new Set(installedFiles.filter(({ maker }) => maker).map(({ name }) => name)),
    ],
    code: compiled.map((code) =>
      render(codeTemplate, {
        ...code,
        declared: code.target.declared,
        usesLibrarian,
        sourcePrefix: spelling.sourcePrefix,
      }),
    ),
    waiting: compiled
      .map((code) => {
        const members = [code.target, ...partsOf(code.target)];
        const awaited = compiled.flatMap((each) => (members.includes(each.target) ? each.awaited : []));
        return { ...code, awaitedByLinks: [...new Set(awaited)] };
      })
      .filter(({ awaitedByLinks }) => awaitedByLinks.length > 0),
    generations,
    tests,
    testNames: tests.map(({ name }) => name),
    installation: planInstallation(plan, parts.rename),
    products,
    // Microsoft's linker leaves these beside what it makes.
    litter: products.flatMap((path) => {
      const [, stem, suffix] = (usesCl && /^(.*)\.(exe|dll|lib)$/.exec(path)) || [];
      return stem === undefined ? [] : suffix === "lib" ? `${stem}.exp` : [`${stem}.pdb`, `${stem}.ilk`];
    }),
    environment: (usesCl ? CL_ENVIRONMENT : [])
      .filter((name) => Object.hasOwn(spelling.variables, name))
      .map((name) => ({ name, value: markForMake(name, textOf(spelling.variables[name]).replace(/\\(?=;|$)/g, "")) })),
    configured: parts.configured.map(inRecipe),
    configureInputs: parts.configureInputs.map((file) => spelling.inRule(file)),
    // Last, when every rule has been spelt.
    links: [...spelling.links].map(([path, name]) => ({ name, path: singleQuote(path) })),
  };

  plan.files.set(`${WORK_DIR}/helpers.sh`, render(helpersTemplate, data));
  plan.files.set(`${WORK_DIR}/bsd.mk`, render(bsdTemplate, data));
  const commands = compiled.flatMap((code) => code.commands).map((command) => `  ${JSON.stringify(command)}`);
  plan.files.set("compile_commands.json", `[\n${commands.join(",\n")}\n]\n`);

  const rules = render(rulesTemplate, data);
  const partial = resolveMarks(
    render(variablesTemplate, { variables: variablesIn(plan, rules) }) + rules,
    "configure.ts",
  );
  return { partial, makefile: render(makefileTemplate, { ...data, partial }) };
}

function rankOf(variable: string): number {
  return [/^[a-z]/, /^(CC|CXX|DEFS|LIBS|\w+FLAGS)$/, /_FOR_BUILD$/, /^/].findIndex((group) => group.test(variable));
}

/** The configured variables that the rules refer to, directly or not, directories first. */
function variablesIn({ context: { spelling } }: Plan, rules: string): { name: string; value: string }[] {
  const wanted = new Set<string>();
  const scan = (text: string): void => {
    for (const [, braced, bracketed] of text.matchAll(REFERENCE)) {
      const name = braced ?? bracketed ?? "";
      if (wanted.has(name) || !Object.hasOwn(spelling.variables, name)) continue;
      wanted.add(name);
      scan(textOf(spelling.variables[name]));
    }
  };
  scan(`$(SHELL) $(srcdir) $(prefix) ${rules}`);
  // These are make's own, whatever `configure.ts` or the command line set.
  for (const name of ["DESTDIR", "MAKE", "V", "TESTS"]) wanted.delete(name);
  return Object.entries(spelling.variables)
    .filter(([name]) => wanted.has(name))
    .sort(([one], [other]) => rankOf(one) - rankOf(other))
    .map(([name, value]) => ({
      name,
      value:
        typeof value === "object" && "verbatim" in value
          ? value.verbatim
          : markForMake(name === "srcdir" ? "the source directory" : name, textOf(value)),
    }));
}

/** A build inside the source directory would write over such a file, and `make clean` would remove it. */
function rejectOverwrittenSources({ graph, products }: Plan): void {
  for (const { name, isBuilt } of filesOf(graph)) {
    const declared = isBuilt ? undefined : products.get(name);
    if (declared)
      throw declarationError(declared, `this would make ${name}, which is the name of a source`, "Rename one of them.");
  }
}
