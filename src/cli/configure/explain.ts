import { explain } from "../../configure/explain.ts";
import { loggedArguments } from "../../configure/outputs/config-log.ts";
import { UserError } from "../../support/errors.ts";
import { parseCommandLine } from "./arguments.ts";
import { type Invocation, requestFor } from "./configure.ts";
import { withoutInfluence } from "./status.ts";

const SILENT = { checked(): void {}, changed(): void {}, print(): void {}, warn(): void {} };

export async function explainCommand(invocation: Invocation): Promise<number> {
  const args = loggedArguments();
  if (!args)
    throw new UserError("nothing was configured here: there is no config.log of xe-configure's", {
      next: "Configure first, or go to the build directory.",
    });
  const request = await requestFor(parseCommandLine(args).parsed, SILENT, {
    ...invocation,
    environment: withoutInfluence(invocation.environment),
  });
  process.stdout.write(await explain(request, invocation.args[0] ?? ""));
  return 0;
}
