import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { precompileTemplate } from "./scripts/precompile-template.js";

export default defineConfig({
  plugins: [{ name: "templates", enforce: "pre", load: (id) => (id.endsWith(".hbs") ? precompileTemplate(id) : null) }],
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/helpers/missing-tools.ts", // Most tests wait for compilers and servers, so there are more workers than processors.
    maxWorkers: availableParallelism() + 1,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
