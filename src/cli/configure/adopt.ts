// The commands that help a project move here: init, import and vendor.
import { basename, dirname, join } from "node:path";
import summaryTemplate from "../../../templates/configure/import-summary.hbs";
import { initProject, isTaken } from "../../configure/adopt/scaffold.ts";
import { VENDORED, vendor } from "../../configure/adopt/vendor.ts";
import type { Mark } from "../../configure/import/draft.ts";
import { importAutoconf } from "../../configure/import/import.ts";
import { UserError } from "../../support/errors.ts";
import { isDirectory, isFile, readBytes, writeFiles } from "../../support/files.ts";
import { renderTemplate } from "../../support/templates.ts";
import { readText } from "../../support/text.ts";
import type { Invocation } from "./configure.ts";

const MARKS: Record<Mark, string> = {
  "not carried": "could not be carried over",
  conditional: "stood under a shell condition",
  inferred: "taken from the comments of a header template",
};

const MOST_LISTED = 12;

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

export function importCommand({ args: [given = "."] }: Invocation): number {
  const source = isDirectory(given)
    ? ["configure.ac", "configure.in"].map((name) => join(given, name)).find(isFile)
    : given;
  if (source === undefined)
    throw new UserError(`there is no configure.ac in ${given === "." ? "this directory" : given}`, {
      next: "Name it: xe-configure import PATH.",
    });
  const target = join(dirname(source), "configure.ts");
  if (isTaken(target))
    throw new UserError(`${target} is already there, and import overwrites nothing`, {
      next: "Move it away, and import again.",
    });
  const { text, carried, todos } = importAutoconf(source, readText(source));
  writeFiles([{ path: target, content: text }]);
  const kinds = Object.entries(MARKS).map(([mark, what]) => {
    const marked = todos.filter((todo) => todo.mark === mark);
    return {
      what,
      count: marked.length,
      shown: marked.slice(0, MOST_LISTED),
      more: Math.max(0, marked.length - MOST_LISTED),
    };
  });
  process.stdout.write(renderTemplate(summaryTemplate, { source, target, carried, total: todos.length, kinds }));
  return 0;
}

export function vendorCommand({ script }: Invocation): number {
  const written = vendor(readBytes(join(dirname(script), VENDORED)));
  process.stdout.write(
    `Wrote ${written.join(", ")}.\nShip configure and ${VENDORED} with the sources: ./configure then needs only Node.\n`,
  );
  return 0;
}
