import { join } from "node:path";
import digestHtml from "../../../templates/report/digest.html.hbs";
import digestMarkdown from "../../../templates/report/digest.markdown.hbs";
import digestText from "../../../templates/report/digest.text.hbs";
import reportHtml from "../../../templates/report/report.html.hbs";
import reportMarkdown from "../../../templates/report/report.markdown.hbs";
import reportText from "../../../templates/report/report.text.hbs";
import { errorMessage, UserError } from "../../support/errors.ts";
import { isDirectory, listDirectory } from "../../support/files.ts";
import { didYouMean } from "../../support/nearest.ts";
import { renderTemplate } from "../../support/templates.ts";
import { readText } from "../../support/text.ts";
import { HELPERS } from "./helpers.ts";
import { checkArguments, LOOK_UP, lookUpWith } from "./unknown-names.ts";

const BUILT_IN = {
  "report.text": reportText,
  "report.html": reportHtml,
  "report.markdown": reportMarkdown,
  "digest.text": digestText,
  "digest.html": digestHtml,
  "digest.markdown": digestMarkdown,
};

export type Templates = (name: keyof typeof BUILT_IN, view: object) => string;

export class BrokenTemplate extends UserError {}

export const builtInTemplates: Templates = (name, view) => renderTemplate(BUILT_IN[name], view, { helpers: HELPERS });

/**
 * The built-in templates, with those in a directory in their place. A mistake of syntax shows at once. An unknown name
 * in a condition only draws a warning, since such a template still gives a report.
 */
export async function loadTemplates(directory: string | undefined, warn: (text: string) => void): Promise<Templates> {
  if (directory === undefined) return builtInTemplates;
  const known = Object.keys(BUILT_IN).map((name) => `${name}.hbs`);
  const files = listDirectory(directory).filter((name) => /^[^.].*\.hbs$/.test(name));
  const unknown = files.find((name) => !known.includes(name));
  if (unknown || files.length === 0) {
    const absence = isDirectory(directory) ? "there is no template in this directory" : "no such directory";
    throw new UserError(unknown ? "no template has this name" : absence, {
      place: join(directory, unknown ?? ""),
      next: `${unknown ? didYouMean(unknown, known) : ""}The templates are: ${known.join(", ")}.`,
    });
  }
  const { default: Handlebars } = await import("handlebars");
  const own = new Map<string, (view: object) => string>();
  for (const file of files) {
    const path = join(directory, file);
    const source = readText(path);
    const options = { strict: true, noEscape: !file.endsWith(".html.hbs"), preventIndent: true };
    const blaming = <T>(work: () => T): T => {
      try {
        return work();
      } catch (error) {
        throw blame(error, path, source);
      }
    };
    blaming(() => Handlebars.precompile(source, options));
    const program = Handlebars.parseWithoutProcessing(source);
    checkArguments(program, Handlebars);
    const template = Handlebars.compile(program, options);
    const warned = new Set<string>();
    const lookUp = lookUpWith((name, line, known) => {
      const text = `${path}:${line}: the name "${name}" is unknown, and counts as empty.`;
      if (!warned.has(text)) warn(`${text} ${didYouMean(name, known)}`.trim());
      warned.add(text);
    });
    own.set(file, (view) => blaming(() => template(view, { helpers: { ...HELPERS, [LOOK_UP]: lookUp } })));
  }
  return (name, view) => own.get(`${name}.hbs`)?.(view) ?? builtInTemplates(name, view);
}

function blame(error: unknown, path: string, source: string): UserError {
  const said = errorMessage(error);
  const unknown = /^"(.+)" not defined in|^The partial (\S+) could not|^Missing helper: "(.+)"/.exec(said);
  const name = unknown?.slice(1).find(Boolean);
  const mention = name ? source.split("\n").findIndex((line) => line.includes(name)) + 1 : 0;
  const line = (error as { lineNumber?: number }).lineNumber ?? Number(/ on line (\d+)/.exec(said)?.[1] ?? mention);
  const isSyntax = /^(?:Parse|Lexical) error/.test(said);
  const syntax = /got 'EOF'/.test(said) ? "a block is never closed" : "the template cannot be parsed";
  return new BrokenTemplate(name ? `unknown name "${name}"` : isSyntax ? syntax : said.replace(/ - \d+:\d+$/, ""), {
    place: line ? `${path}:${line}` : path,
    next: isSyntax ? said.split("\n").slice(1, 3).join("\n") : "Compare it with the built-in template of that name.",
  });
}
