// Notices of what is a problem as it stands, but very likely not the one that was meant.
import { UNKNOWN, Uses, type Ref } from "../expression/node.js";
import { shown, type Context } from "../model/context.js";
import { termsWith } from "../model/equation.js";
import type { Model } from "../model/model.js";
import { unknownAsCoordinate } from "../symbols/coordinate-slip.js";
import { fluxesInForce } from "./precedence.js";

export function noteSlips(model: Model): void {
  for (const note of [noteCoordinate, noteRobin, noteRewards, noteFreeControls]) note(model);
}

function noteCoordinate({ context }: Model): void {
  const slip = unknownAsCoordinate(context);
  if (slip) context.report.add("unknown-as-coordinate", { name: slip.name, text: context.brief(slip.at) }, slip.at);
}

/** In flux(y) = 10*(y - 20), a wall that is hotter takes in more heat. */
function noteRobin(model: Model): void {
  const { context } = model;
  const { graph, derivatives } = context;
  const y = context.state();
  for (const { written, overridden, terms, at } of fluxesInForce(model)) {
    if (overridden === graph.one || !((graph.number(derivatives.by(written, y)) ?? 0) < 0)) continue;
    const place = termsWith(context, terms, (leaf) => leaf === y) ?? at;
    return context.report.add("negative-robin", { state: context.stateName }, place);
  }
}

/** A square whose sign drives its unknown away, and which no other term can make up for. */
function noteRewards({ context, cost }: Model): void {
  const { graph, derivatives } = context;
  const squares = cost.terms.flatMap(({ core, factor, at }) => {
    const integrand = integrandOf(context, core);
    return [...(factor === 0 ? [] : derivatives.partials(integrand))].map(([leaf, slope]) => {
      const isOwn = graph.degree(integrand) <= 2 && derivatives.partials(integrand).size <= 2;
      const curvature = graph.degree(slope) === 0 ? 0 : isOwn ? graph.number(derivatives.by(slope, leaf)) : undefined;
      return { leaf, at, weight: curvature === undefined ? Infinity : (cost.sign * factor * curvature) / 2 };
    });
  });
  const gains = new Map<Ref, number>();
  for (const { leaf, weight } of squares) gains.set(leaf, (gains.get(leaf) ?? 0) + Math.max(weight, 0));
  // To maximise a square of the state is a natural wish.
  const suspects = cost.sign > 0 ? UNKNOWN : Uses.control;
  const slip = squares.find(({ leaf, weight }) => graph.uses(leaf) & suspects && weight + (gains.get(leaf) ?? 0) < 0);
  if (!slip) return;
  const weight = shown(cost.sign * slip.weight);
  context.report.add("rewarded-square", { text: context.brief(slip.at), weight, maximizes: cost.sign < 0 }, slip.at);
}

/** What a term sums over space and time, or else the term itself. */
function integrandOf(context: Context, core: Ref): Ref {
  const node = context.graph.nodes[core];
  if (node[0] === "total" || node[0] === "final") return integrandOf(context, node[1]);
  return node[0] === "number" ? context.number(node[1]).integrand : core;
}

/** Nothing keeps such a field from growing and oscillating as the mesh is refined. */
function noteFreeControls({ context, bounds, cost, constraints }: Model): void {
  const { graph, program, report } = context;
  const held = context.controlsBelow([
    ...cost.terms.filter(({ factor }) => factor !== 0).map(({ core }) => core),
    ...constraints.flatMap(({ limits }) => limits.map(({ value }) => value)),
  ]);
  program.controls.forEach(({ name, uniform }, index) => {
    const { lower, upper } = bounds[index];
    const isFree = graph.number(lower.value) === -Infinity && graph.number(upper.value) === Infinity;
    if (!uniform && isFree && !held.has(index)) report.add("free-control", { control: name.text }, name);
  });
}
