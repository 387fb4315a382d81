// The discrete minimiser of any smooth model on a small mesh, by code that shares nothing with the solver.
// Convection is plain Galerkin, so it holds for cell Péclet numbers up to 1. All results are free of the model's units.
import { unitsOf, type GeneralModel } from "../../support/general/model.js";
import { geometryOf, type Mesh } from "../simplices.js";
import { minimise, type Limit } from "./interior-point.js";
import { DiscreteProgram } from "./program.js";
import { only, scale, valueOf } from "./stage.js";

export interface Solution {
  objective: number;
  /** The sum of the sizes of the cost's terms, against which an error in `objective` is measured. */
  costScale: number;
  /** The state and each control, with an entry a step: its values at the nodes, or one value. */
  fields: Record<string, Float64Array[]>;
  /** Of each constraint: how fast the cost falls as its limit is loosened, or as an equality's right side grows. */
  multipliers: number[];
  reports: Record<string, number>;
}

/** Constraints that can be met to this count as feasible. */
const NEGLIGIBLE_MISS = 1e-6;

const programOf = (model: GeneralModel, mesh: Mesh) =>
  new DiscreteProgram(model, geometryOf(mesh, unitsOf(model).length));

/** The least, over controls within their bounds, of the worst miss of a constraint. It is 0 for a feasible model. */
export function leastMiss(model: GeneralModel, mesh: Mesh): number {
  if (!model.constraints?.length) return 0;
  const { unknowns, constraints } = programOf({ ...model, cost: [], reports: {} }, mesh);
  const { chain, free, bounds } = unknowns;
  const forms = constraints
    .flat()
    .flatMap(({ form, kind }) => (kind === "equality" ? [form, scale(-1, form)] : [form]));
  const worst = (values: Float64Array) => Math.max(...forms.map((form) => valueOf(form, values)));
  const miss = chain.variable(1);
  const limits: Limit[] = [
    ...bounds,
    { form: only(miss, -1), bound: 1, kind: "hard" },
    ...forms.map((form): Limit => ({ form: [...form, ...only(miss, -1)], bound: 0, kind: "inequality" })),
  ];
  const enough = (values: Float64Array) => worst(values) < NEGLIGIBLE_MISS;
  const { values } = minimise({ chain, free: [...free, miss], cost: only(miss), limits, enough, acceptable: 1e-8 });
  return enough(values) ? 0 : worst(values);
}

/** The model must be feasible. */
export function solveGeneral(model: GeneralModel, mesh: Mesh): Solution {
  const program = programOf(model, mesh);
  const { chain, free, bounds, states, controls } = program.unknowns;
  const cost = [...program.terms];
  const limits = [...program.constraints.flat(), ...bounds];
  const magnitudes = [...program.sparsityWeights()].map(([variable, weight]) => {
    const magnitude = chain.variable(Math.abs(chain.start[variable]) + 1);
    cost.push({ variable: magnitude, weight });
    for (const sign of [1, -1])
      limits.push({ form: [...only(variable, sign), ...only(magnitude, -1)], bound: 0, kind: "hard" });
    return magnitude;
  });
  const { values, multipliers } = minimise({ chain, free: [...free, ...magnitudes], cost, limits });

  const fields = { y: states.slice(1).map((level) => Float64Array.from(level, (variable) => values[variable])) };
  const controlFields = model.controls.map(({ name, part }) => {
    const read = (variables: Map<number, number>) =>
      Float64Array.from(part ? states[1] : [0], (_, node) => (variables.has(node) ? values[variables.get(node)!] : 0));
    return [name, controls.get(name)!.map(read)] as const;
  });
  return {
    objective: valueOf(cost, values),
    costScale: cost.reduce((sum, term) => sum + Math.abs(valueOf([term], values)), 0),
    fields: { ...fields, ...Object.fromEntries(controlFields) },
    multipliers: program.constraints.map(({ length }) => multipliers.splice(0, length).reduce((sum, m) => sum + m)),
    reports: Object.fromEntries(program.reports.map(([name, variable]) => [name, values[variable]])),
  };
}

/** The least and the greatest value of each constraint's left side less its right, with the controls at `fields`. */
export function excessRanges(model: GeneralModel, mesh: Mesh, fields: Solution["fields"]): [number, number][] {
  const { unknowns, constraints } = programOf({ ...model, cost: [], reports: {} }, mesh);
  const values = Float64Array.from(unknowns.chain.start);
  for (const [name, steps] of unknowns.controls) {
    steps.forEach((variables, k) => variables.forEach((variable, node) => (values[variable] = fields[name][k][node])));
  }
  if (!unknowns.chain.solve(values)) throw new Error("The reference found no state for these controls");
  return constraints.map((limits) => {
    const excesses = limits.map(({ form }) => values[form[0].variable]);
    return [Math.min(...excesses), Math.max(...excesses)];
  });
}
