// Makes a checked mesh of triangles or tetrahedra from the contents of a file of any format.
import { diagnostic, failure } from "../../diagnostics/catalogue.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { GROUP_REASONS } from "../../diagnostics/messages/meshes.js";
import type { Dimension, MeshData, MeshGroup, UnusableGroup } from "../../plan/data.js";
import { describeNumber, describePoint, quoted } from "../describe.js";
import { trimmed } from "../growing.js";
import { findBoundary, findLoose } from "./contact/boundary.js";
import { contactNotices } from "./contact/index.js";
import type { Contents, Group } from "./contents.js";
import { boundingBox, findDegenerate, heightRange } from "./geometry.js";
import { elementGroups, facetsWithin, simplexGroups } from "./groups.js";
import { simplicesOf } from "./split.js";

export interface BuiltMesh {
  mesh: MeshData;
  notices: Diagnostic[];
  unusable: UnusableGroup[];
}

/** Nodes that are no cell's corner are dropped, and the rest keep the file's order. So do the cells. */
export function buildMesh(contents: Contents, scale: number): BuiltMesh {
  const { name } = contents.source;
  const dimension = dimensionOf(contents);

  const cells = simplicesOf(contents, dimension);
  const { points, renumbered } = keepUsedNodes(contents, cells.corners, dimension);
  const mesh: MeshData = { dimension, points, cells: cells.corners, groups: [] };
  checkShape(contents, mesh, renumbered);
  applyScale(points, scale, name);
  const boundary = findBoundary(mesh);

  const cellGroups = simplexGroups(elementGroups(contents, dimension), cells);
  const facets = simplicesOf(contents, dimension - 1);
  const listed = simplexGroups(elementGroups(contents, dimension - 1), facets);
  const facetCorners = facets.corners.map((node) => renumbered[node]);
  const loose = findLoose(boundary, facetCorners, dimension);
  const facetGroups = listed.map((group) => ({
    ...group,
    members: facetNodes(group.members, facetCorners, loose, dimension),
  }));
  const nodeSets = contents.nodeSets.map(({ members }) => members.map((node) => renumbered[node]));
  const enclosed = facetsWithin(nodeSets, boundary.facets, dimension, points.length / dimension);
  const nodeGroups = contents.nodeSets.map((set, index) => ({ ...set, members: enclosed[index] }));
  mesh.groups = [
    ...cellGroups.map((group): MeshGroup => ({ ...group, of: "cells" })),
    ...[...facetGroups, ...nodeGroups.filter((group) => !isEmpty(group))].map((group): MeshGroup => ({
      ...group,
      of: "facets",
    })),
  ];

  const empty = [...cellGroups, ...listed].filter(isEmpty);
  const detached = facetGroups.filter(
    ({ members }, index) => members.length < dimension * listed[index].members.length,
  );
  const { lostGroups } = contents;
  const notices: Diagnostic[] = [];
  if (contents.elements[dimension].higherOrder) notices.push(diagnostic("mesh-higher-order", { name }));
  if (contents.hasVolumes && dimension === 2) notices.push(diagnostic("mesh-unmeshed-volume", { name }));
  notices.push(...contents.notices);
  if (empty.length > 0)
    notices.push(diagnostic("mesh-empty-groups", { name, groups: empty.map(describeGroup), lostGroups }));
  if (detached.length > 0) {
    notices.push(diagnostic("mesh-detached-facets", { name, groups: detached.map(describeGroup) }));
  }
  notices.push(...contactNotices(mesh, name, boundary));

  const because = (reason: string, groups: Pick<Group, "name" | "tag">[]) =>
    groups.map(({ name, tag }) => ({ name, tag, reason }));
  const unusable = [
    ...because(GROUP_REASONS.points(dimension), dimension > 1 ? elementGroups(contents, 0) : []),
    ...because(GROUP_REASONS.curves, dimension === 3 ? elementGroups(contents, 1) : []),
    ...because(GROUP_REASONS.volumes, dimension === 2 ? elementGroups(contents, 3) : []),
    ...because(GROUP_REASONS.nodes, nodeGroups.filter(isEmpty)),
    ...because(GROUP_REASONS.detached, detached.filter(isEmpty)),
    ...because(lostGroups ? GROUP_REASONS.lost : GROUP_REASONS.empty, empty),
    ...because(GROUP_REASONS.noneSaved, lostGroups ? [{ name: null, tag: null }] : []),
  ];
  return { mesh, notices, unusable };
}

