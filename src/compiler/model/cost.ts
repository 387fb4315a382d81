// The cost and the reports: numbers, and functions of numbers.
import type { Expression } from "../../../grammar/tree.js";
import type { Range } from "../../syntax/positions.js";
import { UNKNOWN, Uses, type Ref } from "../expression/node.js";
import { shown, type Context } from "./context.js";
import { magnitudeOf, numberOf } from "./numbers.js";
import type { Evaluator } from "./parts.js";
import { asField } from "./shapes.js";
import { SITES } from "./site.js";
import { termsOf, type Term } from "./value.js";

/** factor × core, as written: a cost to be maximised is not negated. */
export interface CostTerm {
  text: string;
  core: Ref;
  factor: number;
  at: Range;
}

/** Undefined if a term has a fault. The other terms may have the same slip, so each is looked at. */
export function evaluateCost(evaluator: Evaluator, expression: Expression): CostTerm[] | undefined {
  const { context } = evaluator;
  const cost = asField(context, evaluator.value(expression, SITES.cost));
  const uses = context.graph.uses(cost.ref);
  if (uses & Uses.position && !(uses & Uses.number))
    context.report.refuse("missing-integral", { text: context.brief(expression), what: "the cost" }, expression);
  const terms = termsOf(cost).map((each) => context.report.attempt(() => costTerm(context, each)));
  return terms.includes(undefined) ? undefined : (terms as CostTerm[]);
}

/** In time, what differs from step to step gives one value a step. */
export function evaluateReport(evaluator: Evaluator, expression: Expression): Ref {
  const { context } = evaluator;
  const value = asField(context, evaluator.value(expression, SITES.report));
  if (context.graph.uses(value.ref) & Uses.position)
    context.report.refuse("missing-integral", { text: context.brief(expression), what: "a report" }, expression);
  return value.ref;
}

function costTerm(context: Context, { core, factor, at, outside, weight }: Term): CostTerm {
  const { graph, report } = context;
  const uses = graph.uses(core);
  if (uses & Uses.position && uses & Uses.number && weight)
    report.refuse("weight-outside-integral", { text: context.brief(weight) }, weight);
  if (uses & Uses.position) report.refuse("missing-integral", { text: context.brief(at), what: "the cost" }, at);
  const isRoot = (ref: Ref) => graph.nodes[ref][0] === "norm" && graph.uses(ref) & UNKNOWN;
  if (graph.within(core, Uses.norm).some(isRoot)) report.refuse("missing-square", { text: context.brief(at) }, at);
  context.requireFinite(factor * (graph.number(core) ?? 1), at);
  const value = withKinks(context, core, at);
  const isWhole = !context.program.time || (uses & Uses.whole && !(uses & Uses.instant));
  const text = (outside === 1 ? "" : outside === -1 ? "-" : `${shown(outside)} * `) + report.source.quote(at);
  return { text, core: isWhole ? value : graph.node(["total", value]), factor, at };
}

/** A term that is a multiple of abs(a uniform control) is an L1 term. */
function withKinks(context: Context, core: Ref, at: Range): Ref {
  const { graph } = context;
  const [factor, rest] = graph.factored(core);
  const node = graph.nodes[rest];
  if (node[0] === "total" || node[0] === "final")
    return graph.scale(graph.node([node[0], withKinks(context, node[1], at)]), factor);
  const inner = node[0] === "abs" ? graph.nodes[node[1]] : undefined;
  if (inner?.[0] !== "uniform") return core;
  const control = inner[1];
  const kink = numberOf(context, {
    rule: "once",
    where: -1,
    integrand: magnitudeOf(context, control),
    kink: { control, weight: graph.one },
    at,
  });
  return graph.scale(kink, factor);
}
