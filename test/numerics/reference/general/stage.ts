// Equations that fix some variables, given earlier ones: the state of one step, or a single number.
import { dot, Lu, type SparseMatrix } from "../matrix.js";
import { jetOf, type Local } from "./jet.js";

/** A weighted sum of variables. */
export type Linear = { variable: number; weight: number }[];

export const only = (variable: number, weight = 1): Linear => [{ variable, weight }];
export const scale = (factor: number, form: Linear): Linear =>
  form.map(({ variable, weight }) => ({ variable, weight: factor * weight }));

export function valueOf(form: Linear, values: Float64Array): number {
  let sum = 0;
  for (const { variable, weight } of form) sum += weight * values[variable];
  return sum;
}

/** A formula in some weighted sums. */
export interface Expression {
  formula: Local;
  inputs: Linear[];
}

export class Stage {
  /** The variables that the equations hold, their own first. Terms and the Jacobian count in this list. */
  readonly columns: number[] = [];
  /** At the last solution: the Jacobian, and the factors of its own columns. */
  jacobian: Float64Array[] = [];
  factors!: Lu;
  private readonly places = new Map<number, number>();
  private readonly terms: (Expression & { rows: Linear })[] = [];

  constructor(readonly own: number[]) {
    for (const variable of own) this.placeOf(variable);
  }

  /** Adds an expression, weighted, to the equations of the variables in `rows`. */
  add(rows: Linear, { formula, inputs }: Expression): void {
    const local = (form: Linear) => form.map(({ variable, weight }) => ({ variable: this.placeOf(variable), weight }));
    if (formula !== 0 && rows.length > 0) this.terms.push({ formula, inputs: inputs.map(local), rows: local(rows) });
  }

  /** Damped Newton on its own entries of `values`. False if that finds no solution. */
  solve(values: Float64Array): boolean {
    const { own } = this;
    let residual = this.linearise(values);
    for (let round = 0; round < 50; round++) {
      const factors = (this.factors = new Lu(this.jacobian));
      const step = factors.solve(residual);
      const from = Float64Array.from(own, (variable) => values[variable]);
      const size = dot(step, step);
      for (let length = 1; ; length /= 2) {
        if (!(size < Infinity) || length < 1e-6) return false;
        own.forEach((variable, i) => (values[variable] = from[i] - length * step[i]));
        // A lone variable is given by a formula, on which one step is exact.
        if (own.length === 1 || size <= 1e-22 * dot(from, from) + 1e-30) return true;
        residual = this.linearise(values);
        const remainder = factors.solve(residual);
        if (dot(remainder, remainder) < size) break;
      }
    }
    return false;
  }

  /** Adds the Hessian of Σ multiplier × equation. */
  addCurvature(values: Float64Array, multipliers: Float64Array, hessian: SparseMatrix): void {
    const { columns } = this;
    const local = Float64Array.from(columns, (variable) => values[variable]);
    const block = columns.map(() => new Float64Array(columns.length));
    for (const { formula, inputs, rows } of this.terms) {
      const multiplier = valueOf(rows, multipliers);
      if (multiplier === 0) continue;
      const n = inputs.length;
      const jet = jetOf(
        formula,
        inputs.map((form) => valueOf(form, local)),
        true,
      );
      for (let k = 0; k < n * n; k++) {
        const entry = multiplier * jet[1 + n + k];
        if (entry === 0) continue;
        for (const a of inputs[Math.floor(k / n)]) {
          for (const b of inputs[k % n]) block[a.variable][b.variable] += entry * a.weight * b.weight;
        }
      }
    }
    block.forEach((row, i) => {
      for (let j = 0; j < row.length; j++) if (row[j] !== 0) hessian.add(columns[i], columns[j], row[j]);
    });
  }

  private linearise(values: Float64Array): Float64Array {
    const local = Float64Array.from(this.columns, (variable) => values[variable]);
    const residual = new Float64Array(this.own.length);
    if (this.jacobian.length === 0) this.jacobian = this.own.map(() => new Float64Array(local.length));
    for (const row of this.jacobian) row.fill(0);
    for (const { formula, inputs, rows } of this.terms) {
      const jet = jetOf(
        formula,
        inputs.map((form) => valueOf(form, local)),
        false,
      );
      for (const row of rows) {
        residual[row.variable] += row.weight * jet[0];
        const entries = this.jacobian[row.variable];
        for (let k = 0; k < inputs.length; k++) {
          for (const { variable, weight } of inputs[k]) entries[variable] += row.weight * jet[1 + k] * weight;
        }
      }
    }
    return residual;
  }

  private placeOf(variable: number): number {
    const place = this.places.get(variable) ?? this.columns.push(variable) - 1;
    this.places.set(variable, place);
    return place;
  }
}
