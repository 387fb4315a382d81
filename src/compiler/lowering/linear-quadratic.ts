// A linear-quadratic model as the matrices and vectors of the paper's methods.
// A term c ∫ e(w), with w the state or the control, gives the weight c e″ and the load −c e′(0).
import type { AssemblyPlan } from "../../plan/assembly-plan.js";
import { cover, type Range } from "../../syntax/positions.js";
import { diffusionOf } from "../analysis/coefficients.js";
import { atZero } from "../analysis/linear-quadratic.js";
import { fluxesInForce } from "../analysis/precedence.js";
import { asMultipleOfIdentity, constantEntries, isSymmetric } from "../expression/matrix.js";
import type { Ref } from "../expression/node.js";
import { termsWith, type Rest } from "../model/equation.js";
import type { Model } from "../model/model.js";
import { Integrals } from "./integrals.js";

/** What constants show that those methods cannot take. */
export interface SignFault {
  code: "not-symmetric" | "negative-reaction" | "not-convex-in-state" | "not-convex-in-control";
  detail: string;
  at: Range;
}

export function lowerLinearQuadratic(
  model: Model,
): Pick<AssemblyPlan, "diffusion" | "integrals"> & { faults: SignFault[] } {
  const { context, parts, equation } = model;
  const { graph } = context;
  const integrals = new Integrals(context, parts);
  addLine(model, integrals, equation, graph.zero);
  for (const { written, overridden, ...condition } of fluxesInForce(model))
    addLine(model, integrals, { ...condition, value: written }, overridden);
  const regularization = addCost(model, integrals);

  const matrix = diffusionOf(context, equation.flux);
  const scalar = asMultipleOfIdentity(graph, matrix);
  const constants = constantEntries(graph, matrix);
  const faults = signFaults(model, integrals, regularization);
  if (constants && !isSymmetric(constants))
    faults.unshift({ code: "not-symmetric", detail: "the matrix inside div is not symmetric", at: equation.fluxAt });
  return {
    diffusion: { entries: scalar === undefined ? matrix.flat() : [scalar], origin: context.origin(equation.fluxAt) },
    integrals: integrals.list(),
    faults,
  };
}

/** The state stays on the left; the control and the data go to the right. */
function addLine({ context }: Model, integrals: Integrals, { value, part, terms, at }: Rest, overridden: Ref): void {
  const { graph, derivatives } = context;
  const inForce = (ref: Ref, side: number) => graph.select(overridden, graph.zero, graph.scale(ref, side));
  const place = (leaf: Ref) => termsWith(context, terms, (each) => each === leaf) ?? at;
  const [y, u] = [context.state(), context.control(0)];
  integrals.add("reaction", part, inForce(derivatives.by(value, y), 1), place(y));
  integrals.addForControl("controlGain", part, inForce(derivatives.by(value, u), -1), place(u));
  const isSource = (core: Ref) =>
    atZero(context, core) !== graph.zero &&
    [...derivatives.partials(core).keys()].every((leaf) => leaf === y || leaf === u);
  const sources = terms.filter(({ core }) => isSource(core)).map((term) => term.at);
  integrals.add("source", part, inForce(atZero(context, value), -1), sources.length > 0 ? sources.reduce(cover) : at);
}

/** Gives the last term that is quadratic in the control, which takes the blame if the sum of such terms is zero. */
function addCost({ context, cost }: Model, integrals: Integrals): Range | undefined {
  const { graph, derivatives } = context;
  let regularization: Range | undefined;
  for (const { core, factor, at } of cost.terms) {
    const node = graph.nodes[core];
    if (node[0] !== "number") continue;
    const { integrand, where, kink } = context.number(node[1]);
    const times = (ref: Ref, sign = 1) => graph.scale(ref, sign * cost.sign * factor);
    if (kink) integrals.add("sparsity", where, times(kink.weight), at);
    for (const [leaf, role] of kink
      ? []
      : ([
          [context.state(), "state"],
          [context.control(0), "control"],
        ] as const)) {
      const slope = derivatives.by(integrand, leaf);
      const curvature = derivatives.by(slope, leaf);
      integrals.add(`${role}Weight`, where, times(curvature), at);
      integrals.add(`${role}Load`, where, times(atZero(context, slope), -1), at);
      if (role === "control" && curvature !== graph.zero) regularization = at;
    }
  }
  return regularization;
}

function signFaults({ context, cost }: Model, integrals: Integrals, regularization: Range | undefined): SignFault[] {
  const { stateName: state, controlName: control } = context;
  const [reaction, inState, inControl] = (["reaction", "stateWeight", "controlWeight"] as const).map((role) =>
    integrals.negative(role),
  );
  const faults: SignFault[] = [];
  if (reaction) {
    const detail = `the coefficient of ${state} is ${reaction.value} once the line is in its standard form, but must not be negative`;
    faults.push({ code: "negative-reaction", detail, at: reaction.at });
  }
  if (inState)
    faults.push({
      code: "not-convex-in-state",
      detail: `the cost is not convex in ${state}: the weight of this term is negative`,
      at: inState.at,
    });
  if (inControl || integrals.list("controlWeight").length === 0) {
    const reason = inControl
      ? "the weight of this term is negative"
      : regularization
        ? `the weight of norm(${control})^2 is 0`
        : `it has no term in ${control}^2`;
    faults.push({
      code: "not-convex-in-control",
      detail: `the cost is not strictly convex in ${control}: ${reason}`,
      at: inControl?.at ?? regularization ?? cost.at,
    });
  }
  return faults;
}
