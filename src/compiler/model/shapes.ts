// Numbers, vectors and matrices: telling them apart, and the operations on the latter two.
import type { Range } from "../../syntax/positions.js";
import { Uses, type Ref } from "../expression/node.js";
import type { Context } from "./context.js";
import { field, type Field, type List, type Value } from "./value.js";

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

export function isMatrix(value: Value): boolean {
  return value.kind === "list" && value.items.some(({ kind }) => kind === "list");
}

function asMatrix(context: Context, value: List): Ref[][] {
  const size = value.items.length;
  const misshapen = () => context.mismatch(value.at, "a 2×2 or 3×3 matrix", "write it by rows, as in [[a, b], [b, c]]");
  if (size > 3 || (size === 1 && context.mesh && context.dimension > 1)) misshapen();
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

export function scaleList(context: Context, a: List, op: "mul" | "div", by: Ref, at: Range): List {
  const apply = (refs: Ref[]) => refs.map((ref) => context.graph.binary(op, ref, by));
  if (isMatrix(a)) return { ...matrix(context, asMatrix(context, a).map(apply), at), negated: a.negated };
  return { ...vector(context, apply(asVector(context, a)), at), open: a.open, negated: a.negated };
}

export function multiplyLists(context: Context, a: List, b: List, at: Range): List {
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
      if (entries.length === 1) context.mismatch(a.at, "a number", "a rod has one direction, and so needs no matrix");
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
export function zip(context: Context, a: Value, b: Value, join: (x: Ref, y: Ref) => Ref, at: Range): List {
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
