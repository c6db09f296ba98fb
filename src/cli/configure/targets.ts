// What the Makefile of c.targets asks of config.status, as `./config.status --targets WORK`.
import { usageError } from "../../support/errors.ts";
import { readText } from "../../support/text.ts";
import type { Invocation } from "./configure.ts";

export async function targetsCommand({ args: [work, list], script, environment }: Invocation): Promise<number> {
  if (work === "dist") {
    const { writeTarball } = await import("../../configure/targets/dist.ts");
    process.stdout.write(`${await writeTarball(script, environment.SOURCE_DATE_EPOCH)}\n`);
  } else if (work === "exports" && list !== undefined) {
    const { definitionFile } = await import("../../configure/targets/dll-exports.ts");
    process.stdout.write(definitionFile(readText(list).split("\n").filter(Boolean)));
  } else throw usageError("--targets is what the Makefile runs", "Run make itself.");
  return 0;
}
