// Builds dist/: the library and both commands, bundled because importing their libraries file by
// file would double the start-up time.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { generateDtsBundle } from "dts-bundle-generator";
import { build } from "esbuild";
import { precompileTemplate } from "./precompile-template.js";

const templates = {
  name: "templates",
  setup: (bundler) => bundler.onLoad({ filter: /\.hbs$/ }, ({ path }) => ({ contents: precompileTemplate(path) })),
};

const common = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  format: "esm",
  mainFields: ["module", "main"],
  minifyWhitespace: true,
  minifySyntax: true,
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
  plugins: [templates],
  alias: { cliui: "./scripts/no-layout.js", "string-width": "./scripts/no-layout.js" },
  // The bundled CommonJS libraries call require() for Node's own modules.
  banner: {
    js: 'import{createRequire as __require_from}from"node:module";const require=__require_from(import.meta.url);',
  },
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
    "xe-configure": "src/cli/xe-configure.ts",
    "xe-build-report": "src/cli/xe-build-report.ts",
  },
  outdir: "dist",
  splitting: true,
  external: ["nodemailer"],
});
writeFileSync("dist/THIRD-PARTY-LICENSES", notices(metafile));

// What `xe-configure vendor` copies into a project: one file, which carries its own licences.
const single = await build({ ...common, entryPoints: ["src/cli/xe-configure.ts"], minify: true, write: false });
const licences = `${readFileSync("LICENSE", "utf8")}\n----\n\n${notices(single.metafile)}`.replace(/^/gm, "// ");
writeFileSync("dist/xe-configure.mjs", `${single.outputFiles[0].text}\n${licences}\n`);

if (!process.argv.includes("--no-types")) {
  const entry = { filePath: "src/index.ts", noCheck: true, output: { noBanner: true, exportReferencedTypes: false } };
  writeFileSync("dist/index.d.ts", generateDtsBundle([entry], { preferredConfigPath: "tsconfig.json" })[0]);
}
