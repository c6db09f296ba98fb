// The commands that `configure.ts` gives: those that generate files, and the tests.
import { textOf } from "../toolchain/variables.ts";
import { declarationError, type Generation, isTarget, type Target, type Word } from "./graph.ts";
import { folderOf, type Plan } from "./plan.ts";
import { flagsText } from "./spelling.ts";

export interface GenerationRule {
  first: string;
  others: string[];
  folders: string[];
  needs: string[];
  command: string[];
  stdout: boolean;
}

export interface TestRule {
  name: string;
  logFile: string;
  needs: string[];
  /** For `run_test` in the Makefile's helper script. */
  switches: string[];
  command: string[];
}

function isForHost(word: Word): word is Target {
  return isTarget(word) && word.declared.kind !== "generator";
}

function commandText(plan: Plan, words: readonly Word[]): string[] {
  const { spelling } = plan.context;
  return words.flatMap((word, index) => {
    if (typeof word === "string") {
      // A program that `c.program` found may carry arguments, as "bison -y" does.
      if (index === 0 && /^\$[({]\w+[)}]$/.test(word)) return word;
      return flagsText(spelling.expandWords([word]));
    }
    if (isTarget(word))
      return [...(index === 0 && isForHost(word) ? ["$(EMULATOR)"] : []), `./${plan.programFile(word)}`];
    return `${index === 0 && !spelling.pathOf(word).includes("/") ? "./" : ""}${spelling.inRecipe(word)}`;
  });
}

function needsOf(plan: Plan, words: readonly Word[]): string[] {
  const paths = words.flatMap((word) =>
    typeof word === "string" ? [] : isTarget(word) ? plan.programFile(word) : plan.context.spelling.inRule(word),
  );
  return [...new Set(paths)];
}

export function planGeneration(plan: Plan, { declared, id, command, inputs }: Generation): GenerationRule {
  const { isCross, spelling } = plan.context;
  const [program = ""] = command;
  if (isCross && isForHost(program) && textOf(spelling.variables.EMULATOR) === "") {
    const next = "Declare it with c.targets.generator, or configure with --emulator.";
    throw declarationError(
      declared,
      `${program.declared.name} is built for another machine, and cannot run in this build`,
      next,
    );
  }
  if (typeof program === "string" && spelling.expand(program).trim() === "")
    throw declarationError(
      declared,
      `nothing can make ${declared.files[0]}: ${program} is empty`,
      "Install that program.",
    );
  const [first = "", ...others] = declared.files.map((name) => plan.claim(name, declared));
  const text = commandText(plan, command);
  const stamp = plan.stamp(id, "command", [...text.map((word) => spelling.expand(word)), declared.stdout ? ">" : ""]);
  return {
    first,
    others,
    folders: [...new Set(declared.files.map(folderOf))].filter(Boolean),
    needs: [...needsOf(plan, [...command, ...inputs]), stamp],
    command: text,
    stdout: declared.stdout,
  };
}

export function planTest(plan: Plan, test: Target): TestRule {
  const { declared, sources, inputs } = test;
  const command = sources.length > 0 ? [test, ...test.command] : test.command;
  const env = Object.entries(declared.env).map(([name, value]) => `${name}=${plan.context.spelling.expand(value)}`);
  return {
    name: declared.name,
    logFile: plan.claim(`${declared.name}.log`, declared),
    needs: needsOf(plan, [...command, ...inputs]),
    switches: [
      ...(plan.context.isCross && command.some(isForHost) ? ["--foreign"] : []),
      ...(declared.expectFailure ? ["--expect-failure"] : []),
    ],
    command: [...(env.length > 0 ? ["env", ...flagsText(env)] : []), ...commandText(plan, command)],
  };
}
