// What makes a model no problem at all, whatever the mesh and the method.
import { ABANDONED } from "../../syntax/report.js";
import { constantEntries, leastPivot, asMultipleOfIdentity } from "../expression/matrix.js";
import { OPERATORS, Uses, type Ref } from "../expression/node.js";
import { signOf } from "../expression/sign.js";
import { shown, type Context } from "../model/context.js";
import { termsWith, type Rest } from "../model/equation.js";
import type { Model } from "../model/model.js";
import { capacityOf, diffusionOf, placeOfRate } from "./coefficients.js";
import { fluxesInForce } from "./precedence.js";

export function checkModel(model: Model): void {
  const { report } = model.context;
  for (const check of [checkDiffusion, checkOperators, checkPlaces, checkKinks, checkReadings])
    report.attempt(() => check(model));
  if (model.isWhole && report.errors.length === 0)
    for (const check of [checkUsed, checkAnchored]) report.attempt(() => check(model));
  if (report.errors.length > 0) throw ABANDONED;
}

function checkDiffusion({ context, equation }: Model): void {
  const { graph } = context;
  const diffusion = diffusionOf(context, equation.flux);
  const constants = constantEntries(graph, diffusion);
  constants?.flat().forEach((entry) => context.requireFinite(entry, equation.fluxAt));
  if (!constants || (graph.number(leastPivot(graph, diffusion)) ?? 0) > 0) return;
  const isScalar = asMultipleOfIdentity(graph, diffusion) !== undefined;
  const problem = isScalar
    ? `the coefficient inside div is ${shown(constants[0][0])}`
    : "the matrix inside div is not positive definite";
  context.report.add("not-elliptic", { detail: `${problem}, so the equation is not elliptic` }, equation.fluxAt);
}

/** dt and delta must stand alone, with a factor. */
function checkOperators(model: Model): void {
  const { context, equation, time } = model;
  const { graph, report, stateName: state } = context;
  for (const [leaf, factor] of context.derivatives.partials(equation.value)) {
    const op = graph.nodes[leaf][0];
    if ((op !== "rate" && op !== "delta") || !(graph.uses(factor) & OPERATORS)) continue;
    const at = termsWith(context, equation.terms, (each) => each === leaf) ?? equation.at;
    report.refuse(
      "nonlinear",
      { text: context.brief(at), name: op === "rate" ? `dt(${state})` : "delta", mistaken: undefined },
      at,
    );
  }
  for (const { core, factor, at } of [equation, ...model.fluxes].flatMap(({ terms }) => terms)) {
    context.requireFinite(factor * (graph.number(core) ?? 1), at);
  }
  if (!time) return;
  const capacity = capacityOf(model);
  if (capacity === graph.zero) report.refuse("missing-rate", { state }, equation.at);
  if (signOf(graph, capacity) >= 0) return;
  const at = placeOfRate(model);
  report.refuse(
    "capacity-not-positive",
    { detail: `the factor of dt(${state}) is negative, once the diffusion is positive`, state },
    at,
  );
}

const controlsOf = (context: Context, refs: Ref[]) => new Set(refs.flatMap((ref) => [...context.controlsIn(ref)]));

/** A field control belongs in the cells or on the boundary. One in the cells may also show at the boundary, but not only. */
function checkPlaces({ context, parts, equation, dirichlet, fluxes, initial }: Model): void {
  const { graph, program, report, stateName: state } = context;
  const inCells = controlsOf(context, [equation.value, ...equation.flux, initial?.value ?? graph.zero]);
  const smoothed = controlsOf(
    context,
    context.numbers.list.flatMap(({ request }) =>
      graph.within(request.integrand, Uses.gradient).filter((ref) => graph.nodes[ref][0] === "field"),
    ),
  );
  program.controls.forEach(({ name, uniform }, index) => {
    if (uniform) return;
    const isOnBoundary = parts.kind(parts.ofControl(index)) === "facets";
    const lines: Rest[] = isOnBoundary
      ? inCells.has(index)
        ? [equation]
        : []
      : inCells.has(index) || smoothed.has(index)
        ? []
        : [...dirichlet, ...fluxes];
    for (const { value, terms, at } of lines) {
      if (!isOnBoundary && !context.controlsIn(value).has(index)) continue;
      report.add(
        "misplaced-control",
        { state, control: name.text, isOnBoundary },
        termsWith(context, terms, (leaf) => context.controlOf(leaf) === index) ?? at,
      );
    }
  });
}

