// Bulk data that crosses to the addon beside the plans.

/** Cells or facets that a mesh file, the polygon mesher or a caller has grouped. */
export type MeshGroup = { name: string | null; tag: number | null } & (
  | { of: "cells"; /** Cell indices. */ members: Int32Array }
  | { of: "facets"; /** `dimension` node indices a facet, in any order. */ members: Int32Array }
);

/** A group of a mesh file that cannot be a part, and why. With no name and no number, it stands for any group. */
export interface UnusableGroup {
  name: string | null;
  tag: number | null;
  reason: string;
}

/** Triangles or tetrahedra in either orientation. Every node belongs to a cell. */
export interface MeshData {
  dimension: 2 | 3;
  /** `dimension` coordinates a node. */
  points: Float64Array;
  /** `dimension + 1` node indices a cell, from 0. */
  cells: Int32Array;
  groups: MeshGroup[];
}

/** Measured values, interpolated linearly, with the nearest value outside. */
export type SampleTable =
  /** Increasing axes, one for each dimension. The first axis runs fastest in `values`. */
  | { kind: "grid"; axes: Float64Array[]; values: Float64Array }
  /** Points in the plane, two coordinates each, and their Delaunay triangles. */
  | { kind: "scattered"; points: Float64Array; triangles: Int32Array; values: Float64Array };

export interface SolveData {
  /** One value a node, in the order of the exported mesh. Null, when preparing, skips all that depends on it. */
  inputs: (Float64Array | null)[];
  tables: SampleTable[];
}
