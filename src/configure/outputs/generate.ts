// Makes the content of outputs, in two passes. First each is rendered, in order, since one may be the precursor of the
// next. Then those that need it go through the C preprocessor, side by side. Nothing is on the disk yet, so both passes
// look in `planned`, the texts made so far, before they look for a file.
import { basename, dirname, join } from "node:path";
import headerTemplate from "../../../templates/configure/config.h.hbs";
import { UserError } from "../../support/errors.ts";
import { renderTemplate } from "../../support/templates.ts";
import type { Environment } from "../options/environment.ts";
import { lastWords } from "../toolchain/failure.ts";
import type { Runner } from "../toolchain/runner.ts";
import type { Scratch } from "../toolchain/scratch.ts";
import { all, run, type Task } from "../toolchain/task.ts";
import { textOf } from "../toolchain/variables.ts";
import { AutoconfRenderer } from "./as-autoconf.ts";
import { decodeKeepingBytes, encodeOutput } from "./bytes.ts";
import type { Configuration, Output } from "./configuration.ts";
import { findPrecursor, precursorCandidates } from "./precursor.ts";
import { Renderer } from "./render.ts";

export interface Tools {
  runner: Runner;
  scratch: Scratch;
  /** What the project's own commands run with. */
  environment: Environment;
}

/** A file that is made but not yet written. */
export interface OutputFile {
  path: string;
  content: Buffer;
  mode: number | undefined;
  header: boolean;
  /** The files that were read to make it. */
  inputs: readonly string[];
  /** It is the `X.in` or `GNUmakefile` of a chain, which nobody named as an output. */
  isByproduct: boolean;
}

interface Rendered {
  output: Output;
  text: string;
  inputs: readonly string[];
  isChained?: boolean;
  isExecutable?: boolean;
}

/** Makes the content of outputs. Nothing is written, so a failure leaves the previous files whole. */
export async function generateOutputs(
  configuration: Configuration,
  outputs: readonly Output[],
  tools: Tools,
  warn: (text: string) => void,
): Promise<OutputFile[]> {
  const planned = new Map<string, string>();
  const render = configuration.autoconf
    ? await autoconfRendering(configuration, planned, tools, warn)
    : ownRendering(configuration);
  const { files } = configuration.generated;
  const rendered: Rendered[] = [];
  for (const output of outputs) {
    let one = Object.hasOwn(files, output.name)
      ? finished(output, files[output.name] ?? "")
      : ((await render(output)) ?? withoutPrecursor(configuration, output));
    if (configuration.automake && !output.header) {
      const { withOurRebuildRules } = await import("./automake-rules.ts");
      one = { ...one, text: withOurRebuildRules(one.text, output.name, configuration) };
    }
    rendered.push(one);
    planned.set(output.name, one.text);
    if (one.isChained) planned.set(`${output.name}.in`, one.text);
  }

  const needsPreprocessor = ({ output, isChained }: Rendered): boolean => Boolean(isChained || output.preprocess);
  if (!rendered.some(needsPreprocessor)) return rendered.map((one) => fileOf(one, one.output.name, one.text));
  const { Preprocessor } = await import("./preprocess.ts");
  const preprocessor = new Preprocessor(configuration, planned, tools.scratch);
  const declared = new Set(configuration.outputs.map(({ name }) => name));
  function* finish(one: Rendered): Task<OutputFile[]> {
    const { output, text, inputs } = one;
    if (!needsPreprocessor(one)) return [fileOf(one, output.name, text)];
    const variants: [path: string, defines: string[]][] = [[output.name, []]];
    if (one.isChained && basename(output.name) === "Makefile")
      variants.push([join(dirname(output.name), "GNUmakefile"), ["USE_GNU_MAKE"]]);
    const results = yield* all(variants.map(([, defines]) => preprocessor.run(output, text, inputs[0] ?? "", defines)));
    const made = results.map((result, index) =>
      fileOf({ ...one, inputs: [...inputs, ...result.included] }, variants[index]?.[0] ?? "", result.text),
    );
    return [...(one.isChained ? [fileOf(one, `${output.name}.in`, text)] : []), ...made].filter(
      ({ path, isByproduct }) => !(isByproduct && declared.has(path)),
    );
  }
  return (await tools.runner.perform(all(rendered.map(finish)))).flat();
}

type Rendering = (output: Output) => Promise<Rendered | undefined>;

function ownRendering(configuration: Configuration): Rendering {
  const renderer = new Renderer(configuration);
  return async (output) => {
    const precursor = findPrecursor(output, configuration.srcdir);
    if (!precursor) return undefined;
    const { paths, isChained, isExecutable } = precursor;
    return { output, text: await renderer.render(output, precursor), inputs: paths, isChained, isExecutable };
  };
}

async function autoconfRendering(
  configuration: Configuration,
  planned: ReadonlyMap<string, string>,
  tools: Tools,
  warn: (text: string) => void,
): Promise<Rendering> {
  const renderer = new AutoconfRenderer(configuration, planned);
  const extrasub = textOf(configuration.variables.extrasub).trim();
  return async (output) => {
    const inputs = renderer.locate(output);
    if (inputs.length === 0) {
      if (output.header) warn(`there is no ${output.name}.in, so ${output.name} gets only the macros; run autoheader`);
      return undefined;
    }
    let source = renderer.read(inputs);
    if (extrasub !== "" && !output.header) source = await tools.runner.perform(edited(source, extrasub, tools.scratch));
    return { output, text: renderer.render(output, source), inputs };
  };
}

/** Applies the sed commands of Autoconf's variable `extrasub`, which a shell reads between double quotes. */
function* edited(text: string, extrasub: string, scratch: Scratch): Task<string> {
  const file = scratch.write(scratch.name("precursor"), encodeOutput(text));
  const outcome = yield* run({ words: ["sh", "-c", `sed "${extrasub}" "$0"`, file], encoding: "latin1" });
  if (outcome.status === 0) return decodeKeepingBytes(Buffer.from(outcome.stdout, "latin1"));
  throw new UserError("sed refused the commands in the variable extrasub", { next: lastWords(outcome) });
}

function finished(output: Output, text: string): Rendered {
  return { output, text, inputs: [], isExecutable: text.startsWith("#!") };
}

function withoutPrecursor(configuration: Configuration, output: Output): Rendered {
  const { autoconf, generated, srcdir } = configuration;
  const { name } = output;
  if (Object.hasOwn(generated.fallbacks, name)) return finished(output, generated.fallbacks[name] ?? "");
  if (output.header) return finished(output, renderTemplate(headerTemplate, configuration));
  throw new UserError(`the output ${name} has no precursor`, {
    next: autoconf
      ? `Write ${join(srcdir, name)}.in, or run what makes it, such as automake.`
      : `Write one of: ${precursorCandidates(output, srcdir).join(", ")}.`,
  });
}

function fileOf({ output, inputs, isExecutable }: Rendered, path: string, text: string): OutputFile {
  const mode = isExecutable ? 0o777 : undefined;
  return { path, content: encodeOutput(text), mode, header: output.header, inputs, isByproduct: path !== output.name };
}
