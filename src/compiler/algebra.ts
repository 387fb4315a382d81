// The operators, on values of every kind.
import { cover, type Range } from "../syntax/positions.js";
import type { Context } from "./context.js";
import { addCosts, multiplyNorms, refuseCost, scaleCost } from "./cost-algebra.js";
import { requireSameSize } from "./diffusion.js";
import type { Ref } from "./graph.js";
import {
  addPolynomials,
  asPolynomial,
  multiplyPolynomials,
  refuseNonlinear,
  scalePolynomial,
  selectPolynomial,
} from "./polynomial.js";
import { mapTensor, multiplyTensors, zipTensors } from "./tensor.js";
import {
  isScalar,
  type Cost,
  type Field,
  type List,
  type Norm,
  type Scalar,
  type Tensor,
  type Value,
} from "./value.js";

export const field = (ref: Ref, at: Range): Field => ({ kind: "field", ref, at });

export function list(context: Context, items: Value[], at: Range): List {
  return { kind: "list", at, items, uses: items.reduce((uses, item) => uses | usesOf(context, item), 0) };
}

export function usesOf({ graph }: Context, value: Value): number {
  return value.kind === "field" ? graph.uses(value.ref) : value.kind === "list" ? value.uses : 0;
}

export function add(context: Context, a: Value, b: Value, op: "add" | "sub"): Value {
  const { graph } = context;
  const at = cover(a.at, b.at);
  const zip = (x: Tensor, y: Tensor) => {
    requireSameSize(context, x, y, at);
    return zipTensors(graph, x, y, (p, q) => graph.binary(op, p, q));
  };
  if (a.kind === "field" && b.kind === "field") return field(graph.binary(op, a.ref, b.ref), at);
  if (isCost(a) || isCost(b)) return addCosts(context, a, b, op);
  if (a.kind === "gradient" && b.kind === "gradient")
    return { ...a, at, tensor: zip(a.tensor, b.tensor), explicit: true };
  if (a.kind === "list" && b.kind === "list")
    return fromTensor(context, zip(asTensor(context, a), asTensor(context, b)), at);
  const [left, right] = [a, b].map((value) => asPolynomial(context, asScalar(context, value)));
  return addPolynomials(context, left, right, op);
}

export function negate(context: Context, a: Value, at: Range): Value {
  return multiply(context, field(context.graph.constant(-1), at), a, at);
}

export function multiply(context: Context, a: Value, b: Value, at: Range): Value {
  if (b.kind === "field") return scale(context, a, "mul", b, at);
  if (a.kind === "field") return scale(context, b, "mul", a, at);
  if (a.kind === "norm" && b.kind === "norm") return multiplyNorms(context, a, b, at);
  if (isCost(a) || isCost(b)) refuseCost(context, at);
  if (a.kind === "polynomial" && b.kind === "polynomial") return multiplyPolynomials(context, a, b, at);
  if (a.kind === "list" && (b.kind === "list" || b.kind === "gradient")) {
    if (b.kind === "gradient" && a.items[0]?.kind === "field") refuseFirstOrder(context, at);
    const [left, right] = [asTensor(context, a), b.kind === "list" ? asTensor(context, b) : b.tensor];
    requireSameSize(context, left, right, at);
    const tensor = multiplyTensors(context.graph, left, right);
    return b.kind === "list" ? fromTensor(context, tensor, at) : { ...b, at, tensor, explicit: true };
  }
  if (a.kind === "gradient" && b.kind === "list") {
    if (b.items[0]?.kind === "field") refuseFirstOrder(context, at);
    context.mismatch(at, "the matrix before grad");
  }
  for (const value of [a, b]) if (value.kind !== "gradient") asScalar(context, value);
  refuseNonlinear(context, at);
}

export function divide(context: Context, a: Value, b: Value, at: Range): Value {
  return scale(context, a, "div", asField(context, b, at), at);
}

