// What a picture shows. The PNG writer and the report's page both draw it, with the code in this folder.
import type { Vector } from "../geometry/edges.js";
import type { Piece } from "../geometry/piece.js";

/** A colour as 0xRRGGBB. */
export type Color = number;

export interface Gradient {
  kind: "gradient";
  /** The values at the two ends of the colour bar. */
  low: number;
  high: number;
  /** The field's own least and greatest value. */
  least: number;
  greatest: number;
  colors: Color[];
}

export interface Legend {
  kind: "legend";
  entries: { label: string; color: Color }[];
}

export interface Layer {
  key: "control" | "state" | "target" | "misfit" | "active";
  title: string;
  /** The user's name for the field, or a formula; it may be empty. */
  symbol: string;
  /** An index into the scene's pieces. */
  piece: number;
  /** At each node, the place on the colour bar from 0 to 1, or the index of a legend's entry. */
  values: Float32Array;
  scale: Gradient | Legend;
}

/** Coordinates and values are scaled to about 1, so that single precision serves whatever their units and offsets. */
export interface Scene {
  dimension: 2 | 3;
  /** A point p of the scene is origin + unit · p in the problem, axis by axis. */
  origin: Vector;
  unit: Vector;
  /** The scene fills the box from 0 to here. */
  size: Vector;
  /** Three coordinates a node, in the plane too. */
  points: Float32Array;
  /** Two nodes an edge. */
  outline: Int32Array;
  /** The first is the whole domain. */
  pieces: Piece[];
  layers: Layer[];
  /** The slice that is shown first in 3D. */
  slice: Slice;
}

/** A plane across an axis, at a position in the scene's coordinates. */
export interface Slice {
  axis: number;
  position: number;
}

export function problemCoordinate(scene: Scene, axis: number, position: number): number {
  return scene.origin[axis] + scene.unit[axis] * position;
}

/** Whether a long, thin domain has been widened to be seen. */
export function isStretched({ unit, dimension }: Scene): boolean {
  return unit.slice(1, dimension).some((length) => length !== unit[0]);
}
