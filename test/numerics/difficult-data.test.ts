// Data that is hard on multigrid, on the active sets or on a relative stopping rule.
import { describe, expect, it } from "vitest";
import type { Result } from "../../src/index.js";
import { expectConverged, expectSolved, solveModel } from "./support/compare.js";
import { block, byPosition, byRegion, constant, one, slab, wave, zero } from "./support/fields.js";
import { irregularMesh } from "./support/irregular-mesh.js";
import { cube, hardCase, poissonModel, square } from "./support/known-problems.js";
import { dimensionOf, type Domain, type Model, type Part } from "./support/model.js";
import { Random } from "./support/random.js";
import { GENERAL_METHODS, METHODS, settingsFor } from "./support/settings.js";

const generalSettings = GENERAL_METHODS.map(settingsFor);
const target = (domain: Domain) => wave(0.02, 0.1, [5, -3, 2].slice(0, dimensionOf(domain)), 1);
const ordinary = (domain: Domain, alpha = 1e-4) => poissonModel(domain, target(domain), alpha, -4, 6);
const withControl = (model: Model, control: Partial<Model["control"]>): Model => ({
  ...model,
  control: { ...model.control, ...control },
});

const DOMAINS = [
  { name: "a square", domain: square(40) },
  { name: "an irregular mesh", domain: irregularMesh(new Random(1), 2, 34) },
  { name: "a cube", domain: cube(10) },
];

describe.each(DOMAINS)("on $name", ({ domain }) => {
  const corner = (...coordinates: number[]) => coordinates.slice(0, dimensionOf(domain));
  const layer = slab("layer", "cells", 0, 0.4301, 9);
  const inclusion = block("inclusion", corner(0.2701, 0.3301, 0.2301), corner(0.6101, 0.7201, 0.7701));
  const jumping = (region: Part, inside: number): Model => ({
    ...ordinary(domain),
    regions: [region],
    diffusion: byRegion(region, constant(inside), one),
  });

  it("a jump of 1e6 across a layer", async () => {
    await expectSolved(jumping(layer, 1e6), ...generalSettings);
  });

  it("a floating inclusion that conducts 1e6 times better", async () => {
    await expectSolved(jumping(inclusion, 1e6), ...generalSettings, { multigrid: "algebraic" });
  });

  it("an inclusion that conducts 1e6 times worse", async () => {
    await expectSolved(jumping(inclusion, 1e-6), ...generalSettings);
  });

  it.each([1e-4, 1e-8])("control and observation on disjoint regions, α = %d", async (alpha) => {
    const model = withControl(ordinary(domain, alpha), { part: slab("heater", "cells", 0, -9, 0.3501) });
    model.control.lower = constant(-200);
    model.control.upper = constant(200);
    model.tracking[0].part = slab("sensor", "cells", 0, 0.6001, 9);
    await expectSolved(model, ...generalSettings);
  });

  it("a sparse boundary control, observed on the opposite side", async () => {
    const wall = slab("wall", "facets", 0, 0.9999, 9);
    const model = withControl(ordinary(domain, 1e-5), { part: wall, sparsity: 2e-5 });
    model.dirichlet = [{ part: slab("held", "facets", 1, -9, 0.0001), value: zero }];
    model.flux = [{ part: wall, transfer: one, value: zero }];
    model.tracking[0].part = slab("far", "facets", 0, -9, 0.0001);
    const [result] = await expectSolved(model, ...generalSettings);
    expect(result.active.zero).toBeGreaterThan(0);
  });
});

