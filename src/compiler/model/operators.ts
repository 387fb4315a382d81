// grad, div, laplace, flux and dt.
import type { Call } from "../../../grammar/tree.js";
import { UNKNOWN, Uses, type Ref } from "../expression/node.js";
import { signOf } from "../expression/sign.js";
import type { Context } from "./context.js";
import type { Expressions } from "./expressions.js";
import { checkUses } from "./misplaced.js";
import { asField, asVector, vector } from "./shapes.js";
import type { Site } from "./site.js";
import { term, type Field, type List, type Value } from "./value.js";

const USES: Record<string, number> = {
  grad: Uses.gradient,
  div: Uses.divergence,
  laplace: Uses.divergence,
  flux: Uses.flux,
  dt: Uses.rate,
};

const SAMPLED = ["table", "table-at"];

export function evaluateOperator(evaluator: Expressions, at: Call, site: Site): Value {
  const context: Context = evaluator.context;
  const { graph, stateName } = context;
  const { name } = at.callee;
  if (name === "dt" && !context.program.time) context.report.refuse("needs-time", { name }, at);
  checkUses(context, USES[name], at, site);
  const value = evaluator.value(at.args[0].value, site);
  if (name === "div") {
    if (value.kind !== "list") context.mismatch(value.at, `a vector, such as k * grad(${stateName})`);
    return divergence(context, value, at);
  }
  const argument = asField(context, value);
  if (name === "grad") return gradient(context, argument, at);
  if (name === "laplace")
    return divergence(context, { ...gradient(context, argument, at), bare: true, negated: false }, at, argument);

  // The chain rule, for what changes through the state alone.
  const partials = context.derivatives.partials(argument.ref);
  const factor = partials.get(context.state());
  const others = name === "flux" ? ~0 : Uses.time | Uses.gradient | Uses.number | Uses.rate;
  const rest = graph.substitute(argument.ref, Uses.state, (_, ref) =>
    ref === context.state() ? graph.zero : undefined,
  );
  if (factor === undefined || partials.size > 1 || (graph.uses(factor) | graph.uses(rest)) & others) {
    context.mismatch(value.at, `the state ${stateName}`, `write ${name}(${stateName}), with any factor outside`);
  }
  const symbol = graph.node([name === "flux" ? "flux" : "rate"], graph.uses(context.state()) | USES[name], 1);
  return term(graph.binary("mul", factor, symbol), at);
}

function gradient(context: Context, { ref, at: argument, negated }: Field, at: Call): List {
  const { graph } = context;
  const isRough = (each: Ref) => SAMPLED.includes(graph.nodes[each][0]);
  if (
    graph.uses(ref) & (Uses.gradient | Uses.divergence | Uses.rate | Uses.delta) ||
    graph.within(ref, Uses.position).some(isRough)
  ) {
    context.mismatch(
      argument,
      "a field that has a gradient",
      "linear elements have no second derivatives, and samples have no gradient",
    );
  }
  const entries = Array.from({ length: context.dimension }, (_, axis) => context.derivatives.along(ref, axis));
  return { ...vector(context, entries, at), open: !context.mesh, bare: entries[0] === context.state(1), negated };
}

/** `potential` is the argument of laplace. */
function divergence(context: Context, value: List, at: Call, potential?: Field): Field {
  const { graph } = context;
  let flux = asVector(context, value);
  if (context.mesh && flux.length !== context.dimension) {
    context.mismatch(
      value.at,
      `a vector of ${context.dimension} entries, since the domain has ${context.dimension} dimensions`,
    );
  }
  const uses = flux.reduce((all, entry) => all | graph.uses(entry), 0);
  if (uses & (Uses.divergence | Uses.rate | Uses.delta))
    context.mismatch(value.at, "a vector without div, dt or delta");
  // A coefficient of 0 leaves nothing of the gradient, but the term is still the diffusion.
  if (!(uses & UNKNOWN) && (potential || flux.some((entry) => entry !== graph.zero))) {
    // That of data is a source, and adds nothing to flux(y).
    const known = flux.flatMap((entry) => graph.within(entry, Uses.position).map((ref) => graph.nodes[ref][0]));
    if (uses & Uses.gradient || known.some((op) => SAMPLED.includes(op)))
      context.mismatch(value.at, "a field that has a divergence", "work out derivatives of data by hand");
    return term(graph.sum(flux.map((entry, axis) => context.derivatives.along(entry, axis))), at);
  }
  // laplace(c * y) is c * laplace(y).
  const factor = (potential && graph.number(context.derivatives.by(flux[0], context.state(1)))) || 1;
  flux = flux.map((entry) => (factor === 1 ? entry : graph.scale(entry, 1, factor)));
  // With no coefficient of data that could be wrong, the form of the diffusion tells which way the vector points.
  const diffusion = context.derivatives.by(flux[0], context.state(1));
  const isPlain = value.literal || graph.uses(diffusion) & UNKNOWN;
  const pointsDown = isPlain && (signOf(graph, diffusion) || (value.literal ? graph.factored(diffusion)[0] : 0)) < 0;
  const index =
    context.divergences.push({
      flux,
      explicit: !value.bare,
      negated: Boolean(value.negated || pointsDown),
      at,
      argument: at.args[0].value,
    }) - 1;
  const symbol = graph.node(
    ["divergence", index],
    uses | Uses.divergence | Uses.position,
    Math.max(1, ...flux.map((entry) => graph.degree(entry))),
  );
  return term(graph.scale(symbol, factor), at);
}