function dimensionOf({ elements, points, mayBeRod, source }: Contents): Dimension {
  if (elements[3].count > 0) return 3;
  if (elements[2].count > 0) return 2;
  if (mayBeRod && elements[1].count > 0 && points.every((value, i) => i % 3 === 0 || value === 0)) return 1;
  throw failure("mesh-no-cells", { name: source.name });
}

function isEmpty({ members }: Group): boolean {
  return members.length === 0;
}

function applyScale(points: Float64Array, scale: number, name: string): void {
  if (scale === 1) return;
  for (let i = 0; i < points.length; i++) points[i] *= scale;
  if (!points.every(Number.isFinite)) throw failure("bad-mesh", { detail: `the scale makes ${name} infinitely large` });
}

/**
 * Renumbers `cells` in place. `renumbered` is −1 for a node of the file that is dropped.
 * Each long loop is a function, since the engine optimises a running loop with no knowledge of the code after it.
 */
function keepUsedNodes(contents: Contents, cells: Int32Array, dimension: number) {
  const renumbered = new Int32Array(contents.nodes.count);
  const count = numberMarked(markNodes(cells, new Uint8Array(renumbered.length)), renumbered);
  if (count < renumbered.length) for (let i = 0; i < cells.length; i++) cells[i] = renumbered[cells[i]];
  const points = new Float64Array(dimension * count);
  movePoints(contents.points, renumbered, dimension, points);
  return { points, renumbered };
}

function markNodes(cells: Int32Array, marks: Uint8Array): Uint8Array {
  for (let i = 0; i < cells.length; i++) marks[cells[i]] = 1;
  return marks;
}

function numberMarked(marks: Uint8Array, numbers: Int32Array): number {
  let count = 0;
  for (let node = 0; node < marks.length; node++) numbers[node] = marks[node] === 1 ? count++ : -1;
  return count;
}

function movePoints(from: Float64Array, renumbered: Int32Array, dimension: number, to: Float64Array): void {
  for (let node = 0; node < renumbered.length; node++) {
    if (renumbered[node] < 0) continue;
    for (let k = 0; k < dimension; k++) to[dimension * renumbered[node] + k] = from[3 * node + k];
  }
}

function checkShape(contents: Contents, mesh: MeshData, renumbered: Int32Array): void {
  const { name } = contents.source;
  const { dimension, points, cells } = mesh;
  const box = boundingBox(contents.points, renumbered);
  const heights = dimension === 2 ? heightRange(box) : null;
  if (heights) {
    throw failure("mesh-not-planar", { name, low: describeNumber(heights[0]), high: describeNumber(heights[1]) });
  }
  // The addon finds a segment without length.
  const flat = dimension === 1 ? -1 : findDegenerate(points, cells, dimension, box);
  if (flat < 0) return;
  const corners = [...cells.subarray((dimension + 1) * flat, (dimension + 1) * (flat + 1))];
  const nodes = corners.map((node) => String(contents.nodes.tagOf(renumbered.indexOf(node))));
  throw failure("mesh-degenerate-cell", {
    name,
    dimension,
    nodes,
    at: describePoint(points.subarray(dimension * corners[0], dimension * (corners[0] + 1))),
  });
}

/** The nodes of the given facets, without the facets that are loose or have a dropped node. */
function facetNodes(facets: Int32Array, corners: Int32Array, loose: Uint8Array, width: number): Int32Array {
  const nodes = new Int32Array(width * facets.length);
  let length = 0;
  for (const facet of facets) {
    let attached = loose[facet] === 0;
    for (let k = 0; k < width; k++) {
      nodes[length + k] = corners[width * facet + k];
      attached &&= nodes[length + k] >= 0;
    }
    if (attached) length += width;
  }
  return trimmed(nodes, length);
}

function describeGroup({ name, tag }: Group): string {
  return name === null ? `group(${tag})` : quoted(name);
}
