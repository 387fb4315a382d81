// Every method and every linear solver reaches the minimiser of the reference.
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { relativeError, solveReference } from "./reference/index.js";
import { expectConverged, expectSolved, finestLevel, solveModel } from "./support/compare.js";
import { wave } from "./support/fields.js";
import { example1, EXAMPLE_2, hardCase, poissonModel, shiftedExample2, square } from "./support/known-problems.js";
import type { Model } from "./support/model.js";
import { LINEAR_SOLVERS, METHODS, settingsFor } from "./support/settings.js";

const inPaperSpace = (model: Model): Model => ({ ...model, control: { ...model.control, interior: true } });

describe.each([
  { name: "Example 1", model: example1(5) },
  { name: "Example 2", model: shiftedExample2(32) },
  {
    name: "a problem with a source",
    model: { ...poissonModel(square(36), wave(0, 0.1, [5, 2], 0), 1e-3, -0.5, 0.5), source: wave(0, 1, [4, -3], 1) },
  },
])("$name", ({ model }) => {
  it("is solved by all eight methods", async () => {
    const results = await expectSolved(model, ...METHODS.map(settingsFor));
    expect(results.map(({ method }) => method)).toEqual(METHODS);
    const { lower, upper } = results[0].active;
    expect(Math.min(lower, upper), "both bounds hold somewhere").toBeGreaterThan(0);
  });

  it("is solved by every linear solver", async () => {
    await expectSolved(model, ...LINEAR_SOLVERS);
  });

  it("is solved with the paper's settings, in the paper's control space", async () => {
    const methods = ["two-phase", "ihadmm", "pdas-armijo"];
    await expectSolved(
      inPaperSpace(model),
      ...methods.map(
        (method) => ({ method, preset: "paper", stop: "residual", tolerance: 1e-6, max_iterations: 5000 }) as const,
      ),
    );
  });

  it("is solved by the paper's two-phase strategy, stopping on η", async () => {
    const result = await solveModel(model, { preset: "paper", method: "two-phase" });
    expectConverged(result);
    expect(result.eta).toBeLessThan(1e-11);
    const { problem, control } = solveReference(inPaperSpace(model), result.mesh, result.control);
    // η holds mass matrices, so that on these meshes it understates the error by about α h².
    expect(relativeError(problem.mass, result.control, control)).toBeLessThan(1e-5);
  });
});

describe("each method", () => {
  it.each(METHODS)("%s gives the known cost of Example 2, with its target from `response`", async (method) => {
    const result = await solve(EXAMPLE_2, { params: { n: 16 }, solver: settingsFor(method) });
    expectConverged(result);
    expect(Math.abs(result.objective / 4.714571947e-4 - 1)).toBeLessThan(10 * result.tolerance);
  });

  it.each(METHODS)("%s says so when it runs out of iterations, and gives its last iterate", async (method) => {
    const result = await solveModel(hardCase(square(40), 1e-8), { method, max_iterations: 1 });
    expect(result.status).toBe("max-iterations");
    expect(result.reason).not.toBe("");
    expect(result.residual).toBeGreaterThan(result.tolerance);
    expect(finestLevel(result).iterations).toBeGreaterThan(0);
    expect(result.control.some((value) => value !== 0)).toBe(true);
    expect(result.control.every((value) => Math.abs(value) <= 30)).toBe(true);
  });
});
