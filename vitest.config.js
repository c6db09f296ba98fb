import { defineConfig } from "vitest/config";
import { precompileTemplate } from "./scripts/precompile-template.js";

export default defineConfig({
  plugins: [{ name: "templates", enforce: "pre", load: (id) => (id.endsWith(".hbs") ? precompileTemplate(id) : null) }],
  test: { include: ["test/**/*.test.ts"], globalSetup: "test/helpers/missing-tools.ts", testTimeout: 180_000, hookTimeout: 180_000 },
});
