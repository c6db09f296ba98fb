// What the Makefile of c.targets asks of config.status, as `./config.status --targets WORK`.
import { usageError } from "../../support/errors.ts";
import type { Invocation } from "./configure.ts";

export async function targetsCommand({ args: [work], script, environment }: Invocation): Promise<number> {
  if (work !== "dist") throw usageError("--targets is what the Makefile runs", "Run make itself.");
  const { writeTarball } = await import("../../configure/targets/dist.ts");
  process.stdout.write(`${await writeTarball(script, environment.SOURCE_DATE_EPOCH)}\n`);
  return 0;
}
