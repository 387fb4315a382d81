// The equation and the boundary conditions, brought to the form
//   −div(A ∇y) + c y = b u + f,   y = g,   (A ∇y)·n + k y = b u + g.
import type { AssemblyPlan, PartRef } from "../plan/assembly-plan.js";
import { ABANDONED } from "../syntax/report.js";
import type { Relation } from "../syntax/tree.js";
import { asScalar } from "./algebra.js";
import type { Context } from "./context.js";
import { withSignOutside } from "./diffusion.js";
import type { Evaluator } from "./evaluate.js";
import type { Ref } from "./graph.js";
import { refuseInequality } from "./inequality.js";
import { placed, requireFinite, shown, type Integrals } from "./integrals.js";
import { addPolynomials, asPolynomial, refuseNonlinear } from "./polynomial.js";
import { SITES } from "./site.js";
import { constantEntries, isPositiveDefinite, isSymmetric, mapTensor, sizeOf } from "./tensor.js";
import type { Diffusion, Monomial, Polynomial } from "./value.js";

export type Constraints = Pick<AssemblyPlan, "diffusion" | "dirichlet" | "fluxParts" | "fluxOrigins"> & {
  equation: Relation;
};

/** A relation as `sum` = 0. */
interface Balance {
  at: Relation;
  sum: Polynomial;
  part: PartRef;
}

export function lowerConstraints(evaluator: Evaluator, integrals: Integrals): Constraints {
  const context: Context = evaluator.context;
  const { program, report } = context;
  const attempts = program.relations.map((relation) => report.attempt(() => balance(evaluator, relation)));
  const balances = attempts.filter((each) => each !== undefined);
  const [equation, second] = balances.filter(({ at }) => !at.part);
  const isWhole = program.complete && balances.length === attempts.length;
  if (second)
    report.add("duplicate-statement", { what: "equation", line: report.source.span(equation.at).line }, second.at);
  if (!equation?.sum.diffusion) {
    const example = `subject to -laplace(${context.stateName}) = ${context.controlName}`;
    if (isWhole)
      report.add("missing-statement", { what: "equation", example }, program.subject ?? { start: 0, end: 0 });
    throw ABANDONED;
  }

  const diffusion = lowerEquation(evaluator, integrals, equation, equation.sum.diffusion);
  const conditions = balances.filter(({ at }) => at.part);
  const fluxes = conditions.filter(({ sum }) => sum.terms.has("flux"));
  const dirichlet = conditions
    .filter((each) => !each.sum.terms.has("flux"))
    .map((each) => lowerDirichlet(context, each));
  lowerFluxes(evaluator, integrals, fluxes, equation.sum.diffusion);
  const hasControl = balances.some(({ sum }) => sum.terms.has("u"));
  if (isWhole)
    checkWellPosed(evaluator, integrals, equation.at, {
      hasControl,
      hasDirichlet: dirichlet.length > 0,
      hasRobin: fluxes.some(({ sum }) => sum.terms.has("y")),
    });
  return {
    equation: equation.at,
    diffusion,
    dirichlet,
    fluxParts: fluxes.map(({ part }) => part),
    fluxOrigins: fluxes.map(({ at }) => context.origin(at)),
  };
}

function balance(evaluator: Evaluator, at: Relation): Balance {
  const context: Context = evaluator.context;
  const { report, stateName: state, controlName: control } = context;
  const { parts } = evaluator;
  if (!at.right) refuseInequality(context, at);
  const sides = report.attempt(() =>
    evaluator.values([at.left, at.right ?? at.left], at.part ? SITES.condition : SITES.equation),
  );
  const part = at.part ? parts.resolve(at.part, { need: "facets" }) : parts.domain;
  if (!sides) throw ABANDONED;
  const [left, right] = sides.map((side) => {
    const polynomial = asPolynomial(context, asScalar(context, side));
    return { ...polynomial, diffusion: polynomial.diffusion && withSignOutside(context, polynomial.diffusion) };
  });
  const sum = addPolynomials(context, left, right, "sub");

  for (const monomial of ["yy", "yu", "uu"] as const) {
    const term = sum.terms.get(monomial);
    if (term)
      refuseNonlinear(context, term.at, "the equation and its conditions must be linear in the state and the control");
  }
  const [hasState, gain] = [sum.terms.has("y") || sum.terms.has("flux"), sum.terms.get("u")];
  if (!at.part && !sum.diffusion)
    report.refuse("no-diffusion", { state, looksLikeCondition: hasState && !gain, text: context.brief(at) }, at);
  if (at.part && !hasState) report.refuse("condition-without-state", { state, control: gain && control }, at);
  if (gain && at.part && !sum.terms.has("flux")) report.refuse("dirichlet-control", { state, control }, gain.at);
  if (gain && parts.kind(part) !== parts.kind(parts.ofControl())) {
    report.refuse("misplaced-control", { state, control, isOnBoundary: !at.part }, gain.at);
  }
  return { at, sum, part };
}

