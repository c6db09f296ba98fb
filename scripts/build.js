// Builds dist/: the library and both commands, bundled because importing their libraries file by
// file would double the start-up time.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { generateDtsBundle } from "dts-bundle-generator";
import { build } from "esbuild";
import { precompileTemplate } from "./precompile-template.js";
import { storeBytecode } from "./store-bytecode.js";

const templates = {
  name: "templates",
  setup: (bundler) => bundler.onLoad({ filter: /\.hbs$/ }, ({ path }) => ({ contents: precompileTemplate(path) })),
};

const common = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  minifyWhitespace: true,
  minifySyntax: true,
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
  plugins: [templates],
  alias: { "string-width": "./scripts/ascii-width.js" },
};

/** The licence of every package that a bundle holds. */
function notices({ inputs }) {
  const folders = new Set(
    Object.keys(inputs).flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []),
  );
  return [...folders]
    .sort()
    .map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
      const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
      return `${name} ${version}\n\n${file ? readFileSync(`${folder}/${file}`, "utf8").trim() : license}\n`;
    })
    .join("\n----\n\n");
}

rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  ...common,
  entryPoints: {
    index: "src/index.ts",
    "xe-configure": "src/cli/launcher.ts",
    "xe-build-report": "src/cli/xe-build-report.ts",
  },
  outdir: "dist",
  format: "esm",
  // The bundled CommonJS libraries call require() for Node's own modules.
  banner: {
    js: 'import{createRequire as __require_from}from"node:module";const require=__require_from(import.meta.url);',
  },
  splitting: true,
  external: ["nodemailer"],
});
writeFileSync("dist/THIRD-PARTY-LICENSES", notices(metafile));

// xe-configure is one file, which `vendor` copies into projects, so it carries its own licences.
const single = await build({
  ...common,
  entryPoints: ["src/cli/xe-configure.ts"],
  format: "cjs",
  alias: { ...common.alias, cliui: "./scripts/no-layout.js" },
  define: { "import.meta.url": "__file_url" },
  banner: { js: '"use strict";const __file_url=require("node:url").pathToFileURL(__filename).href;' },
  minify: true,
  write: false,
});
const licences = `${readFileSync("LICENSE", "utf8")}\n----\n\n${notices(single.metafile)}`.replace(/^/gm, "// ");
writeFileSync("dist/xe-configure.cjs", `${single.outputFiles[0].text}\n${licences}\n`);
await build({ ...common, entryPoints: ["src/cli/start-bundle.ts"], format: "cjs", outfile: "dist/start-bundle.cjs" });
await storeBytecode("dist/xe-configure.js");

if (!process.argv.includes("--no-types")) {
  const entry = { filePath: "src/index.ts", noCheck: true, output: { noBanner: true, exportReferencedTypes: false } };
  writeFileSync("dist/index.d.ts", generateDtsBundle([entry], { preferredConfigPath: "tsconfig.json" })[0]);
}
