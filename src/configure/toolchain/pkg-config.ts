import { splitWords } from "../../support/shell.ts";
import { throwIfBrokenDown } from "./failure.ts";
import { withoutFalseSysroot } from "./sysroot.ts";
import { all, run, type Task } from "./task.ts";

export interface PkgConfig {
  words: readonly string[];
  env: Readonly<Record<string, string>>;
}

/** What pkg-config printed, as it stands and as words; or why it would not. */
export type PkgConfigAnswer = { text: string; words: () => string[] } | { why: string };

/** Asks pkg-config a question, such as `--cflags`, about modules such as `zlib >= 1.2`. */
export function* askPkgConfig(
  { words, env }: PkgConfig,
  flags: readonly string[],
  modules: string,
): Task<PkgConfigAnswer> {
  const command = {
    words: [...words, "--print-errors", "--short-errors", ...flags, modules],
    env,
    encoding: "latin1",
    launcher: "query",
  } as const;
  const outcome = yield* run(command);
  throwIfBrokenDown(command, outcome);
  // pkg-config puts a backslash before each byte of a character that is not ASCII.
  const decode = (bytes: string): string => Buffer.from(bytes, "latin1").toString();
  if (outcome.status !== 0) return { why: decode(outcome.stderr).replace(/\n+$/, "") };
  return {
    text: decode(outcome.stdout.replace(/\\(?=[\x80-\xff])/g, "")).replace(/[\r\n]+$/, ""),
    words: () => withoutFalseSysroot(splitWords(outcome.stdout, `pkg-config ${modules}`).map(decode), env),
  };
}

/** The flags of modules as words, or the first line of why there are none. */
export function* queryPackage(
  tool: PkgConfig,
  modules: string,
): Task<{ cflags: string[]; libs: string[] } | { why: string }> {
  const [compile, link] = yield* all([
    askPkgConfig(tool, ["--cflags"], modules),
    askPkgConfig(tool, ["--libs"], modules),
  ]);
  if ("words" in compile && "words" in link) return { cflags: compile.words(), libs: link.words() };
  const [why = ""] = [compile, link].flatMap((answer) => ("why" in answer ? answer.why.trim().split("\n") : []));
  return { why };
}
