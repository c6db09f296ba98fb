import { lstatSync } from "node:fs";
import configureTemplate from "../../../templates/init/configure.ts.hbs";
import libraryConfigureTemplate from "../../../templates/init/library/configure.ts.hbs";
import headerTemplate from "../../../templates/init/library/header.h.hbs";
import sourceTemplate from "../../../templates/init/library/source.c.hbs";
import testTemplate from "../../../templates/init/library/test.c.hbs";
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

/** The Makefile's goals, and the files that the project has or will have. */
const UNFIT_FOR_A_PROGRAM =
  /^(all|check|(un)?install(-strip)?|(dist)?clean|dist(check)?|.*-targets|configure|(GNU)?makefile|Installation|build|runs|.*\.(c|h|ts|json|log|status|cache|cjs)|)$/i;
/** The library's header and file would hide the system's. */
const UNFIT_FOR_A_LIBRARY = /^(c|m|config|math|features|std(io|lib|def|arg|int)|)$/i;

/** Writes a small working project here, and gives the names of its files. `types` is the library's declaration file. */
export function initProject(title: string, types: string, { isLibrary = false } = {}): string[] {
  const plain = title
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\w.+-]+/g, "-")
    .replace(/^\W+|-+$/g, "");
  const program = UNFIT_FOR_A_PROGRAM.test(plain) ? "hello" : plain;
  const bare = plain.replace(/^lib\W*/, "");
  const library = UNFIT_FOR_A_LIBRARY.test(bare) ? "hello" : bare;
  const prefix = library.replace(/\W/g, "_").replace(/^(?=\d)/, "lib");
  const data = {
    name: JSON.stringify(title),
    program,
    library,
    prefix,
    guard: `${prefix.toUpperCase()}_H_INCLUDED`,
    types: types
      .replace(/^(export )?declare /gm, "$1")
      .trimEnd()
      .replace(/^(?=.)/gm, "  "),
  };
  const templates = {
    ...(isLibrary
      ? {
          "configure.ts": libraryConfigureTemplate,
          [`include/${library}.h`]: headerTemplate,
          [`src/${library}.c`]: sourceTemplate,
          "tests/distance.c": testTemplate,
        }
      : { "configure.ts": configureTemplate, "main.c": mainTemplate }),
    "xe-configure.d.ts": typesTemplate,
    "tsconfig.json": tsconfigTemplate,
  };
  const files: FileToWrite[] = Object.entries(templates).map(([path, template]) => ({
    path,
    content: renderTemplate(template, data),
  }));
  // Building would replace these, or take them in place of its own.
  const others = ["Makefile", "Makefile.in", "GNUmakefile", "config.h", isLibrary ? "distance-test" : program];
  const taken = [...files.map(({ path }) => path), ...others].filter(isTaken);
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
