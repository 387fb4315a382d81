// The reference is only worth something if it is right, so it is checked here without the solver.
import { describe, expect, it } from "vitest";
import { minimise } from "./reference/active-set.js";
import { relativeError, solveReference } from "./reference/index.js";
import { ReducedCost } from "./reference/reduced.js";
import { forEachPoint, geometryOf } from "./reference/simplices.js";
import { constant, one, zero } from "./support/fields.js";
import { irregularMesh } from "./support/irregular-mesh.js";
import { dimensionOf, everywhere, wholeBoundary, type Model } from "./support/model.js";
import { randomModel } from "./support/random-model.js";
import { Random, seeds } from "./support/random.js";

describe.each([2, 3] as const)("the reference in %i dimensions", (dimension) => {
  const mesh = irregularMesh(new Random(1), dimension, 4);

  it("integrates quadratics exactly over cells and facets", () => {
    const geometry = geometryOf(mesh);
    const totals = { cells: 0, facets: 0 };
    for (const kind of ["cells", "facets"] as const) {
      for (const simplex of geometry[kind]) forEachPoint(simplex, (s, weight) => (totals[kind] += weight * s[0] ** 2));
    }
    expect(totals.cells).toBeCloseTo(1 / 3, 13);
    expect(totals.facets).toBeCloseTo(1 + (2 * (dimension - 1)) / 3, 13);
  });

  it("reproduces a linear state", () => {
    const plane = { text: "1 + s1 - 2*s2", at: (s: readonly number[]) => 1 + s[0] - 2 * s[1] };
    const model: Model = {
      domain: mesh,
      diffusion: constant(3),
      dirichlet: [{ part: wholeBoundary, value: plane }],
      control: { part: everywhere, gain: one, weight: one, lower: zero, upper: zero },
      tracking: [{ part: everywhere, weight: one, target: zero }],
    };
    const { state, objective } = solveReference(model, mesh);
    geometryOf(mesh).points.forEach((s, node) => expect(state[node]).toBeCloseTo(plane.at(s), 13));
    expect(objective).toBeCloseTo(1 / 3, 13);
  });
});

describe("the reference's minimiser", () => {
  it.each(seeds(12))("is a fixed point of the proximal gradient step, from any start (seed %i)", (seed) => {
    const random = new Random(seed);
    const model = randomModel(seed, { size: "small" });
    const dimension = dimensionOf(model.domain) as 2 | 3;
    // Every other mesh in the plane is past the size at which the reference stops being dense.
    const mesh = irregularMesh(random, dimension, dimension === 3 ? 4 : 9 + 9 * (seed % 2));
    const { problem, control } = solveReference(model, mesh);
    const cost = new ReducedCost(problem);
    const size = Math.max(...control.map(Math.abs));
    const gradient = cost.gradient(control);
    for (const node of problem.controlNodes) {
      const step = 1 / problem.controlWeight.get(node, node);
      const trial = control[node] - step * gradient[node];
      const shrunk = Math.sign(trial) * Math.max(Math.abs(trial) - step * problem.sparsity[node], 0);
      const projected = Math.min(Math.max(shrunk, problem.lower[node]), problem.upper[node]);
      expect(Math.abs(projected - control[node])).toBeLessThanOrEqual(1e-10 * size);
    }
    const elsewhere = control.map(() => size * random.between(-3, 3));
    expect(relativeError(problem.controlMass, minimise(cost, elsewhere), control)).toBeLessThan(1e-11);
  });
});
