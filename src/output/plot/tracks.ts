// Parts of a mesh that are lines, as nodes in order along an abscissa.
import type { ResultMesh } from "../../runtime/result.js";
import { chainsOf } from "../geometry/chains.js";
import { partOf, pieceOfCells } from "../geometry/piece.js";
import { onScale, withMinusSigns } from "../numbers.js";
import type { Axis, Guide } from "./plot.js";

export interface Track {
  axis: Axis;
  marks: Guide[];
  /** −1 leaves a gap, and has NaN for its abscissa. */
  nodes: Int32Array;
  x: Float64Array;
}

/** The boundary has a corner where it turns by more than this. */
const SMOOTH_TURN = Math.PI / 6;
/** Beyond this, corners would crowd out the ends of the pieces. */
const MOST_MARKS = 9;

/** A field's values along a track. */
export function along({ nodes }: Track, valueAt: (node: number) => number): Float64Array {
  return new Float64Array(nodes).map((node) => (node < 0 ? NaN : valueAt(node)));
}

/** The part of a rod with these cells or, if they are null, these ends. The axis spans the whole rod. */
export function rodTrack(mesh: ResultMesh, part: { cells: Uint8Array | null; nodes: ArrayLike<number> }): Track {
  const { points } = mesh;
  const whole = pieceOfCells(1, mesh.nodes, mesh.cells);
  const { cells, facets } = partOf(1, whole, part);
  const order = (a: number, b: number) => points[a] - points[b];
  const chains = part.cells ? chainsOf(cells, mesh.nodes, order) : [...facets].sort(order).map((end) => [end]);
  const nodes = withGaps(chains);
  const ends = [...whole.facets].map((end) => points[end]).sort((a, b) => a - b);
  return {
    axis: { label: "x1", scale: "linear", reach: [ends[0], ends[ends.length - 1]] },
    marks: [],
    nodes,
    x: new Float64Array(nodes).map((node) => (node < 0 ? NaN : points[node])),
  };
}

/** A part of a plane domain's boundary, piece after piece with the domain on the left. Ends and corners are marked. */
export function boundaryTrack(mesh: ResultMesh, partNodes: Uint8Array): Track {
  const { points } = mesh;
  const { facets } = partOf(2, pieceOfCells(2, mesh.nodes, mesh.cells), { cells: null, nodes: partNodes });
  const step = (from: number, to: number) => [0, 1].map((axis) => points[2 * to + axis] - points[2 * from + axis]);
  const order = (a: number, b: number) => points[2 * a] - points[2 * b] || points[2 * a + 1] - points[2 * b + 1];
  const nodes = withGaps(chainsOf(facets, mesh.nodes, order));

  const x = new Float64Array(nodes.length).fill(NaN);
  const marked: { i: number; isEnd: boolean }[] = [];
  let length = 0;
  nodes.forEach((node, i) => {
    if (node < 0) return;
    const isFirst = i === 0 || nodes[i - 1] < 0;
    const before = isFirst ? [0, 0] : step(nodes[i - 1], node);
    x[i] = length += Math.hypot(...before);
    // Where one piece ends, the next begins.
    const turns = () => nodes[i + 1] >= 0 && angleBetween(before, step(node, nodes[i + 1])) > SMOOTH_TURN;
    const isEnd = isFirst || i === nodes.length - 1;
    if (isEnd || turns()) marked.push({ i, isEnd });
  });
  const pointText = (node: number) => [0, 1].map((axis) => onScale(points[2 * node + axis], 100 * length)).join(", ");
  const marks = marked
    .filter(({ isEnd }) => isEnd || marked.length <= MOST_MARKS)
    .map(({ i }) => ({ at: x[i], label: withMinusSigns(`(${pointText(nodes[i])})`) }));
  return { axis: { label: "arc length", scale: "linear" }, marks, nodes, x };
}

function withGaps(chains: number[][]): Int32Array {
  return Int32Array.from(chains.flatMap((chain, k) => (k > 0 ? [[-1], chain] : [chain])).flat());
}

function angleBetween([ax, ay]: number[], [bx, by]: number[]): number {
  return Math.abs(Math.atan2(ax * by - ay * bx, ax * bx + ay * by));
}
