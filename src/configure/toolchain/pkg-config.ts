import { splitWords } from "../../support/shell.ts";
import { throwIfBrokenDown } from "./failure.ts";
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
  } as const;
  const outcome = yield* run(command);
  throwIfBrokenDown(command, outcome);
  // pkg-config puts a backslash before each byte of a character that is not ASCII.
  const decode = (bytes: string): string => Buffer.from(bytes, "latin1").toString();
  if (outcome.status !== 0) return { why: decode(outcome.stderr).replace(/\n+$/, "") };
  return {
    text: decode(outcome.stdout.replace(/\\(?=[\x80-\xff])/g, "")).replace(/[\r\n]+$/, ""),
    words: () => splitWords(outcome.stdout, `pkg-config ${modules}`).map(decode),
  };
}
export type PackageFlags = { cflags: string[]; libs: string[] } | { why: string };

/** Asks pkg-config for the flags of modules such as `zlib >= 1.2`, or why there are none. */
export function* queryPackage({ words, env }: PkgConfig, modules: string): Task<PackageFlags> {
  function* ask(what: string): Task<string[] | string> {
    const command = {
      words: [...words, "--print-errors", "--short-errors", what, modules],
      env,
      encoding: "latin1",
    } as const;
    const outcome = yield* run(command);
    throwIfBrokenDown(command, outcome);
    // pkg-config puts a backslash before each byte of a character that is not ASCII.
    const decode = (bytes: string): string => Buffer.from(bytes, "latin1").toString();
    return outcome.status === 0
      ? splitWords(outcome.stdout, `pkg-config ${modules}`).map(decode)
      : decode(outcome.stderr);
  }
  const [cflags, libs] = yield* all([ask("--cflags"), ask("--libs")]);
  if (typeof cflags !== "string" && typeof libs !== "string") return { cflags, libs };
  return {
    why:
      String(typeof cflags === "string" ? cflags : libs)
        .trim()
        .split("\n")[0] ?? "",
  };
}
