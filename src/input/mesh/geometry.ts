// Checks on the shape of a mesh from a file.

/** The rounding of a coordinate written with 16 digits, relative to its size. */
const ROUNDING = 1e-15;

export interface Box {
  low: Float64Array;
  high: Float64Array;
}

/** Of the nodes in use, given three coordinates a node. */
export function boundingBox(points: Float64Array, renumbered: Int32Array): Box {
  const box = { low: new Float64Array(3).fill(Infinity), high: new Float64Array(3).fill(-Infinity) };
  const { low, high } = box;
  for (let node = 0; node < renumbered.length; node++) {
    if (renumbered[node] < 0) continue;
    for (let k = 0; k < 3; k++) {
      const value = points[3 * node + k];
      if (value < low[k]) low[k] = value;
      if (value > high[k]) high[k] = value;
    }
  }
  return box;
}

/** The range of z if the box does not lie in one plane z = constant, else null. */
export function heightRange({ low, high }: Box): [number, number] | null {
  const allowed = 1e-7 * Math.max(high[0] - low[0], high[1] - low[1]) + 8 * ROUNDING * Math.abs(high[2]);
  return high[2] - low[2] <= allowed ? null : [low[2], high[2]];
}

/** The first cell whose area or volume is no more than the rounding of its corners could make it, or −1. */
export function findDegenerate(points: Float64Array, cells: Int32Array, dimension: number, box: Box): number {
  const isSolid = dimension === 2 ? hasArea : hasVolume;
  // Gmsh scatters neighbouring nodes all over the file. A copy in 16 bits stays in the cache, and clears most cells.
  const coarse = new Uint16Array(points.length);
  let largest = 0;
  for (let k = 0; k < dimension; k++) {
    coarsen(points, k, dimension, box, coarse);
    largest = Math.max(largest, -box.low[k], box.high[k]);
  }
  for (let i = 0; i < cells.length; i += dimension + 1) {
    if (!isSolid(coarse, cells, i, 1) && !isSolid(points, cells, i, ROUNDING * largest)) return i / (dimension + 1);
  }
  return -1;
}

function coarsen(points: Float64Array, axis: number, dimension: number, box: Box, coarse: Uint16Array): void {
  const low = box.low[axis];
  const scale = 0xffff / (box.high[axis] - low);
  for (let i = axis; i < points.length; i += dimension) coarse[i] = (points[i] - low) * scale;
}

type Points = Float64Array | Uint16Array;

const { abs } = Math;

/** Whether the triangle at cells[i] has an area even if each difference of coordinates is off by `error`. */
function hasArea(points: Points, cells: Int32Array, i: number, error: number): boolean {
  const x = points[2 * cells[i]];
  const y = points[2 * cells[i] + 1];
  const ax = points[2 * cells[i + 1]] - x;
  const ay = points[2 * cells[i + 1] + 1] - y;
  const bx = points[2 * cells[i + 2]] - x;
  const by = points[2 * cells[i + 2] + 1] - y;
  return abs(ax * by - ay * bx) > error * (abs(ax) + abs(ay) + abs(bx) + abs(by) + 2 * error);
}

function hasVolume(points: Points, cells: Int32Array, i: number, error: number): boolean {
  const x = points[3 * cells[i]];
  const y = points[3 * cells[i] + 1];
  const z = points[3 * cells[i] + 2];
  const ax = points[3 * cells[i + 1]] - x;
  const ay = points[3 * cells[i + 1] + 1] - y;
  const az = points[3 * cells[i + 1] + 2] - z;
  const bx = points[3 * cells[i + 2]] - x;
  const by = points[3 * cells[i + 2] + 1] - y;
  const bz = points[3 * cells[i + 2] + 2] - z;
  const cx = points[3 * cells[i + 3]] - x;
  const cy = points[3 * cells[i + 3] + 1] - y;
  const cz = points[3 * cells[i + 3] + 2] - z;
  const volume = ax * (by * cz - bz * cy) - ay * (bx * cz - bz * cx) + az * (bx * cy - by * cx);
  const a = abs(ax) + abs(ay) + abs(az) + 3 * error;
  const b = abs(bx) + abs(by) + abs(bz) + 3 * error;
  const c = abs(cx) + abs(cy) + abs(cz) + 3 * error;
  return abs(volume) > error * (a * b + b * c + c * a);
}
