import { lstatSync } from "node:fs";
import configureTemplate from "../../../templates/init/configure.ts.hbs";
import makefileTemplate from "../../../templates/init/Makefile.in.in.hbs";
import mainTemplate from "../../../templates/init/main.c.hbs";
import tsconfigTemplate from "../../../templates/init/tsconfig.json.hbs";
import typesTemplate from "../../../templates/init/xe-configure.d.ts.hbs";
import { UserError } from "../../support/errors.ts";
import { type FileToWrite, writeFiles } from "../../support/files.ts";
import { renderTemplate } from "../../support/templates.ts";

/** Even a link that leads nowhere is somebody's. */
export function isTaken(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

/** Writes a small working project here, and gives the names of its files. `types` is the library's declaration file. */
export function initProject(title: string, types: string): string[] {
  const plain = title
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\w.+-]+/g, "-")
    .replace(/^\W+|-+$/g, "");
  // The program must not share its name with a target of the Makefile, or a file that configuring writes.
  const program =
    /^(all|check|install|clean|configure|config\..*|(GNU)?[Mm]akefile.*|main\.[co]|Installation|build|)$/.test(plain)
      ? "hello"
      : plain;
  const data = {
    name: JSON.stringify(title),
    program,
    types: types
      .replace(/^(export )?declare /gm, "$1")
      .trimEnd()
      .replace(/^(?=.)/gm, "  "),
  };
  const templates = {
    "configure.ts": configureTemplate,
    "Makefile.in.in": makefileTemplate,
    "main.c": mainTemplate,
    "xe-configure.d.ts": typesTemplate,
    "tsconfig.json": tsconfigTemplate,
  };
  const files: FileToWrite[] = Object.entries(templates).map(([path, template]) => ({
    path,
    content: renderTemplate(template, data),
  }));
  // Configuring would replace these, so they count too.
  const taken = [...files.map(({ path }) => path), "Makefile", "Makefile.in", "GNUmakefile", "config.h"].filter(
    isTaken,
  );
  if (taken.length > 0) {
    throw new UserError(
      `init overwrites nothing, and ${taken.join(", ")} ${taken.length > 1 ? "are" : "is"} already here`,
      {
        next: 'Run it in an empty directory. For a project with a configure.ac, use "xe-configure import".',
      },
    );
  }
  writeFiles(files);
  return files.map(({ path }) => path);
}
