import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: {
    // Its one-file build loads twenty times faster than its modules, and every test file loads it afresh.
    alias: { chevrotain: fileURLToPath(new URL("node_modules/chevrotain/lib/chevrotain.mjs", import.meta.url)) },
  },
  test: {
    include: ["test/**/*.test.ts"],
    maxWorkers: "100%",
    // A sanitizer's runtime goes into the processes that run tests, and not into vitest's own tools.
    env: process.env.OCPC_TEST_PRELOAD ? { LD_PRELOAD: process.env.OCPC_TEST_PRELOAD } : {},
    // Generous, because the same tests run under the sanitizers.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
