import Handlebars from "handlebars/runtime.js";

/** Renders one of the package's own templates, imported from `templates/`. */
export function renderTemplate(
  template: TemplateSpecification,
  data: object,
  options?: Handlebars.RuntimeOptions,
): string {
  return Handlebars.template(template)(data, options);
}
