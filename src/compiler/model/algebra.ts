// The operators, on numbers, vectors and matrices.
import { cover, type Range } from "../../syntax/positions.js";
import { foldBinary } from "../expression/fold.js";
import { UNKNOWN, Uses, type Ref } from "../expression/node.js";
import type { Context } from "./context.js";
import { field, term, termsOf, type Field, type List, type Term, type Value } from "./value.js";

export function list(context: Context, items: Value[], at: Range): List {
  return { kind: "list", at, items, uses: items.reduce((uses, item) => uses | usesOf(context, item), 0) };
}

export function usesOf({ graph }: Context, value: Value): number {
  return value.kind === "field" ? graph.uses(value.ref) : value.kind === "list" ? value.uses : 0;
}

export function asField(context: Context, value: Value): Field {
  if (value.kind === "field") return value;
  const hint =
    value.kind === "text"
      ? undefined
      : value.uses & Uses.gradient
        ? "this is a vector; dot(a, b) and grad(y)[1] give numbers"
        : "square brackets make a list; group with ( )";
  context.mismatch(value.at, "a number", hint);
}

export function asVector(context: Context, value: Value): Ref[] {
  if (value.kind !== "list" || value.items.length === 0 || value.items.length > 3 || isMatrix(value)) {
    context.mismatch(value.at, "a vector", "write it as a list, as in [1, 0]");
  }
  return value.items.map((item) => asField(context, item).ref);
}

/** Two vectors, of one length. */
export function asVectors(context: Context, a: Value, b: Value, at: Range): [Ref[], Ref[]] {
  const [x, y] = [asVector(context, a), asVector(context, b)];
  const longer = x.length > y.length ? a : b;
  if (x.length !== y.length && !(longer.kind === "list" && longer.open)) {
    context.mismatch(at, "vectors of one length", `these have ${x.length} and ${y.length} entries`);
  }
  return [x.slice(0, y.length), y.slice(0, x.length)];
}

export function vector(context: Context, refs: Ref[], at: Range): List {
  return list(
    context,
    refs.map((ref) => field(ref, at)),
    at,
  );
}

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
      : { ...each, factor: times(each.factor), outside: times(each.outside) },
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
  const node = graph.nodes[x.core];
  if (node[0] !== "norm" || x.core !== y.core) return undefined;
  const factor = x.factor * y.factor;
  return { ...field(graph.scale(node[1], factor), at), terms: [{ core: node[1], factor, at, outside: 1 }] };
}

function isMatrix(value: Value): boolean {
  return value.kind === "list" && value.items.some(({ kind }) => kind === "list");
}

function asMatrix(context: Context, value: List): Ref[][] {
  const size = value.items.length;
  const misshapen = () => context.mismatch(value.at, "a 2×2 or 3×3 matrix", "write it by rows, as in [[a, b], [b, c]]");
  if (size !== 2 && size !== 3) misshapen();
  return value.items.map((row) =>
    row.kind === "list" && row.items.length === size
      ? row.items.map((entry) => asField(context, entry).ref)
      : misshapen(),
  );
}

function matrix(context: Context, rows: Ref[][], at: Range): List {
  return list(
    context,
    rows.map((row) => vector(context, row, at)),
    at,
  );
}

function scaleList(context: Context, a: List, op: "mul" | "div", by: Ref, at: Range): List {
  const apply = (refs: Ref[]) => refs.map((ref) => context.graph.binary(op, ref, by));
  if (isMatrix(a)) return { ...matrix(context, asMatrix(context, a).map(apply), at), negated: a.negated };
  return { ...vector(context, apply(asVector(context, a)), at), open: a.open, negated: a.negated };
}

function multiplyLists(context: Context, a: List, b: List, at: Range): List {
  const { graph } = context;
  if (!isMatrix(a))
    context.mismatch(
      at,
      isMatrix(b) ? "the matrix before the vector" : "a number or a matrix before the vector",
      isMatrix(b) ? undefined : "the product of two vectors is dot(a, b)",
    );
  const rows = asMatrix(context, a);
  const negated = Boolean(a.negated) !== Boolean(b.negated);
  if (!isMatrix(b)) {
    const entries = asVector(context, b);
    if (entries.length !== rows.length && !b.open) {
      const cause =
        b.uses & Uses.gradient
          ? `the domain has ${entries.length} dimensions`
          : `the vector has ${entries.length} entries`;
      context.mismatch(at, `a ${entries.length}×${entries.length} matrix, since ${cause}`);
    }
    return {
      ...vector(
        context,
        rows.map((row) => graph.dot(row, entries)),
        at,
      ),
      negated,
    };
  }
  const right = asMatrix(context, b);
  if (right.length !== rows.length) context.mismatch(at, "matrices of one size");
  return {
    ...matrix(
      context,
      rows.map((row) =>
        row.map((_, j) =>
          graph.dot(
            row,
            right.map((each) => each[j]),
          ),
        ),
      ),
      at,
    ),
    negated,
  };
}

/** Entry by entry. Beside a matrix, a number stands for that multiple of the identity. */
function zip(context: Context, a: Value, b: Value, join: (x: Ref, y: Ref) => Ref, at: Range): List {
  const sized = [a, b].find(isMatrix) as List | undefined;
  if (!sized) {
    const [x, y] = asVectors(context, a, b, at);
    const open = [a, b].every((each) => each.kind === "list" && each.open);
    return {
      ...vector(
        context,
        x.map((entry, i) => join(entry, y[i])),
        at,
      ),
      open,
    };
  }
  const [x, y] = [a, b].map((each) => {
    if (each.kind === "list") return asMatrix(context, each);
    const { ref } = asField(context, each);
    return sized.items.map((_, i) => sized.items.map((_, j) => (i === j ? ref : context.graph.zero)));
  });
  if (x.length !== y.length) context.mismatch(at, "matrices of one size");
  return matrix(
    context,
    x.map((row, i) => row.map((entry, j) => join(entry, y[i][j]))),
    at,
  );
}
