// Any smooth problem as data. `writeSource` turns it into a problem file, and the reference solves it directly.
// Its formulas are written as in a file, in the state y, the controls, the coordinates s1, s2, s3 and the time t.
import { everywhere, wholeBoundary, type Domain, type Part, type Point, type Units } from "../model.js";

export interface Control {
  name: string;
  /** Where a field lives. A uniform control has no part. */
  part?: Part;
  steady?: boolean;
  lower?: string;
  upper?: string;
  /** The w of a term norm1(w * control) in the cost. */
  sparsity?: string;
}

export interface Constraint {
  left: string;
  relation: "<=" | ">=" | "=";
  right: string;
  /** It holds at each node of this part. One between numbers has none. */
  part?: Part;
}

export interface Reading {
  point: Point;
  value: number;
  deviation?: number;
  time?: number;
}

export interface Time {
  from: number;
  to: number;
  steps: number;
  midpoint?: boolean;
  capacity: string;
  initial: string;
}

/**
 * capacity dt(y) − div(diffusion ∇y − drift) + wind·∇y + reaction = Σ strength δ(point),
 * with flux(y) + loss = 0 on some parts and y = value on others.
 */
export interface GeneralModel {
  domain: Extract<Domain, { kind: "grid" | "arrays" }>;
  /** Those that formulas name. */
  parts?: Part[];
  time?: Time;
  controls: Control[];
  diffusion: string | string[][];
  drift?: string[];
  wind?: string[];
  reaction: string;
  pointSources?: { point: Point; strength: string }[];
  dirichlet?: { part: Part; value: string }[];
  flux?: { part: Part; loss: string }[];
  /** The terms of the sum. `squared_error(y)` is over `readings`. */
  cost: string[];
  /** The file then maximises the negative of the cost. */
  maximize?: boolean;
  readings?: Reading[];
  constraints?: Constraint[];
  reports?: Record<string, string>;
  /** Where the reference starts its search for the state. The file says nothing of it. */
  typicalState?: number;
  units?: Partial<GeneralUnits>;
}

export interface GeneralUnits extends Units {
  time: number;
}

export function unitsOf(model: GeneralModel): GeneralUnits {
  return { length: 1, cost: 1, state: 1, control: 1, equation: 1, time: 1, ...model.units };
}

/** The file states a limit on a lone control in that control's unit, and any other in the state's. */
export function unitOfConstraint(model: GeneralModel, { left }: Constraint): number {
  const { control, state } = unitsOf(model);
  return model.controls.some(({ name }) => name === left) ? control : state;
}

export function partsOf(model: GeneralModel): Part[] {
  const users = [model.controls, model.dirichlet, model.flux, model.constraints].flatMap((list) =>
    (list ?? []).flatMap(({ part }) => part ?? []),
  );
  return [...new Set([everywhere, wholeBoundary, ...(model.parts ?? []), ...users])];
}

export function partNamed(model: GeneralModel, name: unknown = ""): Part {
  const part = partsOf(model).find((candidate) => candidate.name === name);
  if (!part) throw new Error(`The model has no part ${String(name)}`);
  return part;
}
