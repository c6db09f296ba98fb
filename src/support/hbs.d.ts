/** A file under `templates/`, precompiled by the build. Pass it to `renderTemplate`. */
declare module "*.hbs" {
  const template: TemplateSpecification;
  export default template;
}

/** Handlebars types its runtime only under the name without an extension, which ESM cannot import. */
declare module "handlebars/runtime.js" {
  import Handlebars = require("handlebars");
  export = Handlebars;
}
