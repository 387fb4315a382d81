// Cuts the graph down to the values that the plan uses.
import type { AssemblyPlan, Instruction, Placed } from "../plan/assembly-plan.js";
import type { Context } from "./context.js";
import { operandsOf, type Ref } from "./graph.js";

/** A plan whose values still refer to the graph. */
export type Draft = Omit<AssemblyPlan, "values" | "responses">;

export function emit(context: Context, draft: Draft): AssemblyPlan {
  const { nodes } = context.graph;
  const isUsed = new Uint8Array(nodes.length);
  mapValues(draft, (ref) => (isUsed[ref] = 1));
  for (let ref = nodes.length - 1; ref >= 0; ref--) {
    if (isUsed[ref]) for (const operand of operandsOf(nodes[ref])) isUsed[operand] = 1;
  }

  const values: Instruction[] = [];
  const responses: Placed[] = [];
  const renumbered = new Int32Array(nodes.length);
  nodes.forEach((node, ref) => {
    if (!isUsed[ref]) return;
    renumbered[ref] = values.length;
    const operands = operandsOf(node).map((operand) => renumbered[operand]);
    const response = context.responses.get(ref);
    if (response)
      values.push(["response", responses.push({ value: operands[0], origin: context.origin(response) }) - 1]);
    else values.push(operands.length > 0 ? ([node[0], ...operands] as Instruction) : node);
  });
  const { mesh, ...rest } = mapValues(draft, (ref) => renumbered[ref]);
  return { mesh, values, ...rest, responses };
}

function mapValues(draft: Draft, change: (ref: Ref) => Ref): Draft {
  const each = <T extends { value: Ref }>(item: T): T => ({ ...item, value: change(item.value) });
  return {
    ...draft,
    parts: draft.parts.map((part) => (part.select === "where" ? each(part) : part)),
    diffusion: { ...draft.diffusion, entries: draft.diffusion.entries.map(change) },
    integrals: draft.integrals.map(each),
    dirichlet: draft.dirichlet.map(each),
    control: { ...draft.control, lower: each(draft.control.lower), upper: each(draft.control.upper) },
    measures: draft.measures.map(each),
    nodalOutputs: draft.nodalOutputs.map(change),
  };
}
