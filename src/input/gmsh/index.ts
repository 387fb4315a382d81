// Reads a Gmsh file, format 2.2 or 4.1, text or binary, into a mesh of triangles or tetrahedra.
import { diagnostic, failure } from "../../diagnostics/catalogue.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { MeshData, MeshGroup } from "../../plan/data.js";
import { describeNumber, describePoint, quoted } from "../describe.js";
import { trimmed } from "../growing.js";
import type { Contents, Elements, MeshLimits } from "./contents.js";
import { findDegenerate, heightRange } from "./geometry.js";
import { collectGroups, type Group } from "./groups.js";
import { findCoincident, numberDistinct } from "./repeats.js";
import { readSections } from "./sections.js";

export interface GmshOptions extends MeshLimits {
  /** The file's name, for messages. */
  name: string;
  scale?: number;
}

/** Nodes that are no cell's corner are dropped, and the rest keep the file's order. So do the cells. */
export function readGmsh(bytes: Uint8Array, options: GmshOptions): { mesh: MeshData; notices: Diagnostic[] } {
  const { name } = options;
  const contents = readSections(bytes, name, options);
  const dimension = contents.elements[3].count > 0 ? 3 : 2;
  if (contents.hasQuadrilaterals) throw failure("mesh-cell-type", { name, shape: "quadrilaterals" });
  if (contents.elements[dimension].count === 0) throw failure("mesh-no-cells", { name });

  const { corners: cells, numbers } = mergeRepeats(contents.elements[dimension], dimension + 1);
  const { points, renumbered } = keepUsedNodes(contents, cells, dimension);
  const mesh: MeshData = { dimension, points, cells, groups: [] };
  checkShape(contents, mesh, renumbered);

  const { scale = 1 } = options;
  if (scale !== 1) for (let i = 0; i < points.length; i++) points[i] *= scale;

  const cellGroups = collectGroups(contents, dimension, numbers);
  const facets = mergeRepeats(contents.elements[dimension - 1], dimension);
  const facetGroups = collectGroups(contents, dimension - 1, facets.numbers);
  const detached: Group[] = [];
  mesh.groups = [
    ...cellGroups.map((group): MeshGroup => ({ ...group, of: "cells" })),
    ...facetGroups.map((group): MeshGroup => {
      const members = facetNodes(group.members, facets.corners, renumbered, dimension);
      if (members.length < dimension * group.members.length) detached.push(group);
      return { ...group, of: "facets", members };
    }),
  ];

  const notices: Diagnostic[] = [];
  const empty = [...cellGroups, ...facetGroups].filter(({ members }) => members.length === 0);
  const doubled = findCoincident(points, dimension);
  if (contents.elements[dimension].higherOrder) notices.push(diagnostic("mesh-higher-order", { name }));
  if (contents.hasVolumes && dimension === 2) notices.push(diagnostic("mesh-unmeshed-volume", { name }));
  if (contents.periodic) notices.push(diagnostic("mesh-periodic", { name }));
  if (empty.length > 0) notices.push(diagnostic("mesh-empty-groups", { name, groups: empty.map(describeGroup) }));
  if (detached.length > 0) {
    notices.push(diagnostic("mesh-detached-facets", { name, groups: detached.map(describeGroup) }));
  }
  if (doubled !== null) notices.push(diagnostic("mesh-coincident-nodes", { name, at: describeNode(mesh, doubled) }));
  return { mesh, notices };
}

/** Format 2.2 repeats an element for each group that holds it. `numbers` says which one each has become. */
function mergeRepeats({ corners, count }: Elements, width: number): { corners: Int32Array; numbers: Int32Array } {
  const numbers = numberDistinct(corners, width, count);
  let kept = 0;
  for (let element = 0; element < count; element++) {
    if (numbers[element] !== kept) continue;
    if (kept < element) for (let k = 0; k < width; k++) corners[width * kept + k] = corners[width * element + k];
    kept++;
  }
  return { corners: trimmed(corners, width * kept), numbers };
}

/** Renumbers `cells` in place. `renumbered` is −1 for a node of the file that is dropped. */
function keepUsedNodes(contents: Contents, cells: Int32Array, dimension: number) {
  const used = new Uint8Array(contents.nodes.count);
  for (let i = 0; i < cells.length; i++) used[cells[i]] = 1;
  const renumbered = new Int32Array(used.length);
  let count = 0;
  for (let node = 0; node < used.length; node++) renumbered[node] = used[node] === 1 ? count++ : -1;
  if (count < renumbered.length) for (let i = 0; i < cells.length; i++) cells[i] = renumbered[cells[i]];

  const points = new Float64Array(dimension * count);
  for (let node = 0; node < renumbered.length; node++) {
    if (renumbered[node] < 0) continue;
    for (let k = 0; k < dimension; k++) points[dimension * renumbered[node] + k] = contents.points[3 * node + k];
  }
  return { points, renumbered };
}

function checkShape(contents: Contents, mesh: MeshData, renumbered: Int32Array): void {
  const { name } = contents.source;
  const { dimension, points, cells } = mesh;
  const heights = dimension === 2 ? heightRange(contents.points, renumbered) : null;
  if (heights) {
    throw failure("mesh-not-planar", { name, low: describeNumber(heights[0]), high: describeNumber(heights[1]) });
  }
  const flat = findDegenerate(points, cells, dimension);
  if (flat < 0) return;
  const corners = [...cells.subarray((dimension + 1) * flat, (dimension + 1) * (flat + 1))];
  const nodes = corners.map((node) => String(contents.nodes.tagOf(renumbered.indexOf(node))));
  throw failure("mesh-degenerate-cell", { name, dimension, nodes, at: describeNode(mesh, corners[0]) });
}

/** The nodes of the given facets, without the facets that have a dropped node. */
function facetNodes(facets: Int32Array, corners: Int32Array, renumbered: Int32Array, width: number): Int32Array {
  const nodes = new Int32Array(width * facets.length);
  let length = 0;
  for (const facet of facets) {
    let attached = true;
    for (let k = 0; k < width; k++) {
      nodes[length + k] = renumbered[corners[width * facet + k]];
      attached &&= nodes[length + k] >= 0;
    }
    if (attached) length += width;
  }
  return trimmed(nodes, length);
}

function describeGroup({ name, tag }: Group): string {
  return name === null ? `group(${tag})` : quoted(name);
}

function describeNode({ points, dimension }: MeshData, node: number): string {
  return describePoint(points.subarray(dimension * node, dimension * (node + 1)));
}
