// Numbers from fields: integrals, norms, means, values at points and sums over sensors.
import { nodesOf, type Call, type Expression } from "../../../grammar/tree.js";
import { Fields } from "../../plan/general-plan.js";
import type { PartRef } from "../../plan/values.js";
import type { Range } from "../../syntax/positions.js";
import { UNKNOWN, Uses, type Ref } from "../expression/node.js";
import type { Context, NumberOfField } from "./context.js";
import type { Evaluator } from "./parts.js";
import { evaluatePoint, evaluateSensors } from "./points.js";
import { asField, asVector } from "./shapes.js";
import { integrandSite, type Site } from "./site.js";
import { term, type Field } from "./value.js";

/** What a number no longer depends on, once its field is summed. */
const SUMMED = Uses.position | Uses.gradient | Uses.boundaryPart | Uses.norm;

export function numberOf(context: Context, { at, ...number }: NumberOfField): Ref {
  const { graph } = context;
  const [integrand, isFinal] = atOneInstant(context, number.integrand, at);
  const index = context.numbers.indexOf({ ...number, integrand }, at);
  const uses = (graph.uses(integrand) & ~SUMMED) | Uses.number | (number.timed ? Uses.instant : 0);
  const ref = graph.node(["number", index], uses, graph.degree(integrand));
  return isFinal ? graph.node(["final", ref]) : ref;
}

/** The nodes that take `total` or `final` of a field, and not of a number. */
export function fieldsOverTime({ graph }: Context, root: Ref): Ref[] {
  return graph
    .within(root, Uses.whole)
    .filter((ref) => /^(total|final)$/.test(graph.nodes[ref][0]) && graph.uses(ref) & Uses.position);
}

/** A field in which final(…) holds all that changes is taken at the end as a whole. Says whether it is such a one. */
export function atOneInstant(context: Context, root: Ref, at: Range): [Ref, boolean] {
  const { graph, report } = context;
  const overTime = fieldsOverTime(context, root);
  if (overTime.length === 0) return [root, false];
  if (graph.uses(root) & Uses.instant || overTime.some((ref) => graph.nodes[ref][0] === "total"))
    report.refuse("field-over-time", {}, at);
  const strip = (ref: Ref): Ref =>
    graph.substitute(ref, Uses.whole, (node, each) =>
      node[0] === "final" && graph.uses(each) & Uses.position ? strip(node[1]) : undefined,
    );
  return [strip(root), true];
}

/** `args` are those without a name. */
export function evaluateNumber(evaluator: Evaluator, at: Call, args: Expression[], site: Site): Field {
  const context: Context = evaluator.context;
  const { graph } = context;
  const { name } = at.callee;
  if (site.forbids & Uses.number) context.report.refuse("misplaced-integral", { name, site: site.name }, at);
  const [argument, where] = args as [Expression, Expression?];
  const value = evaluator.value(argument, integrandSite(site));
  const entries = name === "norm" && value.kind === "list" ? asVector(context, value) : [asField(context, value).ref];
  const integrand = name === "norm" ? graph.dot(entries, entries) : entries[0];

  if (name === "at" || name === "squared_error") {
    context.requireMeaningOn("cells", integrand, at);
    if (name === "at")
      return term(
        numberOf(context, { rule: "points", where: evaluatePoint(evaluator, args[1], at), integrand, at }),
        at,
      );
    const { set, reading, sigma, timed } = evaluateSensors(evaluator, at, args);
    const error = graph.binary("div", graph.binary("sub", integrand, reading), sigma);
    const ref = numberOf(context, {
      rule: "points",
      where: set,
      integrand: graph.binary("mul", error, error),
      at,
      timed,
    });
    return term(timed ? graph.node(["total", ref]) : ref, at);
  }

  if (name === "norm" && where?.kind === "number" && (where.value === 1 || where.value === 2)) {
    context.mismatch(where, "a part", `norm(e) is the L2 norm, and norm1(${context.controlName}) is the L1 norm`);
  }
  const isLost = value.kind === "field" && value.terms && !(graph.uses(integrand) & UNKNOWN);
  const held = isLost ? unknownsWritten(context, argument) : integrand;
  const { part, restricted, stated = part } = rangeOf(evaluator, held, where, at);
  context.requireMeaningOn(evaluator.parts.kind(part), integrand, at);
  const over = (ref: Ref, kink?: NumberOfField["kink"]) =>
    numberOf(context, { rule: "quadrature", where: part, integrand: restricted(ref), at, kink });
  if (name === "integral") return term(over(integrand), at);
  if (name === "mean") {
    const measure = numberOf(context, { rule: "quadrature", where: stated, integrand: graph.one, at });
    return term(graph.binary("div", over(integrand), measure), at);
  }
  if (name === "norm") return term(graph.node(["norm", over(integrand)]), at);
  if (integrand === graph.zero) return term(graph.zero, at);
  const { control, weight } = weightedControl(context, integrand, at);
  return term(
    over(graph.binary("mul", weight, magnitudeOf(context, control)), { control, weight: restricted(weight) }),
    at,
  );
}

