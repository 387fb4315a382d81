// Finds the facets that only one cell has.
import type { MeshData } from "../../../plan/data.js";
import { withRoom } from "../../growing.js";
import { numberDistinct, scramble } from "../repeats.js";

export interface Boundary {
  /** `dimension` nodes a facet. */
  facets: Int32Array;
  /** The other corner of each facet's cell. */
  opposite: Int32Array;
  /** 1 for each node on the boundary. */
  outer: Uint8Array;
  /** The facets that two cells share, though all their nodes are on the boundary. */
  chords: Int32Array;
}

export function findBoundary(mesh: MeshData): Boundary {
  const { dimension, cells } = mesh;
  const outer = boundaryNodes(mesh);
  let facets = new Int32Array(0);
  let opposite = new Int32Array(0);
  let count = 0;
  for (let at = nextOuterCell(mesh, outer, 0); at < cells.length; at = nextOuterCell(mesh, outer, at + dimension + 1)) {
    const found = outerCorners(cells, at, dimension, outer);
    for (let left = 0; left <= dimension; left++) {
      if (found - outer[cells[at + left]] < dimension) continue;
      facets = withRoom(facets, dimension * (count + 1));
      opposite = withRoom(opposite, count + 1);
      for (let k = 0; k < dimension; k++) facets[dimension * count + k] = cells[at + (k < left ? k : k + 1)];
      opposite[count++] = cells[at + left];
    }
  }

  const numbers = numberDistinct(facets, dimension, count);
  const uses = new Int32Array(count);
  for (let facet = 0; facet < count; facet++) uses[numbers[facet]]++;
  let chords = new Int32Array(0);
  let length = 0;
  let kept = 0;
  for (let facet = 0; facet < count; facet++) {
    if (uses[numbers[facet]] > 1) {
      chords = withRoom(chords, length + dimension);
      for (let k = 0; k < dimension; k++) chords[length++] = facets[dimension * facet + k];
      continue;
    }
    for (let k = 0; k < dimension; k++) facets[dimension * kept + k] = facets[dimension * facet + k];
    opposite[kept++] = opposite[facet];
  }
  return {
    facets: facets.subarray(0, dimension * kept),
    opposite: opposite.subarray(0, kept),
    outer,
    chords: chords.subarray(0, length),
  };
}

/** The first place in `cells`, from `at` on, of a cell that has a facet with all its nodes on the boundary. */
function nextOuterCell({ dimension, cells }: MeshData, outer: Uint8Array, at: number): number {
  while (at < cells.length && outerCorners(cells, at, dimension, outer) < dimension) at += dimension + 1;
  return at;
}

function outerCorners(cells: Int32Array, at: number, dimension: number, outer: Uint8Array): number {
  let found = 0;
  for (let k = 0; k <= dimension; k++) found += outer[cells[at + k]];
  return found;
}

/** 1 for each of the given facets that spans a gap: its nodes are on the boundary, but no cell has it. */
export function findLoose({ facets, chords, outer }: Boundary, given: Int32Array, width: number): Uint8Array {
  const loose = new Uint8Array(given.length / width);
  if (loose.length === 0) return loose;
  const all = new Int32Array(facets.length + chords.length + given.length);
  all.set(facets);
  all.set(chords, facets.length);
  all.set(given, facets.length + chords.length);
  const numbers = numberDistinct(all, width, all.length / width);
  const known = numbers.length - loose.length;
  const lastKnown = numbers.subarray(0, known).reduce((most, number) => Math.max(most, number), -1);
  return loose.map((_, facet) => {
    const isUnknown = numbers[known + facet] > lastKnown;
    return Number(isUnknown && given.subarray(width * facet, width * (facet + 1)).every((node) => outer[node] === 1));
  });
}

/**
 * 1 for each node on the boundary. A node gathers, by exclusive or, a hash of each facet at it from each cell. Those
 * that two cells share cancel, so the inside of a large mesh costs one pass and no table of facets.
 */
function boundaryNodes(mesh: MeshData): Uint8Array {
  const sums = facetSums(mesh);
  const outer = new Uint8Array(sums.length);
  for (let node = 0; node < sums.length; node++) outer[node] = sums[node] === 0 ? 0 : 1;
  return outer;
}

function facetSums({ dimension, points, cells }: MeshData): Int32Array {
  const sums = new Int32Array(points.length / dimension);
  for (let at = 0; at < cells.length; at += dimension + 1) {
    const a = scramble(cells[at] + 1);
    const b = scramble(cells[at + 1] + 1);
    const c = dimension > 1 ? scramble(cells[at + 2] + 1) : 0;
    const d = dimension === 3 ? scramble(cells[at + 3] + 1) : 0;
    const whole = (a + b + c + d) | 0;
    const withoutA = scramble((whole - a) | 0);
    const withoutB = scramble((whole - b) | 0);
    const withoutC = dimension > 1 ? scramble((whole - c) | 0) : 0;
    const withoutD = dimension === 3 ? scramble((whole - d) | 0) : 0;
    const all = withoutA ^ withoutB ^ withoutC ^ withoutD;
    sums[cells[at]] ^= all ^ withoutA;
    sums[cells[at + 1]] ^= all ^ withoutB;
    if (dimension > 1) sums[cells[at + 2]] ^= all ^ withoutC;
    if (dimension === 3) sums[cells[at + 3]] ^= all ^ withoutD;
  }
  return sums;
}
