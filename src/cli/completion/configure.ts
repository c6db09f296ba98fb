import { loadProject } from "../../configure/load-project.ts";
import type { Option, Options } from "../../configure/options/declare.ts";
import { DIRECTORIES, directoryFlag } from "../../configure/options/directories.ts";
import { INFLUENTIAL } from "../../configure/options/environment.ts";
import type { HelpRow } from "../../configure/options/help.ts";
import { withStandardOptions } from "../../configure/options/standard.ts";
import * as library from "../../index.ts";
import { UserError } from "../../support/errors.ts";
import { ModuleLoader } from "../../support/load-module.ts";
import { flagsHelp } from "../configure/arguments.ts";
import {
  answer,
  type Choice,
  candidates,
  choiceFor,
  completionScript,
  type Flag,
  SHELLS,
  valueChoice,
} from "./protocol.ts";

export function scriptCommand({ args }: { args: string[] }): number {
  process.stdout.write(completionScript("xe-configure", args[0]));
  return 0;
}

/** Answers the shell. `commands` are the subcommands as `--help` lists them. */
export async function wordsCommand(words: string[], commands: readonly HelpRow[]): Promise<number> {
  process.stdout.write(await complete(words, commands));
  return 0;
}

async function complete(words: string[], commands: readonly HelpRow[]): Promise<string> {
  const current = words.at(-1) ?? "";
  const named = commands.map(([usage, help]) => ({ word: usage.split(" ")[0] ?? "", help }));
  if (words.length > 1 && named.some(({ word }) => word === words[0])) {
    return answer(current, words[0] === "completion" ? SHELLS : "files");
  }
  // Loading the project runs its code, so that is left until one of its options is being typed.
  const isOwn = /^--(?:w|en|di|$)/.test(current);
  const options = Object.entries(withStandardOptions(isOwn ? await projectOptions(words) : {}));
  const verbs = /^--(?:e|d)/.test(current) ? ["enable", "disable"] : ["with", "without"];
  const flags = [
    ...(isOwn ? options.flatMap(([name, option]) => spellingsOf(name, option, verbs)) : []),
    ...fixedFlags(),
  ];
  const variables = Object.entries(INFLUENTIAL).map(([name, help]) => ({ word: `${name}=`, help }));
  const value = valueChoice(flags, words) ?? (current.includes("=") ? "files" : undefined);
  if (value) return answer(current, value);
  return answer(current, current.startsWith("-") ? flags : [...(words.length > 1 ? [] : named), ...variables]);
}

/** None where the project is missing or broken: a shell has no place for an error. */
async function projectOptions(words: string[]): Promise<Options> {
  const srcdir = words
    .flatMap((word, index) => (words[index - 1] === "--srcdir" ? word : (/^--srcdir=(.+)/.exec(word)?.[1] ?? [])))
    .at(-1);
  try {
    return (await loadProject(srcdir, new ModuleLoader(library))).options;
  } catch (error) {
    if (error instanceof UserError) return {};
    throw error;
  }
}

function spellingsOf(name: string, option: Option, [on, off]: string[]): Flag[] {
  const { help } = option;
  return [
    { word: `--${on}-${name}${option.kind === "flag" ? "" : "="}`, help, value: (typed) => valuesOf(option, typed) },
    ...(option.kind === "flag" || option.kind === "complex" ? [{ word: `--${off}-${name}`, help }] : []),
  ];
}

function valuesOf(option: Option, typed: string): Choice {
  switch (option.kind) {
    case "flag":
      return candidates(["yes", "no", "auto"]);
    case "keyword":
      return candidates(option.values);
    case "complex": {
      const done = typed.split(",").slice(0, -1);
      const left = Object.keys(option.components).filter((name) => !done.includes(name) && !done.includes(`no${name}`));
      const next = [...(done.length === 0 ? ["all", "none"] : []), ...left, ...left.map((name) => `no${name}`)];
      return candidates(next.map((name) => [...done, name].join(",")));
    }
    case "paths":
      return "directories";
    case "text":
      return "files";
  }
}

function fixedFlags(): Flag[] {
  const rows: HelpRow[] = [
    ...Object.values(flagsHelp()).flat(),
    ...DIRECTORIES.map(([name, , purpose]): HelpRow => [`--${directoryFlag(name)}=DIR`, purpose]),
  ];
  return rows.map(([term, help]) => {
    const [, word = "", placeholder] = /(--[\w-]+=?)(\w+)?/.exec(term) ?? [];
    return { word, help, value: placeholder ? () => choiceFor(placeholder) : undefined };
  });
}
