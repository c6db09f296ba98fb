import { UNDEFINED_SYMBOL } from "../toolchain/dialects.ts";
import { all, outputOf, type Task } from "../toolchain/task.ts";
import { answerAlone, build, type CompileCommand } from "./alone.ts";
import { stubSymbol, symbolsText, USED_UNSETTLED_MACRO } from "./c-text.ts";
import { type Answer, type CompilerProbe, type SymbolProbe, TOO_EARLY } from "./probe.ts";

type Found = Map<string, Answer>;

/** A word that brings in a library. */
const LIBRARY = /^-l|^[^-].*\.(a|o|so(\.\d+)*|dylib|lib)$/;

/**
 * Answers many function checks in few links. The linker's messages rule functions out; only a link
 * that succeeds rules them in; where the messages say nothing of use, the list is halved.
 */
export function* answerSymbols(
  bench: CompileCommand,
  probes: readonly SymbolProbe[],
): Task<Map<CompilerProbe, Answer>> {
  const byName = new Map(probes.map((probe) => [probe.name, probe]));
  const found = yield* linkTogether(bench, [...byName.keys()]);

  // Between two libraries, one function may pull in what another lacks when it is linked alone.
  // So a yes stands only if it needs none of them, or is proven again by itself.
  const libraries = new Set([...bench.flags, ...(bench.libs ?? [])].filter((word) => LIBRARY.test(word)));
  const linked = [...byName.values()].filter(({ name }) => found.get(name) === true);
  if (libraries.size > 1 && linked.length > 1) {
    const without = (words: readonly string[]): string[] => words.filter((word) => !libraries.has(word));
    const plain = { ...bench, flags: without(bench.flags), libs: without(bench.libs ?? []) };
    const inLibc = yield* linkTogether(
      plain,
      linked.map(({ name }) => name),
    );
    const doubtful = linked.filter(({ name }) => inLibc.get(name) !== true);
    const answers = yield* all(doubtful.map((probe) => answerAlone(bench, probe)));
    for (const [index, { name }] of doubtful.entries()) found.set(name, answers[index] ?? false);
  }
  return new Map(probes.map((probe) => [probe, found.get(probe.name) ?? false]));
}

function* linkTogether(bench: CompileCommand, names: readonly string[]): Task<Found> {
  const each = (some: readonly string[], answer: Answer): [string, Answer][] => some.map((name) => [name, answer]);
  if (names.length === 0) return new Map();
  const built = yield* build(bench, symbolsText(names));
  const output = outputOf(built);
  if (built.status === 0) return new Map(each(names, true));
  if (USED_UNSETTLED_MACRO.test(output)) return new Map(each(names, TOO_EARLY));
  if (names.length === 1) return new Map(each(names, false));

  const missing = missingAmong(names, output);
  if (missing.size > 0) {
    const rest = names.filter((name) => !missing.has(name));
    const unlimited = output.includes("--error-limit=0")
      ? { ...bench, flags: [...bench.flags, "-Wl,--error-limit=0"] }
      : bench;
    return new Map([...each([...missing], false), ...(yield* linkTogether(unlimited, rest))]);
  }
  const half = names.length >> 1;
  const halves = yield* all([linkTogether(bench, names.slice(0, half)), linkTogether(bench, names.slice(half))]);
  return new Map(halves.flatMap((found) => [...found]));
}

function missingAmong(names: readonly string[], output: string): Set<string> {
  const named = new Set(UNDEFINED_SYMBOL.flatMap((pattern) => [...output.matchAll(pattern)].map((match) => match[1])));
  const asked = new Set(names);
  // Some systems put _ before every symbol, so a complaint of _x may be meant for x.
  const isAmbiguous = (name: string): boolean => name.startsWith("_") && asked.has(name.slice(1));
  return new Set(names.filter((name) => named.has(stubSymbol(name)) || (named.has(name) && !isAmbiguous(name))));
}
