// A mesh that is nested in coarser ones starts from their solutions, and then takes steps of other kinds. The same mesh
// passed as arrays has no such start, and is solved as the small problems are that the reference checks.
import { describe, expect, it } from "vitest";
import { solve, type Result } from "../../src/index.js";
import { expectConverged, finestLevel, nodalDistance } from "./support/compare.js";
import { solveModel } from "./support/general/compare.js";
import type { GeneralModel } from "./support/general/model.js";
import { withRandomConstraints } from "./support/general/random-constraints.js";
import { randomModelInTime, randomSteadyModel } from "./support/general/random-model.js";
import { seeds } from "./support/random.js";

function expectSame(nested: Result, plain: Result): void {
  expectConverged(nested);
  expectConverged(plain);
  expect(nested.phases[0].nodes).toBeLessThan(nested.mesh.nodes);
  expect(plain.phases[0].nodes).toBe(nested.mesh.nodes);
  expect(nodalDistance(nested.control, plain.control), "control").toBeLessThan(2e-7);
  expect(nodalDistance(nested.state, plain.state), "state").toBeLessThan(2e-7);
  expect(nested.objective / plain.objective).toBeCloseTo(1, 7);
}

async function solveBoth(problem: string, cells: number, options = {}): Promise<[Result, Result]> {
  const nested = await solve(`domain rectangle([0, 1], [0, 1])\nmesh cells = ${cells}\n${problem}`, options);
  const { points, cells: corners } = nested.mesh;
  return [nested, await solve(problem, { ...options, mesh: { dimension: 2, points, cells: corners } })];
}

const tracking = (equation: string, ...more: string[]) => `
state y
control u in [-4, 14]
minimize norm(y - 1)^2 + 1e-3 * norm(u)^2
subject to
${[equation, "y = sin(7*x1) * x2 / 5 on boundary", ...more].map((line) => `  ${line}`).join("\n")}
`;
const CUBIC = tracking("20 * y^3 - laplace(y) = u");

describe("a start from coarser meshes", () => {
  it.each([
    ["a reaction", CUBIC],
    ["a flow", tracking("dot([4*x2, 1], grad(y)) - laplace(y) = u")],
  ])("with %s, and Dirichlet values that they miss, spares most linear iterations", async (_, problem) => {
    const [nested, plain] = await solveBoth(problem, 96);
    expectSame(nested, plain);
    expect(finestLevel(nested).linearIterations).toBeLessThan(finestLevel(plain).linearIterations / 2);
  });

  it("spares steps of the interior point method under a curved cap", async () => {
    const [nested, plain] = await solveBoth(tracking("-laplace(y) = u", "y <= 0.3 + x1^2 / 5"), 96);
    expectSame(nested, plain);
    expect(finestLevel(nested).iterations).toBeLessThan(finestLevel(plain).iterations);
    expect(nested.constraints[0].multiplier / plain.constraints[0].multiplier).toBeCloseTo(1, 5);
  });

  it("serves a sparse control under a cap", async () => {
    const problem = tracking("-laplace(y) = u", "y <= 0.3").replace("norm(u)^2", "norm(u)^2 + 0.02 * norm1(u)");
    expectSame(...(await solveBoth(problem, 72)));
  });

  it.each([1, 2])("keeps to a limit of %i iterations", async (maxIterations) => {
    const source = `domain rectangle([0, 1], [0, 1])\nmesh cells = 72\n${CUBIC}`;
    const result = await solve(source, { solver: { max_iterations: maxIterations, tolerance: 1e-12 } });
    expect(result.status).toBe("max-iterations");
    expect(finestLevel(result).iterations).toBe(maxIterations);
  });
});

describe("a seeded problem has one solution, with that start and without", () => {
  async function check(model: GeneralModel): Promise<void> {
    const domain = { kind: "grid" as const, extent: [1, 1], cells: [40, 36] };
    const options = { solver: { method: "newton" as const } };
    const nested = await solveModel({ ...model, domain }, options);
    const { points, cells } = nested.mesh;
    const plain = await solveModel({ ...model, domain: { kind: "arrays", dimension: 2, points, cells } }, options);
    expect(nested.status).toBe(plain.status);
    if (plain.status === "infeasible") return;
    expectConverged(nested);
    expect(Math.abs(nested.objective - plain.objective)).toBeLessThan(1e-7 * Math.abs(plain.objective));
    expect(nodalDistance(nested.state, plain.state), "state").toBeLessThan(1e-6);
  }
  const recipe = { dimension: 2 as const };

  it.each(seeds(4))("when steady (seed %i)", (seed) => check(randomSteadyModel(seed, recipe)));
  it.each(seeds(3, 101))("under constraints (seed %i)", (seed) =>
    check(withRandomConstraints(randomSteadyModel(seed, { ...recipe, linear: seed % 2 === 0 }), seed)),
  );
  it.each(seeds(2, 201))("in time (seed %i)", (seed) => check(randomModelInTime(seed, recipe)));
});