/** The argument of norm1, as a control and the size of its factor. */
function weightedControl(context: Context, integrand: Ref, at: Range): { control: number; weight: Ref } {
  const { graph } = context;
  const partials = [...context.derivatives.partials(integrand)];
  const [leaf, slope] = partials[0] ?? [graph.zero, graph.zero];
  const control = context.controlOf(leaf);
  const rest = graph.substitute(integrand, Uses.control, (_, ref) => (ref === leaf ? graph.zero : undefined));
  if (
    control === undefined ||
    leaf !== context.control(control) ||
    partials.length > 1 ||
    graph.degree(integrand) !== 1 ||
    rest !== graph.zero
  ) {
    context.report.refuse("unsupported-norm1", { control: context.controlName }, at);
  }
  return { control, weight: graph.unary("abs", slope) };
}

/** The interpolant of the control's absolute values at the nodes, whose integral is the lumped L1 norm. */
export function magnitudeOf(context: Context, control: number): Ref {
  return context.graph.node(
    ["magnitude", Fields.firstControl + control],
    context.graph.uses(context.control(control)) | Uses.kink,
    1,
  );
}

/**
 * The part to integrate over, and what confines an integrand to the stated one. A term in field controls alone ranges
 * over their own part, or over what of the stated part lies within it.
 */
function rangeOf(
  evaluator: Evaluator,
  integrand: Ref,
  where: Expression | undefined,
  at: Call,
): { part: PartRef; stated: PartRef | undefined; restricted: (ref: Ref) => Ref } {
  const { context, parts } = evaluator;
  const { graph, program, report } = context;
  const controls = [...context.controlsIn(integrand)].filter((index) => !program.controls[index].uniform);
  const homes = [...new Set(controls.map((index) => parts.ofControl(index)))];
  const onBoundary = controls.find((index) => parts.kind(parts.ofControl(index)) === "facets");
  const hasState = graph.within(integrand, Uses.state).some((ref) => graph.nodes[ref][0] === "field");
  const kind = onBoundary === undefined ? "cells" : "facets";
  const stated =
    where &&
    parts.resolve(where, controls.length === 0 ? {} : hasState && kind === "cells" ? { prefer: kind } : { need: kind });
  if (homes.length === 1 && !hasState) {
    const isWhole = stated === undefined || parts.covers(stated, homes[0]);
    return {
      part: homes[0],
      stated,
      restricted: (ref) => (isWhole ? ref : graph.select(parts.inside(stated), ref, graph.zero)),
    };
  }
  if (stated === undefined && onBoundary !== undefined && context.mesh) {
    report.refuse("mixed-integral", { state: context.stateName, control: program.controls[onBoundary].name.text }, at);
  }
  return { part: stated ?? parts.domain, stated, restricted: (ref) => ref };
}

/** The sum of the unknowns that the text names. A parameter that makes their factor 0 does not move the integral. */
function unknownsWritten(context: Context, expression: Expression): Ref {
  const unknowns = nodesOf(expression).flatMap((node) => {
    const { kind, control } = (node.kind === "name" && context.program.declarations.get(node.name)) || {};
    return kind === "state" ? [context.state()] : control === undefined ? [] : [context.control(control)];
  });
  return context.graph.sum(unknowns);
}
