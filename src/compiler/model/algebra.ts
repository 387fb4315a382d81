// The operators, on numbers, vectors and matrices.
import { cover, type Range } from "../../syntax/positions.js";
import { foldBinary } from "../expression/fold.js";
import { UNKNOWN, Uses, type Ref } from "../expression/node.js";
import type { Context } from "./context.js";
import { asField, isMatrix, multiplyLists, scaleList, zip } from "./shapes.js";
import { field, term, termsOf, type Field, type List, type Term, type Value } from "./value.js";

/** The result of an operation that is neither a sum nor a constant multiple. */
export function resultOf(ref: Ref, operands: Value[], at: Range): Field {
  return operands.some((operand) => operand.kind === "field" && operand.terms) ? term(ref, at) : field(ref, at);
}

/** Marks the result of a comparison or the like, if it is one of unknowns. */
export function stepwise({ graph }: Context, ref: Ref): Ref {
  return graph.uses(ref) & UNKNOWN ? graph.node(["jump", ref]) : ref;
}

export function sum(context: Context, operands: Value[], operators: ("+" | "-")[]): Value {
  const { graph } = context;
  const opAt = (i: number) => (operators[i - 1] === "+" ? "add" : "sub");
  if (operands[0].kind === "list" && operands.every(({ kind }) => kind === "list")) {
    return operands.reduce((a, b, i) => {
      const [first, second] = [a as List, b as List];
      const negated = first.uses & Uses.gradient ? first.negated : Boolean(second.negated) !== (opAt(i) === "sub");
      return { ...zip(context, a, b, (x, y) => graph.binary(opAt(i), x, y), cover(a.at, b.at)), negated };
    });
  }
  const fields = operands.map((operand) => asField(context, operand));
  let total = fields[0];
  let terms: Term[] | undefined = total.terms && [...total.terms];
  fields.slice(1).forEach((next, k) => {
    const sign = operators[k] === "+" ? 1 : -1;
    if (next.terms) terms ??= termsOf(total);
    for (const each of terms ? termsOf(next) : [])
      terms?.push({ ...each, factor: sign * each.factor, outside: sign * each.outside });
    total = field(graph.binary(opAt(k + 1), total.ref, next.ref), cover(total.at, next.at));
  });
  return { ...total, terms };
}

export function negate(context: Context, a: Value, at: Range): Value {
  return multiply(context, { ...field(context.graph.constant(-1), at), negated: true }, a, at);
}

export function multiply(context: Context, a: Value, b: Value, at: Range): Value {
  const { graph } = context;
  if (a.kind === "list" && b.kind === "list") return multiplyLists(context, a, b, at);
  if (a.kind === "list") return scaleList(context, a, "mul", asField(context, b).ref, at);
  const x = asField(context, a);
  if (b.kind === "list")
    return { ...scaleList(context, b, "mul", x.ref, at), negated: Boolean(x.negated) !== Boolean(b.negated) };
  const y = asField(context, b);
  const ref = graph.binary("mul", x.ref, y.ref);
  return {
    ...(squaredNorm(context, x, y, at) ??
      scaled(context, ref, x, "mul", y, at) ??
      scaled(context, ref, y, "mul", x, at) ??
      product(context, ref, x, y, at)),
    negated: x.negated,
  };
}

export function divide(context: Context, a: Value, b: Value, at: Range): Value {
  const by = asField(context, b);
  if (a.kind === "list") return scaleList(context, a, "div", by.ref, at);
  const x = asField(context, a);
  const ref = context.graph.binary("div", x.ref, by.ref);
  return { ...(scaled(context, ref, x, "div", by, at) ?? product(context, ref, x, by, at)), negated: x.negated };
}

export function power(context: Context, base: Value, exponent: Value, at: Range): Value {
  const { ref } = asField(context, exponent);
  const number = context.graph.number(ref);
  if (number === 1) return base;
  if (number === 2 && (base.kind === "field" || isMatrix(base)))
    return { ...(multiply(context, base, base, at) as Field | List), negated: false };
  const isHigher = number !== undefined && number > 2 && number % 2 === 0 && base.kind === "field";
  const square = isHigher ? squaredNorm(context, base, base, at) : undefined;
  if (square) return term(context.graph.binary("pow", square.ref, context.graph.scale(ref, 0.5)), at);
  return resultOf(context.graph.binary("pow", asField(context, base).ref, ref), [base, exponent], at);
}

export function select(context: Context, condition: Field, a: Value, b: Value, at: Range): Value {
  const { graph } = context;
  const known = graph.number(condition.ref);
  if (known !== undefined && !Number.isNaN(known)) return known !== 0 ? a : b;
  const choose = (x: Ref, y: Ref) => graph.select(stepwise(context, condition.ref), x, y);
  if (a.kind === "list" || b.kind === "list")
    return { ...zip(context, a, b, choose, at), negated: a.kind === "list" && a.negated };
  const result = resultOf(choose(asField(context, a).ref, asField(context, b).ref), [condition, a, b], at);
  if (result.terms && graph.uses(condition.ref) & Uses.position) result.terms[0].weight = condition.at;
  return result;
}

/** A constant multiple keeps its terms. */
function scaled({ graph }: Context, ref: Ref, a: Field, op: "mul" | "div", by: Field, at: Range): Field | undefined {
  const number = graph.number(by.ref);
  if (number === undefined || by.terms || !a.terms) return undefined;
  const times = (value: number) => foldBinary(op, value, number);
  const terms = a.terms.map((each) =>
    a.terms?.length === 1
      ? { ...each, factor: times(each.factor), at, outside: 1 }
      : { ...each, factor: times(each.factor), outside: times(each.outside), product: at },
  );
  return { ...field(ref, at), terms };
}

function product({ graph }: Context, ref: Ref, a: Field, b: Field, at: Range): Field {
  const result = resultOf(ref, [a, b], at);
  const weight = [a, b].find((each) => !each.terms && graph.uses(each.ref) & Uses.position);
  if (result.terms && weight) result.terms[0].weight = weight.at;
  return result;
}

/** A norm times itself is the integral that it is the root of. */
function squaredNorm({ graph }: Context, a: Field, b: Field, at: Range): Field | undefined {
  if (a.terms?.length !== 1 || b.terms?.length !== 1) return undefined;
  const [[x], [y]] = [a.terms, b.terms];
  if (x.core !== y.core || !(graph.uses(x.core) & Uses.norm)) return undefined;
  const core = graph.reduce<Ref>(
    x.core,
    (ref) => {
      const node = graph.nodes[ref];
      if (node[0] === "norm") return node[1];
      return graph.uses(ref) & Uses.norm && /^(mul|div|neg|final)$/.test(node[0])
        ? undefined
        : graph.binary("mul", ref, ref);
    },
    (ref, squares) => (graph.nodes[ref][0] === "neg" ? squares[0] : graph.rebuilt(ref, squares)),
  );
  const factor = x.factor * y.factor;
  return { ...field(graph.scale(core, factor), at), terms: [{ core, factor, at, outside: 1 }] };
}