/** The solver holds a control at zero only for an L1 term with a constant factor. */
function checkKinks({ context, cost }: Model): void {
  const { graph, report, controlName: control } = context;
  const isPlain = (ref: Ref, operands: boolean[]) => {
    const node = graph.nodes[ref];
    const scales = node[0] === "mul" ? node.slice(1) : node[0] === "div" ? [node[2]] : [];
    const isLinear =
      /^(number|add|sub|neg|total|final)$/.test(node[0]) ||
      scales.some((operand) => (graph.uses(operand as Ref) & ~Uses.curve) === 0);
    return isLinear && operands.every(Boolean);
  };
  for (const { core, at } of cost.terms) {
    if (!graph.reduce(core, (ref) => (graph.uses(ref) & Uses.kink ? undefined : true), isPlain))
      report.add("unsupported-norm1", { control }, at);
  }
  const sizes = cost.terms.filter(({ core }) => graph.uses(core) & Uses.kink && graph.nodes[core][0] === "number");
  for (const { core, at } of sizes) {
    const weight = sizes.reduce((sum, each) => sum + (each.core === core ? cost.sign * each.factor : 0), 0);
    if (weight < 0)
      return report.add(
        "negative-sparsity",
        { detail: `the weight of norm1(${control}) is ${shown(weight)}, but must not be negative` },
        at,
      );
  }
}

/** An input has one value a sensor or one a node, and cannot have both. */
function checkReadings({ context }: Model): void {
  for (const { request, at } of context.points.list) {
    for (const column of request.columns) {
      const name = "input" in column ? context.program.inputs[column.input] : undefined;
      if (!name || !context.usedAsField.has(name.name)) continue;
      const problem = `${name.text} has one value a sensor here, but is also used as a field`;
      context.report.add("bad-readings", { problem, hint: "declare one input for each" }, at);
    }
  }
}

/** A control must act on the state, or be tied to it by a constraint or by a term of the cost. */
function checkUsed({ context, parts, equation, dirichlet, fluxes, initial, constraints, cost }: Model): void {
  const { graph, program, report, stateName: state } = context;
  const ties = [
    ...equation.flux,
    ...[
      equation,
      ...dirichlet,
      ...fluxes,
      ...constraints.flatMap(({ limits }) => limits.filter(({ lone }) => !lone)),
    ].map(({ value }) => value),
    ...cost.terms
      .map(({ core }) => core)
      .filter((core) => graph.uses(core) & Uses.state || context.controlsBelow([core]).size > 1),
    initial?.value ?? graph.zero,
  ];
  const used = context.controlsBelow(ties);
  program.controls.forEach(({ name }, index) => {
    if (used.has(index)) return;
    const isOnBoundary = parts.kind(parts.ofControl(index)) === "facets";
    report.add(
      "unused-control",
      { state, control: name.text, isOnBoundary },
      program.controls.length > 1 ? name : equation.at,
    );
  });
}

function checkAnchored(model: Model): void {
  const { context, equation, dirichlet, fluxes, time } = model;
  const { graph, report, stateName: state } = context;
  const holds = (ref: Ref) => context.derivatives.partials(ref).has(context.state()) || graph.uses(ref) & Uses.number;
  if (
    time ||
    dirichlet.length > 0 ||
    [equation.value, ...equation.flux, ...fluxesInForce(model).map(({ value }) => value)].some(holds)
  )
    return;
  const cause = fluxes.some(({ value }) => holds(value))
    ? "later flux conditions cover every Robin condition, so"
    : "with no Dirichlet, Robin or reaction term,";
  report.add(
    "singular-problem",
    { detail: `the problem is singular: ${cause} the equation fixes ${state} only up to a constant`, state },
    equation.at,
  );
}
