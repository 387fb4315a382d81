// The L2 distance between fields on two meshes.
import { partOf, pieceOfCells } from "../output/geometry/piece.js";
import type { Dimension } from "../plan/data.js";
import { PointLocator } from "../runtime/locator.js";
import type { ResultMesh } from "../runtime/result.js";

export interface FieldPart {
  dimension: Dimension;
  points: Float64Array;
  /** The part's cells or facets, `corners` node indices each. */
  indices: Int32Array;
  corners: number;
  /** 1 at the part's nodes. */
  nodes: Uint8Array;
  /** Where to interpolate: the part's own cells or, for a part of the boundary, all cells. */
  cells: Int32Array;
}

/** From the nodes and the cells of a control's part, with no cells on the boundary. Without those, the whole mesh. */
export function fieldPart(mesh: ResultMesh, own?: { nodes: Uint8Array; cells: Uint8Array | null }): FieldPart {
  const { dimension, points, cells } = mesh;
  const { nodes = new Uint8Array(mesh.nodes).fill(1), cells: ownCells = null } = own ?? {};
  const everywhere = { dimension, points, nodes, cells, indices: cells, corners: dimension + 1 };
  if (!own || (ownCells && !ownCells.includes(0))) return everywhere;
  const part = partOf(dimension, pieceOfCells(dimension, mesh.nodes, cells), { cells: ownCells, nodes });
  if (ownCells) return { ...everywhere, cells: part.cells, indices: part.cells };
  return { ...everywhere, indices: part.facets, corners: dimension };
}

/**
 * ‖I u − reference‖ over the fine part, for each coarse field u and its reference. I interpolates at the fine nodes. Those may lie
 * beyond the coarse part, as on a disk or where a condition chooses the part, and then take the nearest value.
 */
export function distances(
  coarse: FieldPart,
  fields: Float64Array[],
  fine: FieldPart,
  referenceFor: (index: number) => Float64Array,
): number[] {
  const { dimension } = fine;
  const nodes = Int32Array.from(fine.nodes.keys()).filter((node) => fine.nodes[node] !== 0);
  const points = new Float64Array(dimension * nodes.length).map(
    (_, i) => fine.points[dimension * nodes[Math.floor(i / dimension)] + (i % dimension)],
  );
  const locator = new PointLocator(coarse);
  const interpolate = (values: ArrayLike<number>) => locator.interpolate(values, points, { outside: "nearest" });
  // Past the end of a boundary part, dividing by the weight of the part's nodes keeps the zeros beyond it out.
  const weights = coarse.corners === dimension ? interpolate(coarse.nodes) : null;
  return fields.map((field, index) => {
    const reference = referenceFor(index);
    const difference = new Float64Array(reference.length);
    interpolate(field).forEach((value, i) => {
      difference[nodes[i]] = (weights && weights[i] > 1e-6 ? value / weights[i] : value) - reference[nodes[i]];
    });
    return norm(fine, difference);
  });
}

/** Exact for a piecewise linear v: on a simplex T with n corners, ∫ v² = |T| (Σ vᵢ² + (Σ vᵢ)²) / (n (n + 1)). */
function norm(part: FieldPart, values: Float64Array): number {
  const { indices, corners } = part;
  const edges = new Float64Array(9);
  let integral = 0;
  for (let first = 0; first < indices.length; first += corners) {
    let sum = 0;
    let squares = 0;
    for (let c = 0; c < corners; c++) {
      sum += values[indices[first + c]];
      squares += values[indices[first + c]] ** 2;
    }
    integral += measure(part, first, edges) * (squares + sum * sum);
  }
  return Math.sqrt(integral / (corners * (corners + 1)));
}

/** The length, area or volume of the simplex whose nodes begin at `first`; 1 for a point. `e` is room for its edges. */
function measure({ dimension, points, indices, corners }: FieldPart, first: number, e: Float64Array): number {
  if (corners === 1) return 1;
  for (let c = 1; c < corners; c++) {
    for (let axis = 0; axis < dimension; axis++) {
      e[3 * (c - 1) + axis] = points[dimension * indices[first + c] + axis] - points[dimension * indices[first] + axis];
    }
  }
  if (corners === 2) return Math.hypot(e[0], e[1]);
  const x = e[1] * e[5] - e[2] * e[4];
  const y = e[2] * e[3] - e[0] * e[5];
  const z = e[0] * e[4] - e[1] * e[3];
  return corners === 3 ? Math.sqrt(x * x + y * y + z * z) / 2 : Math.abs(x * e[6] + y * e[7] + z * e[8]) / 6;
}
