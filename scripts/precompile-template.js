import { readFileSync } from "node:fs";
import Handlebars from "handlebars";

/**
 * The module that importing a `.hbs` file yields: the template, compiled ahead of time so that a
 * command loads only Handlebars's small runtime. Only `*.html.hbs` escapes its values.
 */
export function precompileTemplate(path) {
  const options = { noEscape: !path.endsWith(".html.hbs"), preventIndent: true };
  return `export default ${Handlebars.precompile(readFileSync(path, "utf8"), options)};`;
}
