// The equation and its conditions, brought to the form
//   −div(F) + r = 0,   y = g,   F·n + h = 0.
import type { Relation } from "../../../grammar/tree.js";
import type { PartRef } from "../../plan/values.js";
import { cover, type Range } from "../../syntax/positions.js";
import { OPERATORS, Uses, type Ref } from "../expression/node.js";
import { signOf } from "../expression/sign.js";
import { coordinateInTerm } from "../symbols/coordinate-slip.js";
import { shown, type Context } from "./context.js";
import { termsOf, type Field, type Term } from "./value.js";

/** A line with =, as the difference of its sides. */
export interface Balance {
  at: Relation;
  sides: [Field, Field];
  difference: Ref;
  part: PartRef;
}

/** r, h or g, with the terms that it was made from. */
export interface Rest {
  value: Ref;
  part: PartRef;
  at: Range;
  terms: Term[];
}

export interface Equation extends Rest {
  flux: Ref[];
  fluxAt: Range;
  /** F over what flux(y) stands for: a factor outside div scales the weak form but not flux(y). */
  outside: Ref;
}

export function equationOf(context: Context, balance: Balance): Equation {
  const { graph, derivatives, report, stateName: state } = context;
  const places = placesOfLeaves(context, allTerms(balance));
  const summands = [...derivatives.partials(balance.difference)].flatMap(([leaf, factor]) => {
    const node = graph.nodes[leaf];
    if (node[0] !== "divergence") return [];
    const { flux, explicit, negated, at } = context.divergences[node[1]];
    const written = places.get(leaf) ?? at;
    if (graph.uses(factor) & Uses.divergence)
      report.refuse(
        "nonlinear",
        { text: context.brief(written), name: context.brief(at), mistaken: undefined },
        written,
      );
    // k Δy = div(k ∇y) − ∇k·∇y
    if (graph.uses(factor) & (Uses.position | OPERATORS)) report.refuse("factor-outside-div", { state }, written);
    context.requireFinite(graph.number(factor), explicit ? at : written);

    // div(−k ∇y) is another way to write −div(k ∇y).
    const diffusion = derivatives.by(flux[0], context.state(1));
    const onItsSide =
      derivatives.partials(balance.sides[0].ref).get(leaf) ?? derivatives.by(balance.sides[1].ref, leaf);
    const sign = negated && (signOf(graph, diffusion) || -signInFront(context, onItsSide)) < 0 ? -1 : 1;
    const turned = (ref: Ref) => graph.scale(ref, sign);
    return [
      {
        factor: turned(factor),
        flux: flux.map(turned),
        diffusion: turned(diffusion),
        explicit,
        at: explicit ? at : written,
      },
    ];
  });
  const diffusing = summands.filter(({ diffusion }) => diffusion !== graph.zero);
  const total = graph.sum(diffusing.map(({ factor, diffusion }) => graph.binary("mul", factor, diffusion)));
  if (total === graph.zero) refuseWithoutDiffusion(context, balance);

  // The sign that makes the diffusion positive, as far as can be told here.
  const varying = diffusing.find(({ diffusion }) => graph.number(diffusion) === undefined) ?? diffusing[0];
  const leading = diffusing.length > 1 && graph.number(total) !== undefined ? total : varying.factor;
  const sign = -signInFront(context, leading);
  const length = Math.min(...summands.map(({ flux }) => flux.length));
  const times = (factor: Ref, ref: Ref) =>
    graph.number(factor) === undefined
      ? graph.binary("mul", graph.scale(factor, -sign), ref)
      : graph.scale(ref, -sign * (graph.number(factor) ?? 1));
  return {
    flux: Array.from({ length }, (_, axis) => graph.sum(summands.map(({ factor, flux }) => times(factor, flux[axis])))),
    fluxAt: summands.map(({ at }) => at).reduce(cover),
    outside: summands.length === 1 && summands[0].explicit ? graph.scale(summands[0].factor, -sign) : graph.one,
    ...restOf(balance, graph.scale(without(context, balance.difference, "divergence"), sign)),
  };
}

