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
  /** "control", "control-2" and so on, "state", "target", "misfit" or "active". */
  key: string;
  title: string;
  /** The user's name for the field, or a formula; it may be empty. */
  symbol: string;
  /** An index into the scene's pieces. */
  piece: number;
  /** At each node, the place on the colour bar from 0 to 1, or the index of a legend's entry. If it changes, frame after frame. */
  values: Float32Array;
  scale: Gradient | Legend;
  /** Hatched over it. The values are 1 in the contact set and 0 elsewhere. */
  contact: { label: string; values: Float32Array } | null;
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
  /** Of the frames; empty if the problem is steady. */
  times: number[];
  /** The slice that is shown first in 3D. */
  slice: Slice;
}

/** A plane across an axis, at a position in the scene's coordinates. */
export interface Slice {
  axis: number;
  position: number;
}

/** The scene with one frame, which is what can be painted. */
export function sceneAt(scene: Scene, frame: number): Scene {
  const nodes = scene.points.length / 3;
  const own = (values: Float32Array) =>
    values.length === nodes ? values : values.subarray(frame * nodes, (frame + 1) * nodes);
  return { ...scene, layers: scene.layers.map((layer) => withValues(layer, own)) };
}

/** The layer with each of its arrays changed. */
export function withValues(layer: Layer, change: (values: Float32Array, isContact: boolean) => Float32Array): Layer {
  const { values, contact } = layer;
  return {
    ...layer,
    values: change(values, false),
    contact: contact && { ...contact, values: change(contact.values, true) },
  };
}

export function problemCoordinate(scene: Scene, axis: number, position: number): number {
  return scene.origin[axis] + scene.unit[axis] * position;
}

/** Whether a long, thin domain has been widened to be seen. */
export function isStretched({ unit, dimension }: Scene): boolean {
  return unit.slice(1, dimension).some((length) => length !== unit[0]);
}
