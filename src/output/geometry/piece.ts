// Parts of a mesh as lists of simplices.
import type { Dimension } from "../../plan/data.js";

/** A set of cells and the facets that bound it, or a part of the boundary, which has facets only. */
export interface Piece {
  cells: Int32Array;
  /** Ordered so that they face outwards. */
  facets: Int32Array;
}

/** The corners of each facet of a positively oriented cell. */
// prettier-ignore
const FACETS = { 1: [0, 1], 2: [0, 1, 1, 2, 2, 0], 3: [1, 2, 3, 0, 3, 2, 0, 1, 3, 0, 2, 1] };

export function pieceOfCells(dimension: Dimension, nodes: number, cells: Int32Array): Piece {
  return { cells, facets: boundaryFacets(dimension, nodes, cells) };
}

/** The part with these cells or, if they are null, with the boundary facets whose nodes are all in the part. */
export function partOf(
  dimension: Dimension,
  whole: Piece,
  part: { cells: Uint8Array | null; nodes: ArrayLike<number> },
): Piece {
  const { cells, nodes } = part;
  if (cells === null) {
    const inPart = (facet: number) => whole.facets.subarray(dimension * facet, dimension * (facet + 1)).every(isNode);
    const isNode = (node: number) => nodes[node] !== 0;
    return { cells: new Int32Array(), facets: select(whole.facets, dimension, inPart) };
  }
  if (!cells.includes(0)) return whole;
  const chosen = select(whole.cells, dimension + 1, (cell) => cells[cell] !== 0);
  return pieceOfCells(dimension, nodes.length, chosen);
}

function select(simplices: Int32Array, corners: number, keep: (index: number) => boolean): Int32Array {
  const kept = new Int32Array(simplices.length);
  let length = 0;
  for (let index = 0; index < simplices.length / corners; index++) {
    if (!keep(index)) continue;
    for (let k = 0; k < corners; k++) kept[length++] = simplices[corners * index + k];
  }
  return kept.slice(0, length);
}

/** The facets that belong to one cell only. */
function boundaryFacets(dimension: Dimension, nodes: number, cells: Int32Array): Int32Array {
  // A facet between two cells is met twice, so the XOR of the hashes of the facets around an inner node is 0.
  // That leaves few facets to look up: a table of them all would take gigabytes on a large mesh.
  const corners = FACETS[dimension];
  const parity = new Int32Array(nodes);
  const hashes = new Int32Array(dimension + 1);
  for (let cell = 0; cell < cells.length; cell += dimension + 1) {
    let sum = 0;
    let all = 0;
    for (let k = 0; k <= dimension; k++) sum = (sum + (hashes[k] = scramble(cells[cell + k]))) | 0;
    // From here on, hashes[k] is that of the facet opposite corner k.
    for (let k = 0; k <= dimension; k++) all ^= hashes[k] = scramble((sum - hashes[k]) | 0);
    for (let k = 0; k <= dimension; k++) parity[cells[cell + k]] ^= all ^ hashes[k];
  }

  const unpaired = new Map<string, number[]>();
  for (let cell = 0; cell < cells.length; cell += dimension + 1) {
    for (let first = 0; first < corners.length; first += dimension) {
      let outer = true;
      for (let k = 0; k < dimension && outer; k++) outer = parity[cells[cell + corners[first + k]]] !== 0;
      if (!outer) continue;
      const facet = corners.slice(first, first + dimension).map((corner) => cells[cell + corner]);
      const key = facet.toSorted((a, b) => a - b).join();
      if (!unpaired.delete(key)) unpaired.set(key, facet);
    }
  }
  return new Int32Array([...unpaired.values()].flat());
}

function scramble(value: number): number {
  let bits = Math.imul(value + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  return bits ^ (bits >>> 13);
}