function scale(context: Context, a: Value, op: "mul" | "div", by: Field, at: Range): Value {
  const apply = (ref: Ref) => context.graph.binary(op, ref, by.ref);
  switch (a.kind) {
    case "polynomial":
      return scalePolynomial(context, a, op, by.ref, at);
    case "gradient":
      return { ...a, at, tensor: mapTensor(a.tensor, apply), explicit: true };
    case "list":
      return fromTensor(context, mapTensor(asTensor(context, a), apply), at);
    case "norm":
    case "cost":
      return scaleCost(context, a, op, by, at);
    default:
      return field(apply(asField(context, a, at).ref), at);
  }
}

export function power(context: Context, base: Value, exponent: Value, at: Range): Value {
  const { ref } = asField(context, exponent, at);
  const number = context.graph.number(ref);
  if (base.kind === "field" || (number !== 1 && number !== 2)) {
    return field(context.graph.binary("pow", asField(context, base, at).ref, ref), at);
  }
  return number === 1 ? base : multiply(context, base, base, at);
}

export function select(context: Context, condition: Field, a: Value, b: Value, at: Range): Value {
  const { graph } = context;
  const known = graph.number(condition.ref);
  if (known !== undefined && !Number.isNaN(known)) return known !== 0 ? a : b;
  const zip = (x: Tensor, y: Tensor) => {
    requireSameSize(context, x, y, at);
    return zipTensors(graph, x, y, (p, q) => graph.select(condition.ref, p, q));
  };
  if (isCost(a) || isCost(b)) {
    context.report.refuse("weight-outside-integral", { text: context.brief(condition.at) }, condition.at);
  }
  if (a.kind === "gradient" && b.kind === "gradient")
    return { ...a, at, tensor: zip(a.tensor, b.tensor), explicit: true };
  if (a.kind !== "polynomial" && b.kind !== "polynomial") {
    return fromTensor(context, zip(asTensor(context, a), asTensor(context, b)), at);
  }
  const [left, right] = [a, b].map((value) => asPolynomial(context, asScalar(context, value)));
  return selectPolynomial(context, condition.ref, left, right, at);
}

export function asScalar(context: Context, value: Value): Scalar {
  if (isScalar(value)) return value;
  if (value.kind === "gradient") refuseFirstOrder(context, value.at);
  if (isCost(value)) refuseCost(context, value.at);
  context.mismatch(
    value.at,
    "a number",
    value.kind === "list" ? "square brackets make a list; group with ( )" : undefined,
  );
}

/** The operand of an operation at `at` that is not linear, so that it must not hold the state or the control. */
export function asField(context: Context, value: Value, at: Range): Field {
  if (isCost(value)) refuseCost(context, at);
  const scalar = asScalar(context, value);
  return scalar.kind === "field" ? scalar : refuseNonlinear(context, at);
}

function asTensor(context: Context, value: Value): Tensor {
  if (value.kind !== "list") return asField(context, value, value.at).ref;
  const size = value.items.length;
  const misshapen = () => context.mismatch(value.at, "a 2×2 or 3×3 matrix", "write it by rows, as in [[a, b], [b, c]]");
  if (size !== 2 && size !== 3) misshapen();
  return value.items.map((row) =>
    row.kind === "list" && row.items.length === size
      ? row.items.map((entry) => asField(context, entry, value.at).ref)
      : misshapen(),
  );
}

function fromTensor(context: Context, tensor: Tensor, at: Range): Value {
  if (typeof tensor === "number") return field(tensor, at);
  const row = (entries: Ref[]) =>
    list(
      context,
      entries.map((entry) => field(entry, at)),
      at,
    );
  return list(context, tensor.map(row), at);
}

function isCost(value: Value): value is Cost | Norm {
  return value.kind === "cost" || value.kind === "norm";
}

function refuseFirstOrder(context: Context, at: Range): never {
  context.report.refuse("first-order-term", { state: context.stateName }, at);
}
