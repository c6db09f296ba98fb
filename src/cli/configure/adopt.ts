// The commands that help a project move here: init and vendor.
import { basename, dirname, join } from "node:path";
import { initProject } from "../../configure/adopt/scaffold.ts";
import { VENDORED, vendor } from "../../configure/adopt/vendor.ts";
import { UserError } from "../../support/errors.ts";
import { isFile, readBytes } from "../../support/files.ts";
import { readText } from "../../support/text.ts";
import type { Invocation } from "./configure.ts";

export function initCommand({ args: [name], script }: Invocation, switches: string[]): number {
  const types = join(dirname(script), "index.d.ts");
  if (!isFile(types))
    throw new UserError("a vendored copy cannot start a project", { next: 'Use "npx xe-configure init".' });
  const written = initProject(name || basename(process.cwd()) || "hello", readText(types), {
    isLibrary: switches.includes("library"),
  });
  process.stdout.write(`Wrote ${written.join(", ")}.\nNext: xe-configure && make check\n`);
  return 0;
}

export function vendorCommand({ script }: Invocation): number {
  const { kept } = vendor(readBytes(join(dirname(script), VENDORED)));
  process.stdout.write(
    `Wrote configure and ${VENDORED}.${kept ? ` Autoconf's script is kept as ${kept}.` : ""}\n` +
      "Ship both, and configure.ts, with the sources: ./configure then needs only Node.\n",
  );
  return 0;
}