function refuseWithoutDiffusion(context: Context, { difference, at: line }: Balance): never {
  const { graph, report, stateName: state } = context;
  for (const leaf of context.derivatives.partials(difference).keys()) {
    const node = graph.nodes[leaf];
    if (node[0] !== "divergence") continue;
    const { flux, explicit, at, argument } = context.divergences[node[1]];
    if (flux.every((entry) => entry === graph.zero))
      report.refuse(
        "not-elliptic",
        { detail: "the coefficient inside div is 0, so the equation is not elliptic", state },
        at,
      );
    if (graph.uses(leaf) & Uses.state || !(graph.uses(leaf) & Uses.gradient)) continue;
    if (explicit) context.mismatch(argument, `the gradient of the state ${state}`, `write div(k * grad(${state}))`);
    context.mismatch(argument, `the state ${state}`, `write laplace(${state})`);
  }
  return report.refuse("no-diffusion", { state, looksLikeCondition: false, text: context.brief(line) }, line);
}

/** Solves a·y + b = 0 for y. */
export function dirichletOf(context: Context, balance: Balance): Rest {
  return restOf(balance, context.graph.unary("neg", solvedFor(context, balance, context.state())));
}

/** Divides a·flux(y) + b = 0 by a. */
export function fluxConditionOf(context: Context, balance: Balance, { outside }: Equation): Rest {
  const { graph, derivatives } = context;
  const [leaf] = [...derivatives.partials(balance.difference).keys()].filter((each) => graph.nodes[each][0] === "flux");
  const value = solvedFor(context, balance, leaf);
  if (
    outside !== graph.one &&
    value !== graph.zero &&
    !context.report.notices.some(({ code }) => code === "flux-without-factor")
  ) {
    const factor = graph.number(outside);
    context.report.add(
      "flux-without-factor",
      { state: context.stateName, factor: factor === undefined ? "that stands" : shown(factor) },
      balance.at,
    );
  }
  return restOf(balance, graph.binary("mul", outside, value));
}

/** The text that covers the terms which hold a leaf that passes the test. */
export function termsWith(context: Context, terms: Term[], test: (leaf: Ref) => boolean): Range | undefined {
  const found = [...placesOfLeaves(context, terms)].flatMap(([leaf, at]) => (test(leaf) ? at : []));
  return found.length > 0 ? found.reduce(cover) : undefined;
}

function placesOfLeaves({ derivatives }: Context, terms: Term[]): Map<Ref, Range> {
  const places = new Map<Ref, Range>();
  for (const { core, factor, at, product = at } of terms) {
    for (const leaf of factor === 0 ? [] : derivatives.partials(core).keys())
      places.set(leaf, cover(places.get(leaf) ?? product, product));
  }
  return places;
}

/** The value with every leaf of a kind set to 0. */
export function without({ graph }: Context, root: Ref, op: "divergence" | "delta"): Ref {
  return graph.substitute(root, Uses[op], (node) => (node[0] === op ? graph.zero : undefined));
}

/** b / a, for a·leaf + b. */
function solvedFor(context: Context, { difference, at, sides }: Balance, leaf: Ref): Ref {
  const { graph, derivatives } = context;
  const factor = derivatives.by(difference, leaf);
  const holds = (root: Ref) => graph.within(root, graph.uses(leaf) & (Uses.state | Uses.flux)).includes(leaf);
  if (holds(factor)) {
    const place = sides.flatMap(termsOf).find(({ core }) => holds(derivatives.by(core, leaf)))?.at ?? at;
    const name = leaf === context.state() ? context.stateName : `flux(${context.stateName})`;
    context.report.refuse(
      "nonlinear",
      { text: context.brief(place), name, mistaken: coordinateInTerm(context, place) },
      place,
    );
  }
  context.requireFinite(graph.number(factor), at);
  const value = graph.binary(
    "div",
    graph.substitute(difference, Uses.state, (_, ref) => (ref === leaf ? graph.zero : undefined)),
    factor,
  );
  context.requireFinite(graph.number(value), at);
  return value;
}

/** A factor that is not constant, such as a uniform control, is taken to be positive. */
function signInFront({ graph }: Context, factor: Ref): number {
  return signOf(graph, factor) || Math.sign(graph.factored(factor)[0]);
}

const allTerms = ({ sides }: Balance) => sides.flatMap(termsOf);

function restOf(balance: Balance, value: Ref): Rest {
  return { value, part: balance.part, at: balance.at, terms: allTerms(balance) };
}
