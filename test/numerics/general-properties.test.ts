// Seeded problems of the whole language, against the independent reference.
import { describe, expect, it } from "vitest";
import { costOf, expectCost, expectSolved, solveModel } from "./support/general/compare.js";
import { KNOWN_PROBLEMS } from "./support/general/known-problems.js";
import { withRandomConstraints } from "./support/general/random-constraints.js";
import { randomModelInTime, randomSteadyModel } from "./support/general/random-model.js";
import { randomUnits } from "./support/general/random-units.js";
import { seeds } from "./support/random.js";

describe("the minimiser agrees with the reference", () => {
  it.each(seeds(16))("on a nonlinear or convective problem (seed %i)", async (seed) => {
    await expectSolved(randomSteadyModel(seed));
  });

  it.each(seeds(7, 101))("under constraints (seed %i)", async (seed) => {
    await expectSolved(withRandomConstraints(randomSteadyModel(seed), seed));
  });

  it.each(seeds(10, 201))("in time (seed %i)", async (seed) => {
    await expectSolved(randomModelInTime(seed));
  });

  it.each(seeds(3, 301))("in time, under constraints (seed %i)", async (seed) => {
    await expectSolved(withRandomConstraints(randomModelInTime(seed), seed));
  });

  it.each(seeds(6, 401))("in other units (seed %i)", async (seed) => {
    const model = seed % 3 ? withRandomConstraints(randomSteadyModel(seed), seed) : randomModelInTime(seed);
    await expectSolved({ ...model, units: randomUnits(seed, model) });
  });
});

describe("the verdict agrees with the reference", () => {
  it("on constraints that may be out of reach", async () => {
    const statuses = new Set<string>();
    for (const seed of seeds(6, 501)) {
      const model = randomSteadyModel(seed, { bounded: true, linear: seed % 2 === 0 });
      statuses.add((await expectSolved(withRandomConstraints(model, seed, true))).status);
    }
    expect([...statuses].sort()).toEqual(["converged", "infeasible"]);
  });
});

describe("the cost", () => {
  it.each(seeds(6, 601))("agrees with the reference where controls have no cost (seed %i)", async (seed) => {
    const model = randomSteadyModel(seed, { linear: true, alpha: 0 });
    await expectSolved(seed % 2 ? withRandomConstraints(model, seed) : model, expectCost);
  });

  it("agrees with it where a control that costs next to nothing is zero", async () => {
    await expectSolved(randomSteadyModel(40, { linear: true, alpha: 1e-9 }), expectCost);
  });

  it.each(KNOWN_PROBLEMS)("of $name is the known one, in any units", async ({ model, objective }) => {
    for (const units of [{}, { length: 1e4, state: 1e-4, cost: 1e4 }, { length: 1e-4, state: 1e4, cost: 1e-4 }]) {
      const result = await solveModel({ ...model, units });
      expect(result.status).toBe("converged");
      expect(Math.abs(costOf({ ...model, units }, result) / objective - 1)).toBeLessThan(1e-7);
    }
  });
});
