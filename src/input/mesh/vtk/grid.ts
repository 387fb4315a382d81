// Turns the arrays of an unstructured grid, from either of VTK's formats, into nodes and elements.
import { failure } from "../../../diagnostics/catalogue.js";
import type { Contents } from "../contents.js";
import * as shapes from "../shapes.js";
import type { Numbers } from "./arrays.js";

/** An array, with its position in the file for messages. */
export interface Placed {
  values: Numbers;
  position: number;
}

export interface Cells {
  connectivity: Placed;
  /** Where the nodes of each cell end in `connectivity`. */
  ends: Placed;
  types: Placed;
}

/** What each of the file's cells has become: an element of some dimension, or nothing if that is −1. */
export interface Placement {
  dimensions: Int8Array;
  elements: Int32Array;
}

export const [POLY_VERTEX, POLY_LINE, STRIP, POLYGON] = [2, 4, 6, 7];
const [EMPTY, PIXEL, VOXEL, POLYHEDRON] = [0, 8, 11, 42];
/** Pixels and voxels list their corners row by row. */
const ROW_ORDER = Uint8Array.of(0, 1, 3, 2, 4, 5, 7, 6);
const PLAIN_ORDER = ROW_ORDER.toSorted();

/** The node count of each type, or 0 where any order is allowed. */
// prettier-ignore
const TABLE = shapes.typeTable([
  [shapes.POINT, { 1: 1, [POLY_VERTEX]: 0 }],
  [shapes.LINE, { 3: 2, [POLY_LINE]: 2, 21: 3, 35: 4, 68: 0, 75: 0 }],
  [shapes.TRIANGLE, { 5: 3, [STRIP]: 3, [POLYGON]: 3, 22: 6, 34: 7, 69: 0, 76: 0 }],
  [shapes.QUADRILATERAL, { [PIXEL]: 4, 9: 4, 23: 8, 28: 9, 30: 6, 70: 0, 77: 0 }],
  [shapes.TETRAHEDRON, { 10: 4, 24: 10, 71: 0, 78: 0 }],
  [shapes.HEXAHEDRON, { [VOXEL]: 8, 12: 8, 25: 20, 29: 27, 33: 24, 72: 0, 79: 0 }],
  [shapes.PRISM, { 13: 6, 26: 15, 31: 12, 32: 18, 73: 0, 80: 0 }],
  [shapes.PYRAMID, { 14: 5, 27: 13, 37: 19, 74: 0, 81: 0 }],
]);
const TYPES = new Map([...TABLE].map(([number, type]) => [Number(number), type]));

/** VTK numbers points from 0, and messages do so too. */
export function addPoints(contents: Contents, { values, position }: Placed): void {
  contents.expectNodes(values.length / 3);
  const first = contents.nodes.addUntagged(values.length / 3);
  contents.points.set(values, 3 * first);
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    throw contents.source.at(position).damaged(`a coordinate of point ${Math.floor(i / 3)} is not a finite number`);
  }
}

/** The cells use the points from `firstPoint` on. */
export function addCells(contents: Contents, cells: Cells, firstPoint = 0): Placement {
  const { source } = contents;
  const [connectivity, ends, types] = [cells.connectivity.values, cells.ends.values, cells.types.values];
  const pointCount = contents.nodes.count - firstPoint;
  const placement = { dimensions: new Int8Array(types.length).fill(-1), elements: new Int32Array(types.length) };
  // Each turn takes a run of cells of one type and size.
  for (let cell = 0, start = 0; cell < types.length;) {
    const nodes = ends[cell] - start;
    const end = endOfRun(types, ends, cell, nodes);
    if (!Number.isInteger(nodes) || nodes < 0 || ends[end - 1] > connectivity.length) {
      throw source.at(cells.ends.position).damaged(`the offsets from cell ${cell} on do not fit the connectivity`);
    }
    if (types[cell] === EMPTY) {
      [cell, start] = [end, ends[end - 1]];
      continue;
    }
    const type = typeOf(contents, cells, cell, nodes);
    const { dimension, corners } = type.shape;
    const order = types[cell] === PIXEL || types[cell] === VOXEL ? ROW_ORDER : PLAIN_ORDER;
    // Most large files have one kind of cell, and their array serves as it is.
    const isReady =
      connectivity instanceof Int32Array &&
      order === PLAIN_ORDER &&
      contents.elements[dimension].count === 0 &&
      connectivity.length === corners * (end - cell);
    if (isReady) contents.elements[dimension].corners = connectivity as Int32Array<ArrayBuffer>;
    const list = contents.expectElements(type, end - cell);
    const target = list.corners.subarray(list.length, list.length + corners * (end - cell));
    if (!isReady) gather(connectivity, start, nodes, order.subarray(0, corners), target);
    for (let i = 0; i < target.length; i++) {
      if (target[i] < 0 || target[i] >= pointCount) {
        const stray = Math.floor(i / corners);
        const point = connectivity[start + nodes * stray + order[i % corners]];
        const detail = `cell ${cell + stray} uses point ${point}, but there are ${pointCount} points`;
        throw source.at(cells.connectivity.position).damaged(detail);
      }
      target[i] += firstPoint;
    }
    placement.dimensions.fill(dimension, cell, end);
    for (let element = list.closeRun(type.shape, end - cell); cell < end; cell++) placement.elements[cell] = element++;
    start = ends[end - 1];
  }
  return placement;
}

function endOfRun(types: Numbers, ends: Numbers, cell: number, nodes: number): number {
  const type = types[cell];
  let end = cell + 1;
  while (end < types.length && types[end] === type && ends[end] - ends[end - 1] === nodes) end++;
  return end;
}

/** Copies the corners of cells that have `nodes` points each. What is no index becomes −1. */
function gather(connectivity: Numbers, start: number, nodes: number, order: Uint8Array, target: Int32Array): void {
  for (let i = 0; i < target.length; start += nodes) {
    for (let k = 0; k < order.length; k++) {
      const point = connectivity[start + order[k]];
      target[i++] = (point | 0) === point ? point : -1;
    }
  }
}

function typeOf({ source }: Contents, { types }: Cells, cell: number, nodes: number): shapes.ElementType {
  const number = types.values[cell];
  if (number === POLYGON && nodes === 4) return { shape: shapes.QUADRILATERAL, nodes };
  const type = TYPES.get(number);
  if (type && (type.nodes === nodes || (type.nodes === 0 && nodes >= type.shape.corners)))
    return { shape: type.shape, nodes };
  source.at(types.position);
  const long = { [POLY_LINE]: "polylines", [STRIP]: "triangle strips", [POLYGON]: "polygons of five corners or more" }[
    number
  ];
  if (type && !(long && nodes > type.nodes)) throw source.damaged(`cell ${cell} of type ${number} has ${nodes} points`);
  const shape = long ?? (number === POLYHEDRON ? "polyhedra" : `cells of type ${number}`);
  throw failure("mesh-cell-type", { name: source.name, where: source.where(), shape, isVtk: true });
}

export function cellCount(placements: Placement[]): number {
  return placements.reduce((sum, { elements }) => sum + elements.length, 0);
}

export function joinPlacements(placements: Placement[]): Placement {
  if (placements.length === 1) return placements[0];
  const count = cellCount(placements);
  const joined = { dimensions: new Int8Array(count), elements: new Int32Array(count) };
  let at = 0;
  for (const { dimensions, elements } of placements) {
    joined.dimensions.set(dimensions, at);
    joined.elements.set(elements, at);
    at += elements.length;
  }
  return joined;
}