function lowerEquation({ context }: Evaluator, integrals: Integrals, equation: Balance, diffusion: Diffusion) {
  const { graph, report } = context;
  const { factor, at } = diffusion;
  requireFinite(context, factor, at);
  const [size, dimension] = [sizeOf(diffusion.tensor), context.mesh?.dimension];
  if (size && dimension && size !== dimension) {
    context.mismatch(at, `a ${dimension}×${dimension} matrix, since the domain has ${dimension} dimensions`);
  }
  const tensor = mapTensor(diffusion.tensor, (entry) => graph.scale(entry, Math.abs(factor)));
  const constants = constantEntries(graph, diffusion.tensor);
  constants?.flat().forEach((entry) => requireFinite(context, entry, at));
  if (constants && !isSymmetric(constants))
    report.add("not-symmetric", { detail: "the matrix inside div is not symmetric" }, at);
  else if (constants && !isPositiveDefinite(constants)) {
    const problem = size
      ? "the matrix inside div is not positive definite"
      : `the coefficient inside div is ${shown(constants[0][0])}`;
    report.add("not-elliptic", { detail: `${problem}, so the equation is not elliptic` }, at);
  }

  const sign = -Math.sign(factor);
  addTerms(context, integrals, equation, (ref, side) => graph.scale(ref, side * sign));
  return { entries: [tensor].flat(2), origin: context.origin(at) };
}

/** The state stays on the left, with side 1; the control and the data go to the right, with side −1. */
function addTerms(
  context: Context,
  integrals: Integrals,
  { sum, part }: Balance,
  adjust: (ref: Ref, side: number) => Ref,
): void {
  const [reaction, gain, source] = (["y", "u", "1"] as Monomial[]).map((monomial) => sum.terms.get(monomial));
  context.report.attempt(() => {
    if (reaction) integrals.add("reaction", part, adjust(reaction.ref, 1), reaction.at);
    if (gain) integrals.addForControl("controlGain", part, adjust(gain.ref, -1), gain.at);
    if (source) integrals.add("source", part, adjust(source.ref, -1), source.at);
  });
}

function lowerDirichlet(context: Context, { at, sum, part }: Balance) {
  const { graph } = context;
  const [factor, rest] = [sum.terms.get("y")?.ref ?? graph.one, sum.terms.get("1")?.ref ?? graph.zero];
  requireFinite(context, graph.number(factor), at);
  return { part, ...placed(context, graph.binary("div", graph.unary("neg", rest), factor), at) };
}

function lowerFluxes(
  { context, parts }: Evaluator,
  integrals: Integrals,
  fluxes: Balance[],
  diffusion: Diffusion,
): void {
  const { graph } = context;
  // A factor outside div scales the weak form but not flux(y). Where no A is written, the factor is A.
  const scale = diffusion.explicit ? Math.abs(diffusion.factor) : 1;
  const matters = fluxes.find(({ sum }) => sum.terms.size > 1);
  if (scale !== 1 && matters)
    context.report.add("flux-without-factor", { state: context.stateName, factor: shown(scale) }, matters.at);

  // Where conditions overlap the later one wins, so each is switched off on those that follow it.
  let later = graph.zero;
  const laterSides = new Set<number | undefined>();
  for (const condition of fluxes.toReversed()) {
    const sides = parts.sidesOf(condition.part);
    const isApart = !laterSides.has(undefined) && sides.every((side) => side !== undefined && !laterSides.has(side));
    const overridden = isApart ? graph.zero : later;
    const divisor = condition.sum.terms.get("flux")?.ref ?? graph.one;
    requireFinite(context, graph.number(divisor), condition.at);
    addTerms(context, integrals, condition, (ref, side) =>
      graph.select(overridden, graph.zero, graph.scale(graph.binary("div", ref, divisor), side * scale)),
    );
    const inside = parts.list[condition.part].select === "all" ? graph.one : parts.inside(condition.part);
    later =
      later === graph.zero || inside === graph.one
        ? inside
        : later === graph.one
          ? later
          : graph.binary("or", later, inside);
    for (const side of sides) laterSides.add(side);
  }
}

function checkWellPosed(
  { context, parts }: Evaluator,
  integrals: Integrals,
  equation: Relation,
  { hasControl, hasDirichlet, hasRobin }: Record<"hasControl" | "hasDirichlet" | "hasRobin", boolean>,
): void {
  const { report, stateName: state, controlName: control } = context;
  if (report.errors.length > 0) return;
  if (!hasControl) {
    report.add(
      "unused-control",
      { state, control, isOnBoundary: parts.kind(parts.ofControl()) === "facets" },
      equation,
    );
  }
  const negative = integrals.negative("reaction");
  if (negative) {
    const detail = `the coefficient of ${state} is ${negative.value} once the line is in its standard form, but must not be negative`;
    report.add("negative-reaction", { detail }, negative.at);
  }
  if (!hasDirichlet && integrals.list("reaction").length === 0) {
    const cause = hasRobin
      ? "later flux conditions cover every Robin condition, so"
      : "with no Dirichlet, Robin or reaction term,";
    const detail = `the problem is singular: ${cause} the equation fixes ${state} only up to a constant`;
    report.add("singular-problem", { detail, state }, equation);
  }
}
