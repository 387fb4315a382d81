// Meshes a polygon with holes.
import { failure } from "../../diagnostics/catalogue.js";
import type { MeshData, MeshGroup } from "../../plan/data.js";
import { trimmed } from "../growing.js";
import { triangulate } from "./constrained.js";
import { Outline, type Ring } from "./outline.js";
import { LATTICE_SPACING, Refinement } from "./refine.js";
import { nextEdge, type Triangulation } from "../triangulation.js";

export interface Polygon {
  outer: Ring;
  holes: readonly Ring[];
  /** The longest edge allowed. Null gives about as many nodes as a square of 64 × 64 cells. */
  size: number | null;
}

const DEFAULT_CELLS_ACROSS = 50;

/** The boundary is grouped as "outer" and, if there are any, "holes". */
export function meshPolygon({ outer, holes, size }: Polygon, { maxNodes }: { maxNodes: number }): MeshData {
  const outline = new Outline([outer, ...holes]);
  const mesh = triangulate(outline);
  // A hair under the size, so that an edge is within it however its length is rounded.
  const longest = size === null ? Math.sqrt(outline.area) / DEFAULT_CELLS_ACROSS : (size / outline.unit) * (1 - 1e-12);

  const expected = expectedNodes(outline, LATTICE_SPACING * longest);
  if (!(longest > 0 && expected <= maxNodes)) throw failure("polygon-too-many-nodes", { limit: maxNodes, at: null });
  mesh.reserve(Math.ceil(1.05 * expected));
  const refinement = new Refinement(outline, mesh, longest, maxNodes);
  refinement.run();

  const points = trimmed(mesh.points, 2 * mesh.nodeCount);
  const groups = boundaryGroups(mesh, (node) => outline.ringOf[refinement.edgeOf[node]] > 0);
  for (let i = 0; i < points.length; i++) points[i] *= outline.unit;
  return { dimension: 2, points, cells: trimmed(mesh.corners, 3 * mesh.triangleCount), groups };
}

/** Those of the lattice, and half of those on the boundary: a slight underestimate. */
function expectedNodes(outline: Outline, spacing: number): number {
  const perimeter = outline.next.reduce((sum, _, edge) => sum + outline.edgeLength(edge), 0);
  return Math.max(outline.corners, outline.area / ((Math.sqrt(3) / 2) * spacing ** 2) + perimeter / (2 * spacing));
}

function boundaryGroups({ corners, twins, triangleCount }: Triangulation, onHole: (node: number) => boolean) {
  const facets = { outer: [] as number[], holes: [] as number[] };
  for (let h = 0; h < 3 * triangleCount; h++) {
    if (twins[h] < 0) facets[onHole(corners[h]) ? "holes" : "outer"].push(corners[h], corners[nextEdge(h)]);
  }
  return Object.entries(facets)
    .filter(([, nodes]) => nodes.length > 0)
    .map(([name, nodes]): MeshGroup => ({ name, tag: null, of: "facets", members: Int32Array.from(nodes) }));
}
