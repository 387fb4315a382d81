import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const MPI_TESTS = "test/mpi/*.test.ts";

export default defineConfig(({ mode }) => ({
  resolve: {
    // Its one-file build loads twenty times faster than its modules, and every test file loads it afresh.
    alias: { chevrotain: fileURLToPath(new URL("node_modules/chevrotain/lib/chevrotain.mjs", import.meta.url)) },
  },
  test: {
    // The tests on ranks need PETSc, so they run only with `--mode mpi`.
    include: [mode === "mpi" ? MPI_TESTS : "test/**/*.test.ts"],
    exclude: mode === "mpi" ? [] : [MPI_TESTS],
    // Ranks that wait for each other spin, so two sets of them on the same cores crawl.
    fileParallelism: mode !== "mpi",
    maxWorkers: "100%",
    // A sanitizer's runtime goes into the processes that run tests, and not into vitest's own tools.
    env: process.env.OCPC_TEST_PRELOAD ? { LD_PRELOAD: process.env.OCPC_TEST_PRELOAD } : {},
    // Generous, because the same tests run under the sanitizers.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
