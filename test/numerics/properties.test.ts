// Seeded random problems against the reference. A failure prints its problem file.
// OCPC_SEEDS=first,count runs other seeds, for a longer search.
import { describe, expect, it } from "vitest";
import { solveReference } from "./reference/index.js";
import { expectMinimiser, expectSolved, solveModel } from "./support/compare.js";
import { block, byRegion, constant, one } from "./support/fields.js";
import { hardCase, shiftedExample2, square } from "./support/known-problems.js";
import type { Units } from "./support/model.js";
import { randomModel } from "./support/random-model.js";
import { Random, seeds } from "./support/random.js";
import { GENERAL_METHODS, LINEAR_SOLVERS, METHODS, settingsFor } from "./support/settings.js";

const [firstSeed, seedCount] = process.env.OCPC_SEEDS?.split(",").map(Number) ?? [];
const someSeeds = (count: number, first: number) => seeds(seedCount ?? count, firstSeed ?? first);
const generalSettings = GENERAL_METHODS.map(settingsFor);

describe("random problems with every feature", () => {
  it.each(someSeeds(40, 100))("match the dense reference (seed %i)", async (seed) => {
    await expectSolved(randomModel(seed, { size: "small", alpha: [-5, 0] }), ...generalSettings);
  });

  it.each(someSeeds(16, 201))("match the reference on meshes that need multigrid (seed %i)", async (seed) => {
    const model = randomModel(seed, { size: "large", alpha: [-5, 0] });
    const [result] = await expectSolved(model, ...generalSettings, { multigrid: "algebraic" });
    expect(result.mesh.nodes).toBeGreaterThanOrEqual(1000);
  });

  it.each(someSeeds(10, 304))("are solved by all eight methods (seed %i)", async (seed) => {
    const model = randomModel(seed, { size: "small", alpha: [-2, 0] });
    await expectSolved(model, ...METHODS.map(settingsFor));
  });
});

describe("random problems with a tiny α", () => {
  // With √α far below h², the coupled V-cycle is no approximate inverse, and residuals measured through it mislead.
  it.each([
    { seed: 2039, alpha: [-9, -5], multigrid: "algebraic" },
    { seed: 2007, alpha: [-9, -5], multigrid: "auto" },
    { seed: 3011, alpha: [-11, -7], multigrid: "auto" },
  ])("match the reference on a coarse mesh in 3D (seed $seed)", async ({ seed, alpha: [least, most], multigrid }) => {
    await expectSolved(randomModel(seed, { size: "large", alpha: [least, most] }), { multigrid });
  });

  it("match it with a jump of 1e6 and one bound, where Newton steps are short", async () => {
    const inclusion = block("inclusion", [0.1501, 0.2201], [0.6201, 0.7101]);
    const model = randomModel(174, { size: "small", alpha: [-6, 1] });
    const diffusion = byRegion(inclusion, constant(1e6), one);
    await expectSolved({ ...model, regions: [inclusion], diffusion }, ...generalSettings);
  });
});

describe("random problems with control and observation everywhere", () => {
  it.each(someSeeds(6, 400))("are solved by all eight methods (seed %i)", async (seed) => {
    await expectSolved(
      randomModel(seed, { size: "small", distributed: true, alpha: [-2, 0] }),
      ...METHODS.map(settingsFor),
    );
  });

  it.each(someSeeds(2, 501))("are solved by every linear solver (seed %i)", async (seed) => {
    await expectSolved(randomModel(seed, { size: "large", distributed: true, alpha: [-2, 0] }), ...LINEAR_SOLVERS);
  });
});

describe("the tolerance keeps its promise", () => {
  const tolerances = [1e-2, 1e-4, 1e-6, 1e-9];

  it.each([8, 20, 64])("on a mesh of %i² cells", async (n) => {
    const settings = tolerances.flatMap((tolerance) => [
      { tolerance, method: "auto" },
      { tolerance, method: "ihadmm" },
    ]);
    await expectSolved(shiftedExample2(n), ...settings);
  });

  it.each([1e-5, 1e-8])("with α = %d, where a small residual can hide a large error", async (alpha) => {
    const settings = tolerances.flatMap((tolerance) => GENERAL_METHODS.map((method) => ({ tolerance, method })));
    await expectSolved(hardCase(square(40), alpha), ...settings);
  });

  it.each<Partial<Units>>([{ cost: 1e6 }, { length: 1e-3 }, { state: 1e-9, control: 1e7 }, { equation: 1e12 }])(
    "in the units %o, with the same effort",
    async (units) => {
      const model = hardCase(square(40), 1e-4);
      const settings = [
        { tolerance: 1e-5, method: "auto" },
        { tolerance: 1e-5, method: "ihadmm" },
      ];
      const plain = await Promise.all(settings.map((solver) => solveModel(model, solver)));
      const rescaled = await expectSolved({ ...model, units }, ...settings);
      rescaled.forEach(({ history }, k) =>
        expect(Math.abs(history.length - plain[k].history.length)).toBeLessThanOrEqual(1),
      );
    },
  );

  it.each(someSeeds(14, 600))("on a random problem in random units (seed %i)", async (seed) => {
    const random = new Random(-seed);
    const model = randomModel(seed, { size: seed % 2 === 0 ? "small" : "large" });
    model.units = {
      length: random.magnitude(-6, 4),
      cost: random.magnitude(-12, 12),
      state: random.magnitude(-6, 6),
      control: random.magnitude(-8, 8),
      equation: random.magnitude(-10, 10),
    };
    await expectSolved(model, ...GENERAL_METHODS.map((method) => ({ method, tolerance: random.magnitude(-9, -2) })));
  });

  it("or the run says that it cannot, below round-off", async () => {
    const model = shiftedExample2(40);
    const result = await solveModel(model, { tolerance: 1e-20 });
    expect(["stalled", "max-iterations"]).toContain(result.status);
    const reference = solveReference(model, result.mesh, result.control);
    expectMinimiser({ ...result, status: "converged", reason: "" }, reference, 1e-10);
  });
});
