import { COMMANDS, type CommandName, NAMED_COMMANDS } from "../report/commands.ts";
import { flagOf, OPTIONS } from "../report/options.ts";
import { answer, candidates, choiceFor, completionScript, type Flag, SHELLS, valueChoice } from "./protocol.ts";

/** What `xe-build-report completion` prints. */
export function reportCompletion([first, ...words]: string[]): string {
  return first === "words" ? complete(words) : completionScript("xe-build-report", first);
}

function complete(words: string[]): string {
  const [before, current] = [words.slice(0, -1), words.at(-1) ?? ""];
  const valued = flagsOf(undefined).flatMap(({ word, value }) => (value ? [word] : []));
  const operands = before.filter((word, index) => !word.startsWith("-") && !valued.includes(before[index - 1] ?? ""));
  const command = NAMED_COMMANDS.find((name) => name === operands[0]) ?? "compose";
  const isProgram = command === "run" && operands.length === 1;
  if (before.includes("--")) return answer(current, isProgram ? "programs" : "files");
  const value = valueChoice(flagsOf(undefined), words);
  if (value) return answer(current, value);
  // Until a command is named, a flag may be meant for any.
  if (current.startsWith("-")) return answer(current, flagsOf(operands.length > 0 ? command : undefined));
  if (operands.length === 0) {
    return answer(
      current,
      NAMED_COMMANDS.map((word) => ({ word, help: COMMANDS[word].summary })),
      "files",
    );
  }
  if (command === "completion") return answer(current, operands.length === 1 ? SHELLS : []);
  if (isProgram) return answer(current, candidates(["--"]), "programs");
  return answer(current, command === "nightly" || command === "flush" ? [] : "files");
}

function flagsOf(command: CommandName | undefined): Flag[] {
  const own = Object.entries(OPTIONS)
    .filter(([, { commands }]) => command === undefined || commands.includes(command))
    .map(([key, option]): Flag => {
      const choice = option.type === "choice" ? candidates(option.values) : choiceFor(option.help);
      return {
        word: `--${flagOf(key)}`,
        help: option.help,
        value: option.type === "switch" ? undefined : () => choice,
      };
    });
  return [...own, ...candidates(["--help", "--version"])];
}
