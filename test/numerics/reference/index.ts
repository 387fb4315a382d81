// The exact discrete minimiser of a model on a given mesh, by code that shares nothing with the solver.
import { unitsOf, type Model, type Units } from "../support/model.js";
import { minimise } from "./active-set.js";
import { assemble, smoothCostTerms, type DiscreteProblem } from "./assemble.js";
import { dot, plus, type SparseMatrix } from "./matrix.js";
import { ReducedCost } from "./reduced.js";
import { geometryOf, type Mesh } from "./simplices.js";

const SMALL_MESH = 400;

/** The fields and the cost are in the model's units. */
export interface Reference {
  problem: DiscreteProblem;
  units: Units;
  control: Float64Array;
  state: Float64Array;
  adjoint: Float64Array;
  objective: number;
  /** The sum of the sizes of the cost's terms, against which an error in `objective` is measured. */
  costScale: number;
}

/** Small problems start from zero. Larger ones start from `guess`, which saves time and cannot change the answer. */
export function solveReference(model: Model, mesh: Mesh, guess?: Float64Array): Reference {
  const units = unitsOf(model);
  const geometry = geometryOf(mesh, units.length);
  const problem = assemble(model, geometry);
  const cost = new ReducedCost(problem);
  const start =
    guess?.every(Number.isFinite) && geometry.points.length > SMALL_MESH
      ? guess.map((value, node) => snap(value / units.control, problem.lower[node], problem.upper[node]))
      : new Float64Array(geometry.points.length);
  const u = minimise(cost, start);
  const y = cost.state(u);
  const terms = [...smoothCostTerms(model, geometry, y, u), dot(problem.sparsity, u.map(Math.abs))];
  const adjointUnit = units.cost / (units.equation * units.length ** mesh.dimension);
  return {
    problem,
    units,
    control: u.map((value) => value * units.control),
    state: y.map((value) => value * units.state),
    adjoint: cost.adjoint(y).map((value) => value * adjointUnit),
    objective: units.cost * terms.reduce((sum, term) => sum + term),
    costScale: units.cost * terms.reduce((sum, term) => sum + Math.abs(term), 0),
  };
}

/** Puts a value that misses a bound by round-off on that bound. */
function snap(value: number, ...bounds: number[]): number {
  return bounds.find((bound) => Math.abs(value - bound) <= 1e-12 * Math.abs(value)) ?? value;
}

/** ‖actual − exact‖ / ‖exact‖ in the norm of a mass matrix. An exact zero has no size: `unit` then stands for it. */
export function relativeError(mass: SparseMatrix, actual: Float64Array, exact: Float64Array, unit = 1): number {
  const norm = (v: Float64Array) => Math.sqrt(dot(v, mass.times(v)));
  return norm(plus(actual, -1, exact)) / (norm(exact) || norm(exact.map(() => unit)));
}
