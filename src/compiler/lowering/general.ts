// The general plan of a model.
import type { ConstraintPlan, GeneralPlan, Sites } from "../../plan/general-plan.js";
import type { Placed } from "../../plan/values.js";
import type { Range } from "../../syntax/positions.js";
import { isConvex, isQuadratic } from "../analysis/convexity.js";
import { Uses } from "../expression/node.js";
import type { Limit } from "../model/constraints.js";
import type { Model, Written } from "../model/model.js";
import { formOfEquations } from "./forms.js";
import type { Scalars } from "./scalars.js";
import { controlSpace } from "./solver-plan.js";
import { lowerEquation } from "./weak-form.js";

/** `outputs` have been lowered already. The constraints are in the order of the model's limits. */
export function lowerGeneral(model: Model, scalars: Scalars, outputs: number[]): GeneralPlan {
  const { context, parts, cost } = model;
  const { graph, program } = context;
  const last = scalars.times.length - 1;
  const atNodes = ({ value, at }: Written): Placed => ({
    value: scalars.pointwise(value, { rule: "nodes", where: parts.domain }, at),
    origin: context.origin(at),
  });
  const startOf = (key: "state" | number) => {
    const start = model.starts.get(key);
    return start ? atNodes(start) : null;
  };
  const controls: GeneralPlan["controls"] = program.controls.map(({ uniform, steady, statement }, index) => ({
    part: parts.ofControl(index),
    lower: atNodes(model.bounds[index].lower),
    upper: atNodes(model.bounds[index].upper),
    space: controlSpace(model.solver.options),
    origin: context.origin(statement),
    uniform,
    steady: steady || !model.time,
    start: startOf(index),
  }));
  const equation = lowerEquation(model, scalars);
  const responses = [...context.responses.keys()].map((given) => lowerEquation(model, scalars, given));
  const total = graph.sum(
    cost.terms.map(({ core, factor, at }) =>
      graph.scale(scalars.at(scalars.sparse(core, at), last), cost.sign * factor),
    ),
  );
  const constraints = model.constraints.flatMap(({ limits, equality, at }) =>
    limits.map((limit) => lowerLimit(model, scalars, limit, equality, at)),
  );
  const start = startOf("state");

  // Defining one hidden control may bring in another.
  for (const { value, leaf, steady, at } of scalars.hidden) {
    const [lower, upper] = [-Infinity, Infinity].map((bound) => atNodes({ value: graph.constant(bound), at }));
    const control =
      controls.push({
        part: parts.domain,
        lower,
        upper,
        space: "all",
        origin: lower.origin,
        uniform: true,
        steady,
        start: null,
      }) - 1;
    constraints.push({ ...lowerLimit(model, scalars, { value: graph.binary("sub", leaf, value) }, true, at), control });
  }
  const isPlain = scalars.hidden.every(({ value }) => graph.degree(value) <= 1);
  return {
    times: scalars.times,
    controls,
    equation,
    responses,
    start,
    numbers: scalars.numbers,
    scalars: scalars.list,
    cost: scalars.outer(total, cost.at),
    constraints,
    outputs,
    quadratic: isPlain && isQuadratic(model),
    convex: isPlain && isConvex(model),
  };
}

function lowerLimit(
  { context }: Model,
  scalars: Scalars,
  { value, lone, nodes }: Limit,
  equality: boolean,
  at: Range,
): ConstraintPlan {
  const sites: Sites = { rule: "nodes", where: nodes?.part ?? 0 };
  const last = scalars.times.length - 1;
  const isPerStep = !nodes?.isFinal && Boolean(context.graph.uses(value) & Uses.instant);
  const row = nodes ? value : scalars.sparse(value, at, isPerStep);
  return {
    equality,
    origin: context.origin(at),
    pointwise: nodes ? formOfEquations(context, sites, [scalars.pointwise(value, sites, at)], at) : null,
    firstInstant: isPerStep ? 1 : last,
    rows: nodes ? [] : scalars.instantsOf(row).map((instant) => scalars.outer(scalars.at(row, instant), at)),
    control: lone?.control ?? -1,
    bound: lone ? scalars.pointwise(lone.bound, sites, at) : -1,
  };
}
