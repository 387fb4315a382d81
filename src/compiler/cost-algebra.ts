// Algebra on norms and integrals.
import { cover, type Range } from "../syntax/positions.js";
import type { Context } from "./context.js";
import { foldBinary } from "./fold.js";
import { multiplyPolynomials } from "./polynomial.js";
import type { Cost, CostTerm, Field, Norm, Value } from "./value.js";

export function costOf(term: CostTerm): Cost {
  return { kind: "cost", at: term.at, factor: 1, terms: [term] };
}

/** A value as a summand of the cost, with its factor taken into its terms. */
export function asCost(context: Context, value: Value): Cost {
  const { at } = value;
  if (value.kind === "cost") {
    if (value.factor === 1) return value;
    for (const term of value.terms) {
      term.factor *= value.factor;
      term.outside *= value.factor;
    }
    return { ...value, factor: 1 };
  }
  const factor = value.kind === "field" ? context.graph.number(value.ref) : undefined;
  if (factor !== undefined) return costOf({ kind: "constant", at, factor, outside: 1 });
  // The other terms may have the same slip, so the sum goes on without this one.
  context.report.add(value.kind === "norm" ? "missing-square" : "missing-integral", { text: context.brief(at) }, at);
  return { kind: "cost", at, factor: 1, terms: [] };
}

export function addCosts(context: Context, a: Value, b: Value, op: "add" | "sub"): Cost {
  const [left, right] = [asCost(context, a), asCost(context, b)];
  for (const term of asCost(context, { ...right, factor: op === "add" ? 1 : -1 }).terms) left.terms.push(term);
  return { ...left, at: cover(a.at, b.at) };
}

export function scaleCost(context: Context, a: Cost | Norm, op: "mul" | "div", by: Field, at: Range): Cost | Norm {
  const number = context.graph.number(by.ref);
  if (number === undefined) context.report.refuse("weight-outside-integral", { text: context.brief(by.at) }, by.at);
  const factor = foldBinary(op, a.factor, number);
  if (a.kind === "norm" || a.terms.length !== 1) return { ...a, at, factor };
  const [term] = a.terms;
  return costOf({ ...term, at, factor: foldBinary(op, a.factor * term.factor, number), outside: 1 });
}

export function multiplyNorms(context: Context, a: Norm, b: Norm, at: Range): Cost {
  if (a.of.written !== b.of.written || a.part !== b.part) refuseCost(context, at);
  const integrand = multiplyPolynomials(context, a.of, b.of, at);
  return costOf({ kind: "integral", at, factor: a.factor * b.factor, outside: 1, integrand, part: a.part });
}

export function refuseCost(context: Context, at: Range): never {
  context.report.refuse("unsupported-cost", { text: context.brief(at) }, at);
}
