// A mesh that the caller passes as arrays. The addon checks its indices and its geometry.
import { isInt32Array } from "node:util/types";
import { failure } from "../diagnostics/catalogue.js";
import type { MeshData, MeshGroup } from "../plan/data.js";
import { entriesOf, numbersOf, refuse } from "./arguments.js";
import type { Limits } from "./limits.js";

/** The second half lets a result's mesh be passed back as it is. */
const KEYS = ["dimension", "points", "cells", "regions", "boundaries", "nodes", "cellCount", "measure", "longestEdge"];

export function copyCallerMesh(value: unknown, limits: Limits): MeshData {
  const mesh = Object.fromEntries(entriesOf("mesh", value, KEYS));
  const { dimension } = mesh;
  if (dimension !== 1 && dimension !== 2 && dimension !== 3) refuse("mesh.dimension", "1, 2 or 3", dimension);
  const points = numbersOf("mesh.points", mesh.points);
  const cells = numbersOf("mesh.cells", mesh.cells);
  const counts = { nodes: points.length / dimension, cells: cells.length / (dimension + 1) };
  for (const name of ["nodes", "cells"] as const) {
    if (counts[name] > limits[name]) {
      throw failure("mesh-limit", { name, count: Math.ceil(counts[name]), limit: limits[name] });
    }
  }
  return {
    dimension,
    points: new Float64Array(points),
    cells: copyIndices("mesh.cells", cells),
    groups: [
      ...copyGroups("mesh.regions", "cells", mesh.regions),
      ...copyGroups("mesh.boundaries", "facets", mesh.boundaries),
    ],
  };
}

function copyGroups(option: string, of: MeshGroup["of"], groups: unknown = {}): MeshGroup[] {
  return entriesOf(option, groups).map(([name, members]) => {
    const path = `${option}.${name}`;
    return { name, tag: null, of, members: copyIndices(path, numbersOf(path, members)) };
  });
}

function copyIndices(name: string, indices: ArrayLike<number>): Int32Array {
  const copy = new Int32Array(indices);
  if (isInt32Array(indices)) return copy;
  for (let i = 0; i < copy.length; i++) {
    if (copy[i] !== indices[i]) refuse(`${name}[${i}]`, "an index", indices[i]);
  }
  return copy;
}
