// Where to cut a solid before the reader chooses.
import { facetArea } from "../geometry/edges.js";
import type { Piece } from "../geometry/piece.js";
import type { Slice } from "./scene.js";

const POSITIONS = 41;

/** Across the axis that gives the largest section, in the middle of where the control's cells, or else all, are widest. */
export function firstSlice(points: Float32Array, whole: Piece, control: Piece): Slice {
  const largest = [0, 1, 2].map((axis) => Math.max(...sections(points, whole.facets, axis).map(({ area }) => area)));
  const axis = largest.findLastIndex((area) => area >= 0.95 * Math.max(...largest));
  const candidates = sections(points, (control.cells.length > 0 ? control : whole).facets, axis);
  const widest = Math.max(...candidates.map(({ area }) => area));
  const wide = candidates.filter(({ area }) => area >= 0.9 * widest);
  return { axis, position: wide.at(wide.length >> 1)?.position ?? 0 };
}

/** By the divergence theorem, a section's area is that which the boundary below it shows from beneath. */
function sections(points: Float32Array, facets: Int32Array, axis: number): { position: number; area: number }[] {
  const heights = new Float32Array(facets.length).map((_, i) => points[3 * facets[i] + axis]);
  const least = heights.reduce((a, b) => Math.min(a, b));
  const step = (heights.reduce((a, b) => Math.max(a, b)) - least) / POSITIONS;
  const result = Array.from({ length: POSITIONS }, (_, i) => ({ position: least + (i + 0.5) * step, area: 0 }));
  for (let first = 0; first < facets.length; first += 3) {
    const area = facetArea(3, points, facets, first);
    const low = Math.min(heights[first], heights[first + 1], heights[first + 2]);
    const high = Math.max(heights[first], heights[first + 1], heights[first + 2]);
    for (const section of result) {
      if (section.position <= low) continue;
      section.area -= area[axis] * Math.min(1, (section.position - low) / (high - low));
    }
  }
  return result;
}
