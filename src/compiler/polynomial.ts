// Algebra on expressions in the state and the control, up to the second degree.
import { cover, type Range } from "../syntax/positions.js";
import type { Context } from "./context.js";
import { coordinateInTerm } from "./coordinate-slip.js";
import { addDiffusion, scaleDiffusion } from "./diffusion.js";
import { Uses, type Ref } from "./graph.js";
import type { Coefficient, Diffusion, Monomial, Polynomial, Scalar } from "./value.js";

const PRODUCTS: Record<string, Monomial | undefined> = { "y*y": "yy", "y*u": "yu", "u*y": "yu", "u*u": "uu" };

export function unknown({ graph }: Context, monomial: "y" | "u" | "flux", at: Range): Polynomial {
  const control = monomial === "u";
  const written = graph.node(control ? ["control"] : ["state"], Uses.solution);
  const terms = new Map([[monomial, { ref: graph.one, at }]]);
  return { kind: "polynomial", at, terms, diffusion: undefined, written, state: !control, control };
}

export function asPolynomial({ graph }: Context, value: Scalar): Polynomial {
  if (value.kind === "polynomial") return value;
  const { ref, at } = value;
  const terms = new Map<Monomial, Coefficient>(ref === graph.zero ? [] : [["1", { ref, at }]]);
  return { kind: "polynomial", at, terms, diffusion: undefined, written: ref, state: false, control: false };
}

export function addPolynomials(context: Context, a: Polynomial, b: Polynomial, op: "add" | "sub"): Polynomial {
  const terms = new Map(a.terms);
  for (const [monomial, term] of b.terms) accumulate(context, terms, monomial, term, op);
  const added = b.diffusion && { ...b.diffusion, factor: op === "add" ? b.diffusion.factor : -b.diffusion.factor };
  const diffusion = a.diffusion && added ? addDiffusion(context, a.diffusion, added) : (a.diffusion ?? added);
  return combined(a, b, cover(a.at, b.at), terms, context.graph.binary(op, a.written, b.written), diffusion);
}

/** Multiplies or divides by a number or a function of position. */
export function scalePolynomial(context: Context, a: Polynomial, op: "mul" | "div", by: Ref, at: Range): Polynomial {
  const { graph } = context;
  const terms = new Map<Monomial, Coefficient>();
  for (const [monomial, { ref }] of a.terms)
    accumulate(context, terms, monomial, { ref: graph.binary(op, ref, by), at });
  const diffusion = a.diffusion && scaleDiffusion(context, a.diffusion, op, by, at);
  return { ...a, at, terms, diffusion, written: graph.binary(op, a.written, by) };
}

export function multiplyPolynomials(context: Context, a: Polynomial, b: Polynomial, at: Range): Polynomial {
  const { graph } = context;
  if (a.diffusion || b.diffusion) refuseNonlinear(context, at);
  const terms = new Map<Monomial, Coefficient>();
  for (const [left, x] of a.terms) {
    for (const [right, y] of b.terms) {
      const monomial = left === "1" ? right : right === "1" ? left : PRODUCTS[`${left}*${right}`];
      if (!monomial) refuseNonlinear(context, at);
      const ref = graph.binary("mul", x.ref, y.ref);
      // The two cross terms of a square are one doubled, which keeps the plan short.
      if (terms.get(monomial)?.ref === ref) terms.set(monomial, { ref: graph.scale(ref, 2), at });
      else accumulate(context, terms, monomial, { ref, at });
    }
  }
  return combined(a, b, at, terms, graph.binary("mul", a.written, b.written));
}

export function selectPolynomial(
  context: Context,
  condition: Ref,
  a: Polynomial,
  b: Polynomial,
  at: Range,
): Polynomial {
  const { graph } = context;
  if (a.diffusion || b.diffusion) context.report.refuse("factor-outside-div", { state: context.stateName }, at);
  const terms = new Map<Monomial, Coefficient>();
  for (const monomial of new Set([...a.terms.keys(), ...b.terms.keys()])) {
    const [then, otherwise] = [a, b].map((side) => side.terms.get(monomial)?.ref ?? graph.zero);
    terms.set(monomial, { ref: graph.select(condition, then, otherwise), at });
  }
  return combined(a, b, at, terms, graph.select(condition, a.written, b.written));
}

/** The c of a polynomial that is c × monomial, with c constant. */
export function constantMultiple({ graph }: Context, a: Polynomial, monomial: Monomial): number | undefined {
  if (a.diffusion || [...a.terms.keys()].some((each) => each !== monomial)) return undefined;
  return graph.number(a.terms.get(monomial)?.ref ?? graph.zero);
}

export function refuseNonlinear(context: Context, at: Range, hint?: string): never {
  context.report.refuse("nonlinear", { text: context.brief(at), hint, mistaken: coordinateInTerm(context, at) }, at);
}

function accumulate(
  { graph }: Context,
  terms: Map<Monomial, Coefficient>,
  monomial: Monomial,
  term: Coefficient,
  op: "add" | "sub" = "add",
): void {
  const old = terms.get(monomial);
  const ref = graph.binary(op, old?.ref ?? graph.zero, term.ref);
  if (ref === graph.zero) terms.delete(monomial);
  else terms.set(monomial, { ref, at: old ? cover(old.at, term.at) : term.at });
}

function combined(
  a: Polynomial,
  b: Polynomial,
  at: Range,
  terms: Polynomial["terms"],
  written: Ref,
  diffusion?: Diffusion,
): Polynomial {
  return {
    kind: "polynomial",
    at,
    terms,
    diffusion,
    written,
    state: a.state || b.state,
    control: a.control || b.control,
  };
}
