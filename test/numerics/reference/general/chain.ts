// Free variables, and stages that fix all the others in turn. It gives derivatives by the free ones.
import { addTo, dot, SparseMatrix } from "../matrix.js";
import { only, Stage, type Expression, type Linear } from "./stage.js";

export class Chain {
  readonly start: number[] = [];
  private readonly stages: Stage[] = [];

  variable(start = 0): number {
    return this.start.push(start) - 1;
  }

  append(stage: Stage): void {
    this.stages.push(stage);
  }

  /** A new variable that equals a weighted sum of expressions. */
  define(terms: [weight: number, expression: Expression][]): number {
    const variable = this.variable();
    const stage = new Stage([variable]);
    stage.add(only(variable, -1), { formula: { input: 0 }, inputs: [only(variable)] });
    for (const [weight, expression] of terms) stage.add(only(variable, weight), expression);
    this.append(stage);
    return variable;
  }

  /** Brings the fixed variables up to date. Derivatives are then those at `values`. */
  solve(values: Float64Array): boolean {
    return this.stages.every((stage) => stage.solve(values));
  }

  derivatives(values: Float64Array, free: number[]): Derivatives {
    return new Derivatives(this.stages, values, free);
  }
}

export class Derivatives {
  /** The gradient of each variable. */
  readonly rows: Float64Array[];
  private readonly inverses: Float64Array[][];

  constructor(
    private readonly stages: Stage[],
    private readonly values: Float64Array,
    private readonly free: number[],
  ) {
    const rows = (this.rows = this.zeroRows(values.length));
    free.forEach((variable, i) => (rows[variable][i] = 1));
    this.inverses = stages.map(({ own, columns, jacobian, factors }) => {
      const inverse = factors.inverse();
      jacobian.forEach((entries, i) => {
        const push = new Float64Array(free.length);
        for (let j = own.length; j < columns.length; j++) if (entries[j]) addTo(push, entries[j], rows[columns[j]]);
        own.forEach((variable, k) => inverse[i][k] && addTo(rows[variable], -inverse[i][k], push));
      });
      return inverse;
    });
  }

  gradient(form: Linear): Float64Array {
    const gradient = new Float64Array(this.free.length);
    for (const { variable, weight } of form) addTo(gradient, weight, this.rows[variable]);
    return gradient;
  }

  /** Zᵀ W Z, where Z is `rows` and W the curvature of the equations, weighted by their adjoints. */
  hessian(form: Linear): Float64Array[] {
    const { stages, rows, values } = this;
    const load = new Float64Array(values.length);
    for (const { variable, weight } of form) load[variable] += weight;
    const curvature = new SparseMatrix(values.length);
    for (let s = stages.length - 1; s >= 0; s--) {
      const { own, columns, jacobian } = stages[s];
      const ownLoad = Float64Array.from(own, (variable) => load[variable]);
      const adjoint = ownLoad.map((_, i) => -dot(this.inverses[s][i], ownLoad));
      jacobian.forEach((entries, i) => {
        for (let j = own.length; j < columns.length; j++) load[columns[j]] += adjoint[i] * entries[j];
      });
      stages[s].addCurvature(values, adjoint, curvature);
    }
    const hessian = this.zeroRows(this.free.length);
    curvature.columns.forEach((columns, variable) => {
      if (columns.length === 0) return;
      const image = this.gradient(columns.map((j, k) => ({ variable: j, weight: curvature.values[variable][k] })));
      rows[variable].forEach((slope, i) => slope && addTo(hessian[i], slope, image));
    });
    return hessian;
  }

  private zeroRows(count: number): Float64Array[] {
    const n = this.free.length;
    const storage = new Float64Array(count * n);
    return Array.from({ length: count }, (_, i) => storage.subarray(i * n, (i + 1) * n));
  }
}
