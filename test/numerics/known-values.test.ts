// The expected values come from an independent SciPy model with direct solves, and from the papers named.
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { relativeError, solveReference } from "./reference/index.js";
import { expectConverged, expectSolved, finestLevel, nodalDistance, solveModel } from "./support/compare.js";
import { example1, EXAMPLE_2, hardCase, shiftedExample2, square, TROELTZSCH } from "./support/known-problems.js";

const deviation = (actual: number, expected: number) => Math.abs(actual / expected - 1);

describe("Example 2", () => {
  it.each([
    { n: 16, objective: 4.714571947e-4, error: 1.614e-2 },
    { n: 32, objective: 4.713114501e-4, error: 6.024e-3 },
    { n: 64, objective: 4.712935214e-4, error: 1.936e-3 },
    { n: 128, objective: 4.71287325e-4, error: 7.309e-4 },
    { n: 256, objective: 4.712881505e-4, error: 2.559e-4 },
  ])("gives the known cost and error at n = $n, by auto and two-phase alike", async ({ n, objective, error }) => {
    const auto = await solve(EXAMPLE_2, { params: { n } });
    const twoPhase = await solve(EXAMPLE_2, { params: { n }, solver: { method: "two-phase" } });
    for (const result of [auto, twoPhase]) {
      expectConverged(result);
      expect(result.unknowns).toEqual({ state: (n - 1) ** 2, control: (n + 1) ** 2 });
      expect(deviation(result.objective, objective)).toBeLessThan(1e-7);
      expect(deviation(result.errors.u, error)).toBeLessThan(0.01);
    }
    expect(nodalDistance(twoPhase.control, auto.control)).toBeLessThan(2e-7);
  });

  it("has the minimiser of the reference, which gives the known cost too", async () => {
    const result = await solve(EXAMPLE_2, { params: { n: 32 } });
    const reference = solveReference(shiftedExample2(32), result.mesh);
    expect(deviation(reference.objective, 4.713114501e-4)).toBeLessThan(1e-9);
    expect(relativeError(reference.problem.mass, result.control, reference.control)).toBeLessThan(1e-7);
  });

  it("has the error 2.2e-2 at n = 256 in the paper's space, which is zero on the boundary", async () => {
    const result = await solve(EXAMPLE_2, { params: { n: 256 }, solver: { control_space: "interior" } });
    expectConverged(result);
    expect(result.unknowns.control).toBe(255 ** 2);
    expect(result.errors.u).toBeCloseTo(2.2e-2, 3);
  });

  it("takes at most 45 ihADMM iterations to 1e-6, nearly the same on every mesh", async () => {
    const counts: number[] = [];
    for (const n of [32, 64, 128, 256]) {
      const result = await solve(EXAMPLE_2, { params: { n }, solver: { method: "ihadmm", tolerance: 1e-6 } });
      expectConverged(result);
      counts.push(finestLevel(result).iterations);
    }
    expect(Math.max(...counts)).toBeLessThanOrEqual(45);
    expect(Math.max(...counts)).toBeLessThan(1.25 * Math.min(...counts));
  });

  it.each(["auto", "two-phase"])("needs under twice the AMG iterations at n = 512 as at 64 (%s)", async (method) => {
    const solver = { method, multigrid: "algebraic" };
    const coarse = await solve(EXAMPLE_2, { params: { n: 64 }, solver });
    const fine = await solve(EXAMPLE_2, { params: { n: 512 }, solver });
    expectConverged(coarse);
    expectConverged(fine);
    expect(finestLevel(fine).iterations).toBeLessThan(2 * finestLevel(coarse).iterations);
    expect(finestLevel(fine).linearIterations).toBeLessThan(2 * finestLevel(coarse).linearIterations);
    expect(deviation(fine.errors.u, 8.87e-5), "against Song and Yu's error").toBeLessThan(0.1);
  });
});

describe("Example 1", () => {
  it("tends to its cost at second order", async () => {
    const costs: number[] = [];
    for (const refine of [4, 5, 6, 7]) {
      const result = await solveModel(example1(refine));
      expectConverged(result);
      expect(result.mesh.nodes).toBe(3 * 4 ** refine + 3 * 2 ** refine + 1);
      costs.push(result.objective);
    }
    const steps = costs.slice(1).map((cost, k) => cost - costs[k]);
    expect(Math.abs(Math.log2(steps[0] / steps[1]) - 2)).toBeLessThan(0.1);
    expect(Math.abs(Math.log2(steps[1] / steps[2]) - 2)).toBeLessThan(0.1);
    expect(costs[2], "on 12,481 nodes").toBeCloseTo(0.0626591, 7);
    expect(costs[3] + steps[2] / 3, "extrapolated").toBeCloseTo(0.0626575, 7);
  });

  it("has the minimiser of the reference, by auto and two-phase alike", async () => {
    await expectSolved(example1(5), { method: "auto" }, { method: "two-phase" });
  });
});

describe.each([1e-4, 1e-6, 1e-8, 1e-10])("the hard case with α = %d", (alpha) => {
  it("has the minimiser of the reference at n = 32", async () => {
    await expectSolved(hardCase(square(32), alpha));
  });

  it("converges at n = 64, 128 and 256, with a cost that settles at second order", async () => {
    const results = await Promise.all([64, 128, 256].map((n) => solveModel(hardCase(square(n), alpha))));
    results.forEach(expectConverged);
    const [coarse, middle, fine] = results.map(({ objective }) => objective);
    expect(Math.abs(Math.log2((coarse - middle) / (middle - fine)) - 2)).toBeLessThan(0.25);
  });
});

describe("Tröltzsch's problem", () => {
  it.each([32, 64])("gives the known cost at n = %i", async (n) => {
    const result = await solve(TROELTZSCH, { params: { n } });
    expectConverged(result);
    expect(deviation(result.objective, 1026.557996)).toBeLessThan(1e-8);
  });

  it("converges to the exact control and state", async () => {
    const coarse = await solve(TROELTZSCH, { params: { n: 32 } });
    const fine = await solve(TROELTZSCH, { params: { n: 128 } });
    expectConverged(fine);
    expect(Math.log2(coarse.errors.u / fine.errors.u) / 2).toBeGreaterThan(1.4);
    expect(Math.log2(coarse.errors.y / fine.errors.y) / 2).toBeGreaterThan(1.8);
  });
});
