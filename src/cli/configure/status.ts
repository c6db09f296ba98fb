// What config.status runs. Scripts that earlier releases wrote call it as `xe-configure status FILE ARGS...`.
import { dirname } from "node:path";
import helpTemplate from "../../../templates/configure/status-help.hbs";
import { type Environment, isInfluential } from "../../configure/options/environment.ts";
import { titleOf } from "../../configure/outputs/configuration.ts";
import { readStatusFile } from "../../configure/outputs/status-file.ts";
import { remakeOutputs } from "../../configure/remake.ts";
import { usageError } from "../../support/errors.ts";
import { joinWords, splitWords } from "../../support/shell.ts";
import { renderTemplate } from "../../support/templates.ts";
import { parseFlags } from "./arguments.ts";
import { configureCommand, type Invocation, TOOL_VERSION } from "./configure.ts";
import { Screen } from "./screen.ts";

/** The recorded arguments hold what the first run took from its environment; today's must not add to it. */
export function withoutInfluence(environment: Environment): Environment {
  return Object.fromEntries(Object.entries(environment).filter(([name]) => !isInfluential(name)));
}

export async function statusCommand(invocation: Invocation): Promise<number> {
  const { environment, signal } = invocation;
  const [file, ...args] = invocation.args;
  if (file === undefined || file.startsWith("-"))
    throw usageError("status is what config.status runs", "Run ./config.status itself.");
  const { isSet, values, positionals } = parseFlags(args, {
    recheck: {},
    config: {},
    file: { value: "OUT:IN", alias: ["header"] },
    quiet: { alias: ["q", "silent"] },
    version: { alias: ["V"] },
    help: { alias: ["h"] },
  });
  const stored = readStatusFile(file);
  const title = titleOf(stored.identity);
  const outputs = stored.outputs.map((spec) => spec.split(":")[0]).join(" ");
  const answers = {
    help: () => renderTemplate(helpTemplate, { title, outputs }),
    version: () => `${title}\n${TOOL_VERSION}\n`,
    config: () => `${joinWords(stored.arguments)}\n`,
  };
  const asked = Object.entries(answers).find(([flag]) => isSet(flag));
  if (asked) {
    process.stdout.write(asked[1]());
    return 0;
  }

  process.chdir(dirname(file));
  if (isSet("recheck")) {
    const again = [...stored.arguments, ...(isSet("quiet") ? ["--quiet"] : [])];
    return configureCommand({ ...invocation, args: again, environment: withoutInfluence(environment) });
  }
  const named = [
    ...positionals,
    ...values("file").map((spec) =>
      spec.includes(":") || stored.outputs.includes(spec) ? spec : `${spec}:${spec}.in`,
    ),
  ];
  // Older Makefiles choose the outputs through these.
  const chosen = [environment.CONFIG_FILES, environment.CONFIG_HEADERS];
  const inherited = chosen.every((list) => list !== undefined) ? splitWords(chosen.join(" ")) : undefined;
  const screen = new Screen({ quiet: isSet("quiet"), verbose: false });
  screen.wrote(await remakeOutputs(stored, named.length > 0 ? named : inherited, environment, signal));
  return 0;
}
