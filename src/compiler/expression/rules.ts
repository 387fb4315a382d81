// The derivative of each operator.
import type { BinaryOp, UnaryOp } from "../../plan/values.js";
import type { Graph } from "./graph.js";
import { operandsOf, type Ref } from "./node.js";
import { signOf, type Sign } from "./sign.js";

/**
 * How the node changes when its operands change by `tangents`. Where it has branches, it is the change of the branch
 * taken, so that a NaN in the other does no harm. `signs` keeps what has been found of the graph's signs.
 */
export function tangentOf(graph: Graph, ref: Ref, tangents: Ref[], signs: Map<Ref, Sign>): Ref {
  const { zero, one } = graph;
  if (tangents.every((tangent) => tangent === zero)) return zero;
  const node = graph.nodes[ref];
  const [[a, b], [da, db, dc]] = [operandsOf(node), tangents];
  const of = (op: UnaryOp, x: Ref) => graph.unary(op, x);
  const binary = (op: BinaryOp) => (x: Ref, y: Ref) => graph.binary(op, x, y);
  const [add, sub, mul, div, pow, lt] = (["add", "sub", "mul", "div", "pow", "lt"] as const).map(binary);
  const square = (x: Ref) => mul(x, x);
  // A root of abs(e), of max(e, 0) or of a sum of squares has a tip where that is 0, and 0 is a fair slope there.
  const besideTip = (slope: Ref) =>
    slope !== zero && (node[0] === "norm" || signOf(graph, a, undefined, signs) > 0)
      ? graph.select(graph.binary("eq", a, zero), zero, slope)
      : slope;
  switch (node[0]) {
    case "add":
      return add(da, db);
    case "sub":
      return sub(da, db);
    case "neg":
      return of("neg", da);
    case "mul":
      return a === b ? graph.scale(mul(a, da), 2) : add(mul(da, b), mul(a, db));
    case "div":
      return div(sub(da, mul(ref, db)), b);
    case "pow": {
      const slope = add(mul(mul(b, pow(a, sub(b, one))), da), mul(mul(ref, of("log", a)), db));
      return (graph.number(b) ?? 0) >= 1 ? slope : besideTip(slope);
    }
    case "sqrt":
    case "norm":
      return besideTip(div(graph.scale(da, 0.5), ref));
    case "exp":
      return mul(ref, da);
    case "log":
      return div(da, a);
    case "sin":
      return mul(of("cos", a), da);
    case "cos":
      return of("neg", mul(of("sin", a), da));
    case "tan":
      return mul(add(one, square(ref)), da);
    case "asin":
      return div(da, of("sqrt", sub(one, square(a))));
    case "acos":
      return of("neg", div(da, of("sqrt", sub(one, square(a)))));
    case "atan":
      return div(da, add(one, square(a)));
    case "atan2":
      return div(sub(mul(b, da), mul(a, db)), add(square(a), square(b)));
    case "sinh":
      return mul(of("cosh", a), da);
    case "cosh":
      return mul(of("sinh", a), da);
    case "tanh":
      return mul(sub(one, square(ref)), da);
    case "abs":
      return graph.select(lt(a, zero), of("neg", da), da);
    case "min":
      return graph.select(lt(a, b), da, db);
    case "max":
      return graph.select(lt(b, a), da, db);
    case "select":
      return graph.select(a, db, dc);
    case "curve":
      // The third derivative of a cubic arises only in stabilising terms, where it is left out.
      return node[3] < 2 ? mul(graph.node(["curve", a, node[2], node[3] + 1]), da) : zero;
    case "jump":
      return da;
    case "final":
      return graph.node(["final", da]);
    default:
      // Comparisons, logic, sign and floor are constant between their jumps.
      return zero;
  }
}
