// A few steps of every method and linear solver: short enough to take all of them through the sanitizers in CI.
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { LINEAR_SOLVERS, METHODS } from "../numerics/support/settings.js";
import { problemText } from "./support.js";

describe.each([
  ["a disk", problemText({ domain: "domain disk()", mesh: "mesh size = 0.06" })],
  ["a box", problemText({ domain: "domain box([0, 1], [0, 1], [0, 1])", mesh: "mesh cells = [12, 10, 9]" })],
])("on %s", (_, source) => {
  it.each([...METHODS.map((method) => ({ method })), ...LINEAR_SOLVERS])(
    "%j stays finite and feasible",
    async (keys) => {
      const result = await solve(source, { solver: { ...keys, max_iterations: 2 }, fields: "all" });
      expect(["converged", "max-iterations"]).toContain(result.status);
      expect(result.state.every(Number.isFinite) && result.adjoint.every(Number.isFinite)).toBe(true);
      expect(result.control.every((u) => u >= -4 && u <= 3)).toBe(true);
    },
  );
});
