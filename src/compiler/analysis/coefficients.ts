// The coefficients that the equation implies.
import type { Range } from "../../syntax/positions.js";
import type { Matrix } from "../expression/matrix.js";
import type { Ref } from "../expression/node.js";
import type { Context } from "../model/context.js";
import { termsWith } from "../model/equation.js";
import type { Model } from "../model/model.js";

/** ∂F/∂∇y */
export function diffusionOf(context: Context, flux: Ref[]): Matrix {
  return flux.map((entry) => flux.map((_, axis) => context.derivatives.by(entry, context.state(axis + 1))));
}

/** The factor of dt(y). */
export function capacityOf({ context, equation }: Model): Ref {
  const { graph, derivatives } = context;
  return [...derivatives.partials(equation.value)].find(([leaf]) => graph.nodes[leaf][0] === "rate")?.[1] ?? graph.zero;
}

export function placeOfRate({ context, equation }: Model): Range {
  return termsWith(context, equation.terms, (leaf) => context.graph.nodes[leaf][0] === "rate") ?? equation.at;
}
