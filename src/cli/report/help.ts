import template from "../../../templates/report/fixed/help.hbs";
import { FORMATS } from "../../report/settings.ts";
import { renderTemplate } from "../../support/templates.ts";

export function help(): string {
  return renderTemplate(template, { formats: FORMATS.join(", ") });
}
