// The equation as forms:  ∫ F·∇φ + r φ + ∫ h φ + stabilisation = 0,  with the steps in time.
import { Fields, type EquationPlan, type Form, type Sites } from "../../plan/general-plan.js";
import type { Range } from "../../syntax/positions.js";
import { capacityOf, diffusionOf, placeOfRate } from "../analysis/coefficients.js";
import { fluxesInForce } from "../analysis/precedence.js";
import { asMultipleOfIdentity, leastPivot } from "../expression/matrix.js";
import { Uses, type Ref } from "../expression/node.js";
import type { Context } from "../model/context.js";
import { without } from "../model/equation.js";
import type { Model } from "../model/model.js";
import { formOfEquations } from "./forms.js";
import type { Scalars } from "./scalars.js";

/** With `given`, the one control is that value: the equation of a response. */
export function lowerEquation(model: Model, scalars: Scalars, given?: Ref): EquationPlan {
  const { context, parts, equation, initial, time } = model;
  const { graph, derivatives } = context;
  const field = (root: Ref, sites: Sites, at: Range) => {
    const ref = scalars.pointwise(root, sites, at);
    return given === undefined ? ref : withControl(model, scalars, ref, given, sites);
  };
  const inStep = (root: Ref) => {
    if (!time) return root;
    const rate = graph.scale(graph.binary("sub", context.state(), context.state(0, Fields.previous)), 1, time.step);
    return graph.substitute(time.midpoint ? scalars.midway(root) : root, Uses.rate, ([op]) =>
      op === "rate" ? rate : undefined,
    );
  };
  const weakForm = (sites: Sites, tested: Ref[], at: Range) => formOfEquations(context, sites, tested.map(inStep), at);
  const nodalForm = (part: number, { value, at }: { value: Ref; at: Range }) => {
    const sites: Sites = { rule: "nodes", where: part };
    return formOfEquations(context, sites, [graph.binary("sub", context.state(), field(value, sites, at))], at);
  };

  const cells: Sites = { rule: "quadrature", where: parts.domain };
  const flux = equation.flux.map((entry) => field(entry, cells, equation.at));
  const rest = field(without(context, equation.value, "delta"), cells, equation.at);
  const diffusion = diffusionOf(context, flux);
  const { peclet, added } = stabilisation(context, flux, rest, diffusion);
  const weak: Form[] = [
    weakForm(cells, [rest, ...flux.map((entry, axis) => graph.binary("add", entry, added[axis]))], equation.at),
  ];
  for (const [leaf, strength] of derivatives.partials(equation.value)) {
    const node = graph.nodes[leaf];
    if (node[0] !== "delta") continue;
    const point: Sites = { rule: "points", where: node[1] };
    weak.push(weakForm(point, [field(strength, point, equation.at)], equation.at));
  }
  for (const { part, value, at } of fluxesInForce(model)) {
    const facets: Sites = { rule: "quadrature", where: part };
    if (value !== graph.zero) weak.push(weakForm(facets, [field(value, facets, at)], at));
  }
  const dirichlet = model.dirichlet.map((condition) => nodalForm(condition.part, condition));
  const start = initial ? nodalForm(parts.domain, initial) : null;
  const trace =
    asMultipleOfIdentity(graph, diffusion) ??
    graph.scale(graph.sum(diffusion.map((row, axis) => row[axis])), 1, diffusion.length);
  return {
    weak,
    dirichlet,
    initial: start,
    leastDiffusion: inStep(leastPivot(graph, diffusion)),
    meanDiffusion: inStep(trace),
    peclet: inStep(peclet),
    capacity: time
      ? { value: inStep(field(capacityOf(model), cells, equation.at)), origin: context.origin(placeOfRate(model)) }
      : null,
    origin: context.origin(equation.fluxAt),
    linear: [...weak, ...dirichlet, ...(start ? [start] : [])].every(({ value }) =>
      value.every((entry) => graph.degree(entry[4]) <= 1),
    ),
  };
}

function withControl({ context, parts }: Model, scalars: Scalars, root: Ref, given: Ref, sites: Sites): Ref {
  const { graph } = context;
  const value = scalars.pointwise(given, sites, context.responses.get(given) ?? { start: 0, end: 0 });
  return graph.substitute(root, Uses.control, (node, ref) => {
    if (context.controlOf(ref) !== 0) return undefined;
    if (node[0] === "field" && node[2] > 0) return context.derivatives.along(value, node[2] - 1);
    return sites.rule === "nodes" ? graph.select(parts.inside(parts.ofControl(0)), value, graph.zero) : value;
  });
}

/**
 * SUPG adds τ (r − div F) b to the flux, with the velocity b = ∂r/∂∇y − ∂F/∂y, the diffusion k along it, the longest
 * edge h, Pe = |b| h / 2k and τ = h / 2|b| · max(0, 1 − 1/Pe). What ∂F/∂y owes to a coefficient of the gradient is no flow.
 */
function stabilisation(context: Context, flux: Ref[], rest: Ref, diffusion: Ref[][]): { peclet: Ref; added: Ref[] } {
  const { graph, derivatives } = context;
  const level = (root: Ref) =>
    graph.substitute(root, Uses.gradient, (node) =>
      node[0] === "field" && node[1] === Fields.state ? graph.zero : undefined,
    );
  const velocity = flux.map((entry, axis) =>
    graph.binary("sub", derivatives.by(rest, context.state(axis + 1)), level(derivatives.by(entry, context.state()))),
  );
  const square = graph.dot(velocity, velocity);
  if (square === graph.zero) return { peclet: graph.zero, added: velocity };
  const [speed, size] = [graph.unary("sqrt", square), graph.node(["size"], Uses.position)];
  const along =
    asMultipleOfIdentity(graph, diffusion) ??
    graph.binary(
      "div",
      graph.dot(
        velocity,
        diffusion.map((row) => graph.dot(row, velocity)),
      ),
      square,
    );
  const moves = graph.uses(square) === 0 ? graph.one : graph.binary("lt", graph.zero, square);
  const reach = graph.scale(graph.binary("mul", speed, size), 0.5);
  const peclet = graph.select(moves, graph.binary("div", reach, along), graph.zero);
  const tau = graph.select(
    graph.binary("lt", graph.one, peclet),
    graph.binary("div", graph.binary("sub", reach, along), square),
    graph.zero,
  );
  const residual = graph.binary("sub", rest, graph.sum(flux.map((entry, axis) => derivatives.along(entry, axis))));
  return { peclet, added: velocity.map((entry) => graph.binary("mul", graph.binary("mul", tau, entry), residual)) };
}
