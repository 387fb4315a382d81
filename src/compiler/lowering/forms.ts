// From an integrand to the entries of its form: its value, and its first and second derivatives by slots.
import { Fields, type Form, type FormEntry, type Sites } from "../../plan/general-plan.js";
import type { Range } from "../../syntax/positions.js";
import { Uses, type Ref } from "../expression/node.js";
import type { Context } from "../model/context.js";

type Slot = [field: number, derivative: number];

const NO_SLOT: Slot = [Fields.none, 0];

/** ∫ integrand, or its sum over points. */
export function formOfNumber(context: Context, sites: Sites, integrand: Ref, at: Range): Form {
  const slope = slopesOf(context, integrand).map(([slot, value]): FormEntry => [...slot, ...NO_SLOT, value]);
  return {
    rule: sites.rule,
    where: sites.where,
    origin: context.origin(at),
    value: [[...NO_SLOT, ...NO_SLOT, integrand]],
    slope,
    curvature: curvatureOf(context, integrand),
  };
}

/** One equation for each test function φ: ∫ tested[0] φ + Σ tested[1 + axis] ∂φ. */
export function formOfEquations(context: Context, sites: Sites, tested: Ref[], at: Range): Form {
  const { graph } = context;
  const rows = tested.map((value, derivative): [Slot, Ref] => [[Fields.adjoint, derivative], value]);
  const weighted = rows
    .filter(([, value]) => graph.degree(value) > 1)
    .map(([slot, value]) => graph.binary("mul", graph.node(["field", ...slot], Uses.position), value));
  return {
    rule: sites.rule,
    where: sites.where,
    origin: context.origin(at),
    value: rows
      .filter(([, value]) => value !== graph.zero || sites.rule === "nodes")
      .map(([row, value]) => [...row, ...NO_SLOT, value]),
    slope: rows.flatMap(([row, ref]) =>
      slopesOf(context, ref).map(([column, value]): FormEntry => [...row, ...column, value]),
    ),
    curvature: curvatureOf(context, graph.sum(weighted)),
  };
}

export function slotOf({ graph }: Context, leaf: Ref): Slot | undefined {
  const node = graph.nodes[leaf];
  return node[0] === "field"
    ? [node[1], node[2]]
    : node[0] === "uniform"
      ? [Fields.firstControl + node[1], 0]
      : undefined;
}

function slopesOf(context: Context, root: Ref): [Slot, Ref, Ref][] {
  return [...context.derivatives.partials(root)].flatMap(([leaf, value]): [Slot, Ref, Ref][] => {
    const slot = slotOf(context, leaf);
    return slot ? [[slot, value, leaf]] : [];
  });
}

/** Each pair is differentiated in one order only, so that the matrix is exactly symmetric. */
function curvatureOf(context: Context, root: Ref): FormEntry[] {
  const { graph } = context;
  const rank = ([field, derivative]: Slot, leaf: Ref) =>
    4 * field + derivative + (graph.nodes[leaf][0] === "uniform" ? 2 ** 24 : 0);
  const entries: FormEntry[] = [];
  for (const [row, first, rowLeaf] of graph.degree(root) > 1 ? slopesOf(context, root) : []) {
    for (const [column, value, columnLeaf] of slopesOf(context, first)) {
      if (rank(row, rowLeaf) > rank(column, columnLeaf)) continue;
      entries.push([...row, ...column, value]);
      if (row[0] === column[0] && row[1] !== column[1]) entries.push([...column, ...row, value]);
    }
  }
  return entries;
}