describe("a solution of zero", () => {
  const model = ordinary(square(40));
  const isZero = ({ control }: Result) => control.every((value) => value === 0);
  const nothingToDo = { ...model, tracking: [{ ...model.tracking[0], target: zero }] };

  it.each(METHODS)("is found by %s when all data are zero", async (method) => {
    const result = await solveModel(nothingToDo, { method });
    expectConverged(result);
    expect(result.objective).toBe(0);
    expect(isZero(result)).toBe(true);
  });

  it("is found exactly when a bound holds the control there", async () => {
    const results = await expectSolved(poissonModel(square(40), constant(-1), 1e-4, 0, 5), ...generalSettings);
    expect(results.every(isZero)).toBe(true);
  });

  it("is proven by ADMM when α is so small that its other copy of the control lags far behind", async () => {
    // The L1 term holds every unknown strictly, as that proof needs. A bound at zero would leave two corners free.
    const result = await solveModel(withControl(ordinary(square(40), 1e-9), { sparsity: 1 }), { method: "ihadmm" });
    expect(result.residual).toBeLessThan(1e-11);
    expectConverged(result);
    expect(isZero(result)).toBe(true);
  });

  it("is found exactly when the L1 term holds the control there", async () => {
    const results = await expectSolved(withControl(model, { sparsity: 1 }), ...generalSettings);
    expect(results.every(isZero)).toBe(true);
  });

  it.each(["auto", "ihadmm"] as const)("is not claimed by %s for data whose squares underflow", async (method) => {
    const result = await solveModel(poissonModel(square(40), constant(1e-170), 1e-4, -1, 1), { method });
    expect(result.status).toBe("numerical-error");
  });

  it("is found to round-off when the source alone reaches the target", async () => {
    const plane = { text: "(1 + s1)", at: (s: readonly number[]) => 1 + s[0] };
    const result = await solveModel({
      ...model,
      dirichlet: [{ ...model.dirichlet[0], value: plane }],
      tracking: [{ ...model.tracking[0], target: plane }],
    });
    expectConverged(result);
    expect(Math.max(...result.control.map(Math.abs))).toBeLessThan(1e-9);
  });
});

describe("bounds", () => {
  const model = ordinary(square(40));

  it("that coincide everywhere", async () => {
    const fixed = wave(1, 2, [3, 4], 0);
    await expectSolved(withControl(model, { lower: fixed, upper: fixed }), ...generalSettings);
  });

  it("that coincide on a strip", async () => {
    const upper = byPosition(slab("strip", "cells", 0, 0.3001, 0.6001), constant(-4), constant(6));
    await expectSolved(withControl(model, { upper }), ...generalSettings);
  });

  it("that hold nearly everywhere", async () => {
    const [{ activeShare }] = await expectSolved(
      poissonModel(square(40), target(model.domain), 1e-5, -0.5, 0.5),
      ...generalSettings,
    );
    expect(activeShare.lower + activeShare.upper).toBeGreaterThan(0.85);
  });

  it("that are far larger than the control", async () => {
    await expectSolved(withControl(model, { lower: constant(-1e30), upper: constant(1e30) }), ...generalSettings);
  });
});

describe("awkward operators and meshes", () => {
  it.each([
    { name: "anisotropy of 1e4 along an axis", entries: [1e-4, 0, 1] },
    { name: "anisotropy of 200 across the cells' diagonals", entries: [1, -0.99, 1] },
  ])("$name", async ({ entries }) => {
    const [a, b, c] = entries.map(constant);
    const diffusion = [
      [a, b],
      [b, c],
    ];
    await expectSolved({ ...ordinary(square(48)), diffusion }, ...generalSettings);
  });

  it.each([
    { name: "cells stretched 100 to 1", extent: [1, 1], cells: [600, 6] },
    { name: "prime cell counts", extent: [1, 1], cells: [47, 37] },
    { name: "a strip two cells wide", extent: [100, 0.5], cells: [500, 2] },
    { name: "a thin slab", extent: [1, 1, 0.2], cells: [11, 13, 17] },
    { name: "one interior node", extent: [1, 1], cells: [2, 2] },
  ])("$name", async ({ extent, cells }) => {
    await expectSolved(ordinary({ kind: "grid", extent, cells }, 1e-5), ...generalSettings);
  });

  it("a reaction that dwarfs the diffusion", async () => {
    await expectSolved(
      { ...ordinary(square(40)), diffusion: constant(1e-6), reaction: constant(30) },
      ...generalSettings,
    );
  });

  it("zero flux everywhere and a weak reaction", async () => {
    await expectSolved({ ...ordinary(square(40)), dirichlet: [], reaction: constant(1e-3) }, ...generalSettings);
  });

  it("a huge α", async () => {
    await expectSolved(ordinary(square(40), 1e12), ...generalSettings);
  });

  it("a cube too coarse for its α", async () => {
    await expectSolved(hardCase(cube(10), 1e-8), ...generalSettings);
  });
});
