import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Generous, because the same tests run under the sanitizers.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
