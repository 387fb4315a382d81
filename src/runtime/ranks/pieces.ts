// The arrays of the ranks' pieces, put in the places that their ids name.
import type { GeneralPlan } from "../../plan/general-plan.js";
import type { MeshArrays, MeshPiece, MeshSummary, Outcome } from "../../plan/outcome.js";

type Values = Float64Array | Int32Array | Int8Array | Uint8Array;
type Size = Pick<MeshSummary, "dimension" | "nodes" | "cells">;
/** Called for an outcome's arrays in one order, whichever rank it is from. */
type Change = <T extends Values>(values: T, of: "nodes" | "cells") => T;

/** Uniform controls and the multipliers of scalar constraints belong to no piece, and are kept. */
function mapArrays(outcome: Outcome, { controls, constraints }: GeneralPlan, change: Change): Outcome {
  const atNodes = <T extends Values>(values: T) => change(values, "nodes");
  return {
    ...outcome,
    state: atNodes(outcome.state),
    adjoint: atNodes(outcome.adjoint),
    activeSet: atNodes(outcome.activeSet),
    controls: outcome.controls.map((values, k) => (controls[k].uniform ? values : atNodes(values))),
    constraints: outcome.constraints.map((report, k) =>
      constraints[k].pointwise ? { ...report, multipliers: atNodes(report.multipliers) } : report,
    ),
    nodalOutputs: outcome.nodalOutputs.map(atNodes),
    partNodes: outcome.partNodes.map(atNodes),
    partCells: outcome.partCells.map((values) => change(values, "cells")),
    cellGroup: change(outcome.cellGroup, "cells"),
  };
}

/** As if no fields had been asked for. */
export function withoutArrays(outcome: Outcome, plan: GeneralPlan): Outcome {
  return mapArrays(outcome, plan, (values) => zerosLike(values, 0));
}

/** Grows into the whole, one piece at a time. What has the id −1 is left out. */
export class Gathering {
  readonly #arrays: Values[] = [];
  #mesh: MeshArrays | undefined;

  constructor(private readonly size: Size) {}

  /** Gives the outcome with the arrays of the whole. */
  addOutcome(outcome: Outcome, plan: GeneralPlan, { nodeIds, cellIds }: MeshPiece): Outcome {
    let next = 0;
    return mapArrays(outcome, plan, (values, of) => {
      const [ids, count] = [of === "nodes" ? nodeIds : cellIds, this.size[of]];
      const instants = values.length && values.length / ids.length;
      // A piece without cells does not show which arrays of cells there are.
      if (!this.#arrays[next]?.length) this.#arrays[next] = zerosLike(values, instants * count);
      const whole = this.#arrays[next++];
      for (let instant = 0; instant < instants; instant++) {
        const [from, to] = [instant * ids.length, instant * count];
        for (let k = 0; k < ids.length; k++) if (ids[k] >= 0) whole[to + ids[k]] = values[from + k];
      }
      return whole as typeof values;
    });
  }

  /** Gives the whole mesh. */
  addMesh({ points, cells, nodeIds, cellIds }: MeshPiece): MeshArrays {
    const { dimension, nodes, cells: cellCount } = this.size;
    const corners = dimension + 1;
    const whole = (this.#mesh ??= {
      points: new Float64Array(dimension * nodes),
      cells: new Int32Array(corners * cellCount),
    });
    nodeIds.forEach((id, node) => {
      for (let k = 0; id >= 0 && k < dimension; k++) whole.points[dimension * id + k] = points[dimension * node + k];
    });
    cellIds.forEach((id, cell) => {
      for (let k = 0; id >= 0 && k < corners; k++) whole.cells[corners * id + k] = nodeIds[cells[corners * cell + k]];
    });
    return whole;
  }
}

/** The cells that a rank owns and their nodes, as a mesh of their own. `nodeIds` are those of the whole mesh. */
export function ownShare(outcome: Outcome, plan: GeneralPlan, piece: MeshPiece, dimension: Size["dimension"]) {
  const size = { dimension, nodes: 0, cells: 0 };
  const isUsed = new Uint8Array(piece.nodeIds.length);
  piece.cells.forEach((node, k) => piece.cellIds[Math.floor(k / (dimension + 1))] >= 0 && (isUsed[node] = 1));
  const renumbered = {
    ...piece,
    nodeIds: piece.nodeIds.map((_, node) => (isUsed[node] ? size.nodes++ : -1)),
    cellIds: piece.cellIds.map((id) => (id >= 0 ? size.cells++ : -1)),
  };
  const share = new Gathering(size);
  return {
    outcome: share.addOutcome(outcome, plan, renumbered),
    mesh: { ...share.addMesh(renumbered), nodes: size.nodes, cellCount: size.cells },
    nodeIds: piece.nodeIds.filter((_, node) => isUsed[node]),
  };
}

function zerosLike<T extends Values>(values: T, length: number): T {
  return new (values.constructor as new (length: number) => T)(length);
}
