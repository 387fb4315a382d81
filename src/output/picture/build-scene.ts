// From a result to a scene.
import type { Result, ResultMesh } from "../../runtime/result.js";
import { outlineEdges, type Vector } from "../geometry/edges.js";
import { partOf, pieceOfCells, type Piece } from "../geometry/piece.js";
import { lastInstant, MOST_CONTROLS } from "../instants.js";
import { firstSlice } from "./first-slice.js";
import { layersOf } from "./layers.js";
import type { Scene } from "./scene.js";

/** A domain that is thinner than this, relative to its length, is drawn wider than it is. */
const THINNEST = 1 / 25;
const AXES = [0, 1, 2];

/** The result must have been solved with `fields: "all"`. A rod has no scene: its fields are plotted. */
export function buildScene(result: Result, instants = [lastInstant(result)]): Scene | null {
  const { mesh, details } = result;
  const { dimension } = mesh;
  if (dimension === 1) return null;
  const whole = pieceOfCells(dimension, mesh.nodes, mesh.cells);
  const pieces = [whole];
  const indexOf = (piece: Piece) => (piece === whole ? 0 : pieces.push(piece) - 1);
  const controls = (details?.controlParts ?? []).slice(0, MOST_CONTROLS);
  const homes = { controls: controls.map((part) => indexOf(partOf(dimension, whole, part))), target: 0 };
  if (details?.target) {
    const nodes = details.target.map((value) => (Number.isNaN(value) ? 0 : 1));
    homes.target = indexOf(partOf(dimension, whole, { cells: details.targetCells, nodes }));
  }

  const { origin, unit, size, points } = scaled(mesh);
  const outline = outlineEdges(dimension, points, whole.facets);
  const slice =
    dimension === 3 ? firstSlice(points, whole, pieces[homes.controls.at(0) ?? 0]) : { axis: 2, position: 0 };
  const layers = layersOf(result, homes, instants);
  const times = result.times.length > 0 ? instants.map((instant) => result.times[instant]) : [];
  return { dimension, origin, unit, size, points, outline, pieces, layers, times, slice };
}

function scaled({ dimension, nodes, points }: ResultMesh): Pick<Scene, "origin" | "unit" | "size" | "points"> {
  const origin: Vector = [0, 0, 0];
  const extent: Vector = [0, 0, 0];
  for (let axis = 0; axis < dimension; axis++) {
    let [least, greatest] = [Infinity, -Infinity];
    for (let i = axis; i < points.length; i += dimension) {
      least = Math.min(least, points[i]);
      greatest = Math.max(greatest, points[i]);
    }
    origin[axis] = least;
    extent[axis] = greatest - least;
  }
  const longest = Math.max(...extent);
  const unit = extent.map((length) => (length > 0 ? Math.min(longest, length / THINNEST) : longest)) as Vector;
  const inScene = new Float32Array(3 * nodes);
  for (let node = 0; node < nodes; node++) {
    for (let axis = 0; axis < dimension; axis++) {
      inScene[3 * node + axis] = (points[dimension * node + axis] - origin[axis]) / unit[axis];
    }
  }
  return { origin, unit, size: AXES.map((axis) => extent[axis] / unit[axis]) as Vector, points: inScene };
}
