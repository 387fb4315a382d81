// Solves a model through the public API and holds the result against the reference.
import { expect } from "vitest";
import { solve, type Result, type SolveOptions } from "../../../src/index.js";
import { relativeError, solveReference, type Reference } from "../reference/index.js";
import { unitsOf, type Model } from "./model.js";
import { writeSource } from "./source.js";

export type SolverSettings = NonNullable<SolveOptions["solver"]>;

export function solveModel(model: Model, solver: SolverSettings = {}, options: SolveOptions = {}): Promise<Result> {
  const { domain } = model;
  if (domain.kind !== "arrays") return solve(writeSource(model), { ...options, solver });
  const { length } = unitsOf(model);
  const mesh = { dimension: domain.dimension, points: domain.points.map((s) => s * length), cells: domain.cells };
  return solve(writeSource(model), { ...options, solver, mesh });
}

export function expectConverged(result: Result): void {
  expect(`${result.status} ${result.reason}`.trim()).toBe("converged");
  expect(result.control.every(Number.isFinite)).toBe(true);
}

/**
 * The promise of `converged`: the control is within 10 × tolerance of the minimiser, relative, in L2.
 * Nothing is promised of the state and the adjoint, which are small differences in some problems; their limits
 * still catch a wrong scale, sign or node order.
 */
export function expectMinimiser(result: Result, reference: Reference, tolerance = result.tolerance): void {
  const { controlMass, mass } = reference.problem;
  expectConverged(result);
  const { control, state } = reference.units;
  expect(relativeError(controlMass, result.control, reference.control, control), "control").toBeLessThanOrEqual(
    10 * tolerance,
  );
  expect(relativeError(mass, result.state, reference.state, state), "state").toBeLessThanOrEqual(1e3 * tolerance);
  expect(relativeError(mass, result.adjoint, reference.adjoint), "adjoint").toBeLessThanOrEqual(1e4 * tolerance);
  expect(Math.abs(result.objective - reference.objective), "objective").toBeLessThanOrEqual(
    100 * tolerance * reference.costScale,
  );
}

/** Bounds hold to round-off, a node marked active is on its bound, and the control is zero outside its part. */
export function expectFeasible(result: Result, { problem, units }: Reference): void {
  const unit = units.control;
  const slack = 1e-12 * Math.max(...result.control.map(Math.abs));
  const offenders = [...result.control.keys()].filter((node) => {
    const above = result.control[node] - unit * problem.lower[node];
    const below = unit * problem.upper[node] - result.control[node];
    const fromMarkedBound = [above, 0, below][result.activeSet[node] + 1];
    return above < -slack || below < -slack || fromMarkedBound > slack;
  });
  expect(offenders, "nodes off their bounds").toEqual([]);
  expect(result.unknowns).toEqual({ state: problem.freeNodes.length, control: problem.controlNodes.length });
}

/** Solves with each of the settings, and checks every result against one reference. */
export async function expectSolved(model: Model, ...settings: SolverSettings[]): Promise<Result[]> {
  const results: Result[] = [];
  let reference: Reference | undefined;
  for (const solver of settings.length > 0 ? settings : [{}]) {
    try {
      const result = await solveModel(model, solver);
      expectConverged(result);
      reference ??= solveReference(model, result.mesh, result.control);
      expectMinimiser(result, reference);
      expectFeasible(result, reference);
      results.push(result);
    } catch (error) {
      if (error instanceof Error) error.message += `\nwith ${JSON.stringify(solver)} on\n${writeSource(model)}`;
      throw error;
    }
  }
  return results;
}

/** ‖a − b‖ / ‖b‖ over the nodes, which is near the relative L2 distance on a quasi-uniform mesh. */
export function nodalDistance(a: Float64Array, b: Float64Array): number {
  expect(a.length).toBe(b.length);
  const squares = (values: Float64Array) => values.reduce((sum, value) => sum + value * value, 0);
  return Math.sqrt(squares(a.map((value, node) => value - b[node])) / squares(b));
}

export function finestLevel({ phases, mesh }: Result): { iterations: number; linearIterations: number } {
  const finest = phases.filter(({ nodes }) => nodes === mesh.nodes);
  return {
    iterations: finest.reduce((sum, phase) => sum + phase.iterations, 0),
    linearIterations: finest.reduce((sum, phase) => sum + phase.linearIterations, 0),
  };
}
