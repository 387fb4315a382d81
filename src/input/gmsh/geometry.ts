// Checks on the shape of a mesh from a file.

/** The rounding of a coordinate written with 16 digits, relative to its size. */
const ROUNDING = 1e-15;

/** The range of z over the nodes in use if they do not lie in one plane z = constant, else null. */
export function heightRange(points: Float64Array, renumbered: Int32Array): [number, number] | null {
  const low = new Float64Array(3).fill(Infinity);
  const high = new Float64Array(3).fill(-Infinity);
  for (let node = 0; node < renumbered.length; node++) {
    if (renumbered[node] < 0) continue;
    for (let k = 0; k < 3; k++) {
      const value = points[3 * node + k];
      if (value < low[k]) low[k] = value;
      if (value > high[k]) high[k] = value;
    }
  }
  const allowed = 1e-7 * Math.max(high[0] - low[0], high[1] - low[1]) + 8 * ROUNDING * Math.abs(high[2]);
  return high[2] - low[2] <= allowed ? null : [low[2], high[2]];
}

/** The first cell whose area or volume is no more than the rounding of its corners could make it, or −1. */
export function findDegenerate(points: Float64Array, cells: Int32Array, dimension: 2 | 3): number {
  return dimension === 2 ? findFlatTriangle(points, cells) : findFlatTetrahedron(points, cells);
}

const { abs } = Math;

function findFlatTriangle(points: Float64Array, cells: Int32Array): number {
  for (let i = 0; i < cells.length; i += 3) {
    const x = points[2 * cells[i]];
    const y = points[2 * cells[i] + 1];
    const ax = points[2 * cells[i + 1]] - x;
    const ay = points[2 * cells[i + 1] + 1] - y;
    const bx = points[2 * cells[i + 2]] - x;
    const by = points[2 * cells[i + 2] + 1] - y;
    const span = abs(ax) + abs(ay) + abs(bx) + abs(by);
    if (!(abs(ax * by - ay * bx) > ROUNDING * (span + abs(x) + abs(y)) * span)) return i / 3;
  }
  return -1;
}

function findFlatTetrahedron(points: Float64Array, cells: Int32Array): number {
  for (let i = 0; i < cells.length; i += 4) {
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
    const a = abs(ax) + abs(ay) + abs(az);
    const b = abs(bx) + abs(by) + abs(bz);
    const c = abs(cx) + abs(cy) + abs(cz);
    if (!(abs(volume) > ROUNDING * (a + b + c + abs(x) + abs(y) + abs(z)) * (a * b + b * c + c * a))) return i / 4;
  }
  return -1;
}
