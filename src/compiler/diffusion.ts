// Algebra on the second-order term.
import { cover, type Range } from "../syntax/positions.js";
import type { Context } from "./context.js";
import { foldBinary } from "./fold.js";
import type { Ref } from "./graph.js";
import { constantEntries, mapTensor, sizeOf, zipTensors } from "./tensor.js";
import type { Diffusion, Tensor } from "./value.js";

export function scaleDiffusion(
  context: Context,
  a: Diffusion,
  op: "mul" | "div",
  by: Ref,
  at: Range,
): Diffusion | undefined {
  const number = context.graph.number(by);
  // k Δy = div(k ∇y) − ∇k·∇y
  if (number === undefined) context.report.refuse("factor-outside-div", { state: context.stateName }, at);
  const factor = foldBinary(op, a.factor, number);
  return factor === 0 ? undefined : { ...a, factor, at: a.explicit ? a.at : at };
}

/** div(−k ∇y) is another way to write −div(k ∇y). */
export function withSignOutside({ graph }: Context, a: Diffusion): Diffusion {
  if (!a.negated || a.factor < 0) return { ...a, negated: false };
  return { ...a, factor: -a.factor, tensor: mapTensor(a.tensor, (entry) => graph.scale(entry, -1)), negated: false };
}

/** One div of the summed tensors, with its sign chosen so that the sum is positive as far as can be told here. */
export function addDiffusion(context: Context, first: Diffusion, second: Diffusion): Diffusion | undefined {
  const { graph } = context;
  const [a, b] = [withSignOutside(context, first), withSignOutside(context, second)];
  const at = cover(a.at, b.at);
  requireSameSize(context, a.tensor, b.tensor, at);
  const sum = (sign: number) =>
    zipTensors(graph, a.tensor, b.tensor, (x, y) =>
      graph.binary("add", graph.scale(x, sign * a.factor), graph.scale(y, sign * b.factor)),
    );
  const constants = constantEntries(graph, sum(1));
  if (constants?.flat().every((entry) => entry === 0)) return undefined;
  const leading = constants ? constants[0][0] : constantEntries(graph, a.tensor) ? b.factor : a.factor;
  const factor = leading < 0 ? -1 : 1;
  return { factor, tensor: sum(factor), explicit: false, negated: false, at };
}

export function requireSameSize(context: Context, a: Tensor, b: Tensor, at: Range): void {
  const [m, n] = [sizeOf(a), sizeOf(b)];
  if (m !== undefined && n !== undefined && m !== n) context.mismatch(at, "matrices of one size");
}
