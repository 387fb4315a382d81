// A general model on a mesh as a nonlinear program.
import { call, mentions, parse, type Formula } from "../../support/general/formula.js";
import type { Constraint, GeneralModel } from "../../support/general/model.js";
import type { Geometry } from "../simplices.js";
import { addEquations } from "./equation.js";
import type { Limit } from "./interior-point.js";
import { only, type Linear } from "./stage.js";
import { Unknowns } from "./unknowns.js";

export class DiscreteProgram {
  readonly unknowns: Unknowns;
  /** The smooth terms of the cost, a variable each. */
  readonly terms: Linear;
  /** The limits of each constraint, at all its nodes and steps. */
  readonly constraints: Limit[][];
  readonly reports: [name: string, variable: number][];

  constructor(
    readonly model: GeneralModel,
    geometry: Geometry,
  ) {
    const unknowns = (this.unknowns = new Unknowns(model, geometry));
    addEquations(unknowns);
    const overAllTime = (text: string) => {
      const formula = parse(text);
      return unknowns.number(this.spansTime(formula) ? formula : call("total", formula), unknowns.ends[0]);
    };
    this.terms = model.cost.flatMap((text) => only(overAllTime(text)));
    this.constraints = (model.constraints ?? []).map((constraint) => this.limitsOf(constraint));
    this.reports = Object.entries(model.reports ?? {}).map(([name, text]) => [name, overAllTime(text)]);
  }

  /** The weight ∫|w|φᵢ of each |uᵢ| in the cost. */
  sparsityWeights(): Map<number, number> {
    const { unknowns } = this;
    const weights = new Map<number, number>();
    for (const { name, part, sparsity } of this.model.controls) {
      if (!part || sparsity === undefined) continue;
      for (const middle of unknowns.middles) {
        for (const place of unknowns.places.quadrature(part)) {
          const share = unknowns.stepLength * place.weight * Math.abs(unknowns.data(sparsity, middle, place));
          for (const { variable, weight } of unknowns.field(name, middle, place)) {
            weights.set(variable, (weights.get(variable) ?? 0) + share * weight);
          }
        }
      }
    }
    return weights;
  }

  private spansTime(formula: Formula): boolean {
    const timedReadings = this.model.readings?.[0].time !== undefined;
    return mentions(formula, "total", "final") || (timedReadings && mentions(formula, "squared_error"));
  }

  private limitsOf({ left, relation, right, part }: Constraint): Limit[] {
    const { unknowns } = this;
    const excess = parse(`${left} - (${right})`);
    const places = part ? unknowns.places.nodes(part) : [undefined];
    return unknowns.ends.slice(this.spansTime(excess) ? -1 : 0).flatMap((end) =>
      places.map((place) => ({
        form: only(unknowns.number(excess, end, place), relation === ">=" ? -1 : 1),
        bound: 0,
        kind: relation === "=" ? "equality" : "inequality",
      })),
    );
  }
}
