// A control problem as data. `writeSource` turns it into a problem file, and the reference solves it directly.

export type Point = readonly number[];

/** A function of position, as text in the coordinates s1, s2, s3 and as code. `cell` is the centroid of the cell. */
export interface Field {
  text: string;
  at(point: Point, cell: Point): number;
}

/** The cells or boundary facets whose centroid passes. */
export interface Part {
  name: string;
  of: "cells" | "facets";
  /** The right side of its declaration; null for the whole domain and the whole boundary. */
  test: string | null;
  contains(centroid: Point): boolean;
}

/** The sizes of the units in which the file states the problem. They change the minimiser by `control` alone. */
export interface Units {
  length: number;
  cost: number;
  state: number;
  control: number;
  equation: number;
}

export type Domain =
  | { kind: "grid"; extent: number[]; cells: number[]; refine?: number }
  | { kind: "disk"; refine: number }
  | { kind: "polygon"; outer: Point[]; holes: Point[][]; size: number; refine?: number }
  | { kind: "arrays"; dimension: 2 | 3; points: Float64Array; cells: Int32Array };

/**
 * minimise Σ ½∫ weight (y − target)² + Σ ∫ weight y + ½∫ weight (u − reference)² + sparsity ∫|u|
 * subject to −div(diffusion ∇y) + reaction y = source, and flux(y) + transfer y = value,
 * with gain·u added on the right of whichever holds on the control's part.
 */
export interface Model {
  domain: Domain;
  /** Parts that a field names through `inside`. */
  regions?: Part[];
  diffusion: Field | Field[][];
  reaction?: Field;
  source?: Field;
  dirichlet: { part: Part; value: Field }[];
  flux?: { part: Part; transfer: Field; value: Field }[];
  control: {
    /** A part of facets must also be that of one flux condition. */
    part: Part;
    gain: Field;
    weight: Field;
    reference?: Field;
    lower: Field;
    upper: Field;
    sparsity?: number;
    /** The paper's space, in which the control is zero on the boundary. */
    interior?: boolean;
  };
  tracking: { part: Part; weight: Field; target: Field }[];
  linear?: { part: Part; weight: Field }[];
  units?: Partial<Units>;
}

export const everywhere: Part = { name: "", of: "cells", test: null, contains: () => true };
export const wholeBoundary: Part = { name: "boundary", of: "facets", test: null, contains: () => true };

export function unitsOf(model: Model): Units {
  return { length: 1, cost: 1, state: 1, control: 1, equation: 1, ...model.units };
}

export function dimensionOf(domain: Domain): number {
  if (domain.kind === "arrays") return domain.dimension;
  return domain.kind === "grid" ? domain.cells.length : 2;
}
