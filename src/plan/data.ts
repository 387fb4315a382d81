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

export type Dimension = 1 | 2 | 3;

/** Segments, triangles or tetrahedra in either orientation. Every node belongs to a cell. */
export interface MeshData {
  dimension: Dimension;
  /** `dimension` coordinates a node. */
  points: Float64Array;
  /** `dimension + 1` node indices a cell, from 0. */
  cells: Int32Array;
  groups: MeshGroup[];
}

/** The line or plane that holds samples. A point's coordinates in it are its offsets from `origin` along `directions`. */
export interface SampleFrame {
  origin: Float64Array;
  /** One or two unit vectors at right angles, one after the other. */
  directions: Float64Array;
  /** A point further from it than this counts as outside the samples. */
  thickness: number;
}

/** Measured values, interpolated linearly, with the nearest value outside. */
export type SampleTable = { values: Float64Array; frame?: SampleFrame } & (
  | { kind: "grid"; /** Each increases. The first runs fastest in `values`. */ axes: Float64Array[] }
  | { kind: "scattered"; /** Two coordinates each. */ points: Float64Array; triangles: Int32Array }
  | {
      kind: "solid";
      /** Three coordinates each. */
      points: Float64Array;
      /** Delaunay's, each with a positive volume. */
      tetrahedra: Int32Array;
      /** The tetrahedron beyond the face opposite each corner, or −1. */
      neighbours: Int32Array;
    }
);

/** Samples that are linear in time between their instants, and constant beyond them. */
export interface SampleHistory {
  /** They increase. */
  times: Float64Array;
  instants: SampleTable[];
}

/** Points that forms are summed over. */
export interface PointData {
  /** `dimension` coordinates a point. */
  points: Float64Array;
  /** One value a point each. */
  columns: Float64Array[];
  /** If the points have times: where those of each instant start, and then their number. Otherwise empty. */
  starts: Int32Array;
  /** How far outside the mesh a point may lie, as a disk's rim does. */
  reach: number;
  origin: number;
}

/** A cubic between each two of the increasing knots, by its values and slopes there. It is constant beyond them. */
export interface CurveData {
  knots: Float64Array;
  values: Float64Array;
  slopes: Float64Array;
  origin: number;
}

export interface SolveData {
  /** One value a node, in the order of the exported mesh. Null, when preparing, skips all that depends on it. */
  inputs: (Float64Array | null)[];
  tables: (SampleTable | SampleHistory)[];
  points: PointData[];
  curves: CurveData[];
}
