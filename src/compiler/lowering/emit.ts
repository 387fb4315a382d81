// Cuts the graph down to the values that the plan uses.
import type { AssemblyPlan } from "../../plan/assembly-plan.js";
import { Fields, type EquationPlan, type Form, type GeneralPlan, type Outer } from "../../plan/general-plan.js";
import type { Instruction } from "../../plan/values.js";
import { operandsOf, withOperands, type Node, type Ref } from "../expression/node.js";
import type { Context } from "../model/context.js";

/** A plan whose values still refer to the graph, and whose responses are all that the source names. */
export type Draft = Omit<AssemblyPlan, "values">;

export function emit({ graph, responses: written }: Context, draft: Draft): AssemblyPlan {
  const { nodes } = graph;
  const argumentsOf = [...written.keys()];
  const [isUsed, isAnswered] = [new Uint8Array(nodes.length), new Set<number>()];
  const pending: Ref[] = [];
  const use = (ref: Ref) => {
    if (!isUsed[ref]) pending.push(ref);
    isUsed[ref] = 1;
    return ref;
  };
  mapValues({ ...draft, responses: [], general: { ...draft.general, responses: [] } }, use);
  for (let ref = pending.pop(); ref !== undefined; ref = pending.pop()) {
    const node = nodes[ref];
    if (node[0] !== "response") operandsOf(node).forEach(use);
    else if (!isAnswered.has(argumentsOf.indexOf(node[1]))) {
      const index = argumentsOf.indexOf(node[1]);
      isAnswered.add(index);
      use(draft.responses[index].value);
      mapEquation(draft.general.responses[index], use);
    }
  }

  const kept = [...isAnswered].sort((a, b) => a - b);
  const values: Instruction[] = [];
  const renumbered = new Int32Array(nodes.length);
  nodes.forEach((node, ref) => {
    if (!isUsed[ref]) return;
    if (node[0] === "jump") renumbered[ref] = renumbered[node[1]];
    else if (node[0] !== "response")
      renumbered[ref] =
        values.push(
          instruction(
            withOperands(
              node,
              operandsOf(node).map((operand) => renumbered[operand]),
            ),
          ),
        ) - 1;
    else
      renumbered[ref] =
        values.push([
          "response",
          kept.indexOf(argumentsOf.indexOf(node[1])),
          ...(node[2] ? [node[2]] : []),
        ] as Instruction) - 1;
  });
  const general = { ...draft.general, responses: kept.map((index) => draft.general.responses[index]) };
  const { mesh, ...rest } = mapValues(
    { ...draft, general, responses: kept.map((index) => draft.responses[index]) },
    (ref) => renumbered[ref],
  );
  return { mesh, values, ...rest };
}

function instruction(node: Node): Instruction {
  if (node[0] === "uniform") return instruction(["field", Fields.firstControl + node[1], 0]);
  if (node[0] === "norm") return ["sqrt", node[1]];
  if (node[0] === "field" && node[2] === 0 && node[1] === Fields.state) return ["state"];
  if (node[0] === "field" && node[2] === 0 && node[1] === Fields.firstControl) return ["control"];
  return node as Instruction;
}

type Change = (ref: Ref) => Ref;

const placed =
  (change: Change) =>
  <T extends { value: Ref }>(item: T): T => ({ ...item, value: change(item.value) });

function mapForm<T extends Form>(form: T, change: Change): T {
  const each = (entries: Form["value"]): Form["value"] =>
    entries.map(([a, b, c, d, value]) => [a, b, c, d, change(value)]);
  return { ...form, value: each(form.value), slope: each(form.slope), curvature: each(form.curvature) };
}

function mapOuter(outer: Outer, change: Change): Outer {
  const each = (entries: Outer["slope"]): Outer["slope"] =>
    entries.map(([row, column, value]) => [row, column, change(value)]);
  return { ...placed(change)(outer), slope: each(outer.slope), curvature: each(outer.curvature) };
}

function mapEquation(plan: EquationPlan, change: Change): EquationPlan {
  return {
    ...plan,
    weak: plan.weak.map((form) => mapForm(form, change)),
    dirichlet: plan.dirichlet.map((form) => mapForm(form, change)),
    initial: plan.initial && mapForm(plan.initial, change),
    leastDiffusion: change(plan.leastDiffusion),
    meanDiffusion: change(plan.meanDiffusion),
    peclet: change(plan.peclet),
    capacity: plan.capacity && placed(change)(plan.capacity),
  };
}

function mapGeneral(plan: GeneralPlan, change: Change): GeneralPlan {
  const each = placed(change);
  return {
    ...plan,
    controls: plan.controls.map((control) => ({
      ...control,
      lower: each(control.lower),
      upper: each(control.upper),
      start: control.start && each(control.start),
    })),
    equation: mapEquation(plan.equation, change),
    responses: plan.responses.map((response) => mapEquation(response, change)),
    start: plan.start && each(plan.start),
    numbers: plan.numbers.map((number) => mapForm(number, change)),
    cost: mapOuter(plan.cost, change),
    constraints: plan.constraints.map((constraint) => ({
      ...constraint,
      pointwise: constraint.pointwise && mapForm(constraint.pointwise, change),
      rows: constraint.rows.map((row) => mapOuter(row, change)),
      bound: constraint.bound < 0 ? -1 : change(constraint.bound),
    })),
    outputs: plan.outputs.map(change),
  };
}

function mapValues(draft: Draft, change: Change): Draft {
  const each = placed(change);
  return {
    ...draft,
    parts: draft.parts.map((part) => (part.select === "where" ? each(part) : part)),
    diffusion: { ...draft.diffusion, entries: draft.diffusion.entries.map(change) },
    integrals: draft.integrals.map(each),
    dirichlet: draft.dirichlet.map(each),
    control: draft.control && { ...draft.control, lower: each(draft.control.lower), upper: each(draft.control.upper) },
    responses: draft.responses.map(each),
    measures: draft.measures.map(each),
    nodalOutputs: draft.nodalOutputs.map(change),
    general: mapGeneral(draft.general, change),
  };
}
