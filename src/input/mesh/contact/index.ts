// Notices for pieces of a mesh that overlap, or that touch without sharing their nodes.
import { diagnostic } from "../../../diagnostics/catalogue.js";
import type { Diagnostic } from "../../../diagnostics/diagnostic.js";
import type { MeshData } from "../../../plan/data.js";
import { describePoint } from "../../describe.js";
import { repeatedPoints } from "../repeats.js";
import { findBoundary, type Boundary } from "./boundary.js";
import { Rays, type Contact } from "./rays.js";

/**
 * Where on a facet rays start: near its middle, and near each corner, which is where the two meshes of a curved wall
 * cross. The weights are irregular, so that a ray does not run along the lines of a grid.
 */
const SPOTS = {
  2: [
    [0.4871, 0.5129, 0],
    [0.99887, 0.00113, 0],
    [0.00107, 0.99893, 0],
  ],
  3: [
    [0.3137, 0.3319, 0.3544],
    [0.9977, 0.00107, 0.00123],
    [0.00119, 0.99772, 0.00109],
    [0.00103, 0.00127, 0.9977],
  ],
};
/** The steps of all searches, which keeps the time linear. An ordinary mesh of any size has a ray from every facet. */
const STEPS = { least: 5e6, perFacet: 60 };
/** Facets are taken in this many interleaved runs, so that all parts get their share if the steps run out. */
const RUNS = 8;

/** `name` is that of the file, or null for a caller's arrays. */
export function contactNotices(mesh: MeshData, name: string | null, boundary = findBoundary(mesh)): Diagnostic[] {
  const { dimension, points } = mesh;
  const found = findContacts(mesh, boundary);
  const doubled = repeatedPoints(points, dimension).at(0);
  const notices: Diagnostic[] = [];
  if (doubled !== undefined) {
    const at = describePoint(points.subarray(dimension * doubled, dimension * (doubled + 1)));
    notices.push(diagnostic("mesh-coincident-nodes", { name, at }));
  } else if (found.touch) notices.push(diagnostic("mesh-pieces-touch", { name, at: found.touch }));
  if (found.overlap) notices.push(diagnostic("mesh-pieces-overlap", { name, at: found.overlap }));
  return notices;
}

/** For arrays that nothing has checked yet. Their faults are left for the addon to name. */
export function callerMeshNotices(mesh: MeshData): Diagnostic[] {
  const { dimension, points, cells } = mesh;
  const nodes = points.length / dimension;
  if (!Number.isInteger(nodes) || cells.length % (dimension + 1) !== 0) return [];
  for (let i = 0; i < cells.length; i++) if (cells[i] < 0 || cells[i] >= nodes) return [];
  return points.every(Number.isFinite) ? contactNotices(mesh, null) : [];
}

/** A point of each kind of contact that there is. */
function findContacts(mesh: MeshData, boundary: Boundary): Partial<Record<Contact, string>> {
  const found: Partial<Record<Contact, string>> = {};
  if (mesh.dimension === 1) return overlapOfSegments(mesh);
  const rays = new Rays(mesh, boundary);
  const { tree } = rays;
  const spots = SPOTS[mesh.dimension];
  const budget = STEPS.least + STEPS.perFacet * tree.order.length;
  for (const spot of spots) {
    for (let run = 0; run < RUNS; run++) {
      for (let place = run; place < tree.order.length; place += RUNS) {
        if (tree.steps > budget || found.overlap) return found;
        const contact = rays.probe(tree.order[place], spot);
        if (contact) found[contact] ??= describePoint(rays.place(tree.order[place]));
      }
    }
  }
  return found;
}

/** Segments can touch only where two nodes coincide. */
function overlapOfSegments({ points, cells }: MeshData): { overlap?: string } {
  const ends = (pick: (a: number, b: number) => number) =>
    Float64Array.from({ length: cells.length / 2 }, (_, i) =>
      pick(points[cells[2 * i]], points[cells[2 * i + 1]]),
    ).sort();
  const [lower, upper] = [ends(Math.min), ends(Math.max)];
  const first = upper.findIndex((end, i) => lower[i + 1] < end);
  return first < 0 ? {} : { overlap: describePoint([(lower[first + 1] + upper[first]) / 2]) };
}
