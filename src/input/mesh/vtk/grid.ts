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
const ROW_ORDER = [0, 1, 3, 2, 4, 5, 7, 6];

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
    let end = cell + 1;
    while (end < types.length && types[end] === types[cell] && ends[end] - ends[end - 1] === nodes) end++;
    if (!Number.isInteger(nodes) || nodes < 0 || ends[end - 1] > connectivity.length) {
      throw source.at(cells.ends.position).damaged(`the offsets from cell ${cell} on do not fit the connectivity`);
    }
    if (types[cell] === EMPTY) {
      [cell, start] = [end, ends[end - 1]];
      continue;
    }
    const type = typeOf(contents, cells, cell, nodes);
    const { shape } = type;
    const byRows = types[cell] === PIXEL || types[cell] === VOXEL;
    const list = contents.expectElements(type, end - cell);
    for (; cell < end; cell++, start += nodes) {
      for (let k = 0; k < shape.corners; k++) {
        const point = connectivity[start + (byRows ? ROW_ORDER[k] : k)];
        if (point >>> 0 !== point || point >= pointCount) {
          const detail = `cell ${cell} uses point ${point}, but there are ${pointCount} points`;
          throw source.at(cells.connectivity.position).damaged(detail);
        }
        list.corners[list.length + k] = firstPoint + point;
      }
      placement.dimensions[cell] = shape.dimension;
      placement.elements[cell] = list.close(shape);
    }
  }
  return placement;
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
