import { setFlagsFromString } from "node:v8";
import manifest from "../../../package.json" with { type: "json" };
import { Masker, secretsIn } from "../../report/logs/secrets.ts";
import { secretsOfUrl } from "../../report/mail/smtp-url.ts";
import { UserError, usageError } from "../../support/errors.ts";
import { parseArguments } from "./arguments.ts";
import { EXIT, print } from "./invocation.ts";
import { readSettingsFile } from "./settings-file.ts";

/** Each is loaded only when it is asked for. */
const COMMANDS = {
  compose: () => import("./compose.ts"),
  filter: () => import("./filter.ts"),
  nightly: () => import("./nightly.ts"),
  flush: () => import("./flush.ts"),
  digest: () => import("./digest.ts"),
};

export async function buildReport(args: string[], signal: AbortSignal): Promise<number> {
  const secrets = [...secretsIn(process.env), ...secretsOfUrl(process.env.XE_SMTP_URL)];
  try {
    const { command, operands, config, settings: given } = parseArguments(args, process.env);
    if (command === "help" || command === "version") {
      await print(command === "help" ? (await import("./help.ts")).help() : `xe-build-report ${manifest.version}\n`);
      return EXIT.done;
    }
    if ((command === "nightly" || command === "flush") && operands.length > 0) {
      throw usageError(`${command} takes no operand, but was given "${operands[0]}"`, "See xe-build-report --help.");
    }
    secrets.push(...secretsOfUrl(given.smtp));
    const saved = await readSettingsFile(config);
    secrets.push(...secretsOfUrl(saved.smtp));
    const settings = { ...saved, ...given };
    const stateDirectory = settings.stateDir || ".build-report";
    const { run } = await COMMANDS[command]();
    // Left alone, V8 lets the heap grow to four times what is alive, and a long report gives it the time to.
    if (command !== "filter") setFlagsFromString("--heap-growing-percent=25");
    return await run({ operands, settings, stateDirectory, masker: new Masker(secrets), signal });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const masker = new Masker(secrets);
    throw new UserError(masker.mask(error.message), masker.maskAll(error.details));
  }
}
