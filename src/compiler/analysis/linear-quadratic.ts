// Whether a model has the form that the paper's methods take:
//   −div(A ∇y) + c y = b u + f,   one field control with bounds,   a sum of quadratic integrals in y or in u.
// Its signs and its symmetry are left to lowering, and to the addon where they vary.
import type { Range } from "../../syntax/positions.js";
import { UNKNOWN, Uses, type Ref } from "../expression/node.js";
import type { Context } from "../model/context.js";
import type { Model } from "../model/model.js";

/** The first thing that puts a model outside the class. */
export interface Obstacle {
  what: string;
  at: Range;
}

/** A value of degree 2 at most, with every unknown set to 0. */
export function atZero({ graph }: Context, root: Ref): Ref {
  return graph.substitute(root, UNKNOWN, (node) => (node[0] === "field" ? graph.zero : undefined));
}

export function obstacleIn(model: Model): Obstacle | undefined {
  const { context, constraints } = model;
  const { program } = context;
  const [first, second] = program.controls;
  if (program.time) return { what: "time", at: program.time };
  if (second) return { what: "several controls", at: second.name };
  if (first.uniform) return { what: "a uniform control", at: first.name };
  if (constraints.length > 0) return { what: "a constraint", at: constraints[0].at };
  const data = [
    ...model.bounds.flatMap(({ lower, upper }) => [lower, upper]),
    ...model.exacts.values(),
    ...[...context.responses].map(([value, at]) => ({ value, at })),
  ];
  const nested = data.find(({ value }) => context.graph.uses(value) & Uses.number);
  if (nested) return { what: "an integral within data", at: nested.at };
  if (model.reports.some(({ value }) => nests(context, value)))
    return { what: "an integral within another", at: model.reports[0].at };
  return obstacleInEquation(model) ?? obstacleInCost(model);
}

function nests(context: Context, root: Ref): boolean {
  const { graph } = context;
  return graph.within(root, Uses.number).some((ref) => {
    const node = graph.nodes[ref];
    return node[0] === "number" && graph.uses(context.number(node[1]).integrand) & Uses.number;
  });
}

function obstacleInEquation({ context, parts, equation, dirichlet, fluxes }: Model): Obstacle | undefined {
  const { graph, derivatives } = context;
  for (const { value, terms, at } of [equation, ...fluxes, ...dirichlet]) {
    const blame = (what: string, test: (ref: Ref) => unknown) =>
      test(value)
        ? { what, at: terms.find(({ core }) => !(graph.uses(core) & Uses.divergence) && test(core))?.at ?? at }
        : undefined;
    const found =
      blame("a nonlinear term", (ref) => graph.degree(ref) > 1) ??
      blame("a first-order term", (ref) => graph.uses(ref) & Uses.gradient) ??
      blame("a point source", (ref) => graph.uses(ref) & Uses.delta) ??
      blame("an integral in the equation", (ref) => graph.uses(ref) & Uses.number);
    if (found) return found;
  }
  const controlled = dirichlet.find(({ value }) => graph.uses(value) & Uses.control);
  if (controlled) return { what: "a control in a Dirichlet condition", at: controlled.at };
  const crossing =
    parts.kind(parts.ofControl(0)) === "cells"
      ? fluxes.find(({ value }) => graph.uses(value) & Uses.control)
      : undefined;
  if (crossing) return { what: "a control both in the cells and on the boundary", at: crossing.at };
  const slopes = equation.flux.map((_, axis) => context.state(axis + 1));
  const isPlain = (entry: Ref) =>
    graph.degree(entry) <= 1 &&
    !(graph.uses(entry) & Uses.number) &&
    atZero(context, entry) === graph.zero &&
    [...derivatives.partials(entry).keys()].every((leaf) => slopes.includes(leaf));
  return equation.flux.every(isPlain)
    ? undefined
    : { what: `more than A * grad(${context.stateName}) inside div`, at: equation.fluxAt };
}

function obstacleInCost({ context, parts, cost }: Model): Obstacle | undefined {
  const { graph, derivatives } = context;
  const [y, u] = [context.state(), context.control(0)];
  const home = parts.ofControl(0);
  for (const { core, factor, at } of cost.terms) {
    if (factor === 0 || graph.number(core) !== undefined) continue;
    const node = graph.nodes[core];
    const number = node[0] === "number" ? context.number(node[1]) : undefined;
    if (number?.rule !== "quadrature") return { what: "a term that is not an integral with a constant factor", at };
    const { integrand, where } = number;
    const uses = graph.uses(integrand);
    if (graph.degree(integrand) > 2) return { what: "a term that is not quadratic", at };
    if (uses & (Uses.gradient | Uses.number)) return { what: "a gradient or an integral within a term", at };
    if (
      derivatives.partials(derivatives.by(integrand, y)).has(u) ||
      (uses & Uses.control && where !== home && context.mesh)
    ) {
      return { what: "a term that joins the state and the control", at };
    }
  }
  return undefined;
}
