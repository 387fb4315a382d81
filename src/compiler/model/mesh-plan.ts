// The mesh statement.
import { closest, listed } from "../../diagnostics/suggest.js";
import type { MeshPlan } from "../../plan/assembly-plan.js";
import { MESH_SETTINGS } from "../../syntax/builtins.js";
import type { Range } from "../../syntax/positions.js";
import type { Expression } from "../../../grammar/tree.js";
import type { Context } from "./context.js";
import type { Shape } from "./domain.js";
import type { Expressions } from "./expressions.js";
import { constantSite } from "./site.js";

export interface MeshSettings {
  cells: number[] | null;
  size: number | null;
  refine: number;
}

/** Each default mesh has a few thousand nodes, but for a rod. */
const DEFAULT_ROD_CELLS = 256;
const DEFAULT_GRID_BOXES = 4096;
const DEFAULT_DISK_REFINEMENTS = 5;
/** Nodes are numbered with 32 bits, and each refinement doubles them along each axis. */
const MOST_NODES = 2 ** 31 - 1;
const MOST_DOUBLINGS = 30;

export function evaluateMeshSettings(evaluator: Expressions, shape: Shape): MeshSettings {
  const context: Context = evaluator.context;
  const refuse = (problem: string, hint: string | undefined, at: Range): never =>
    context.report.refuse("bad-mesh-setting", { problem, hint }, at);
  const whole = (key: string, value: number, least: number, at: Range) =>
    Number.isInteger(value) && value >= least
      ? value
      : refuse(
          `${key} is ${value}, but must be a whole number of at least ${least}`,
          value > least ? "floor(…) rounds down" : undefined,
          at,
        );

  const given = new Map<string, Expression>();
  for (const { key, value } of context.program.mesh.flatMap(({ settings }) => settings)) {
    const near = key.name === "h" ? "size" : key.name === "n" ? "cells" : closest(key.name, MESH_SETTINGS.keys());
    const hint = near ? `did you mean ${near}?` : `the settings are ${listed([...MESH_SETTINGS.keys()])}`;
    if (!MESH_SETTINGS.has(key.name)) refuse(`the mesh has no setting "${key.text}"`, hint, key);
    if (given.has(key.name)) refuse(`${key.text} is given twice`, "keep one of them", key);
    given.set(key.name, value);
  }

  const settings: MeshSettings = { cells: null, size: null, refine: 0 };
  const [cells, size, refine] = ["cells", "size", "refine"].map((key) => given.get(key));
  if (refine) settings.refine = whole("refine", evaluator.number(refine, "the mesh"), 0, refine);
  if (size) {
    settings.size = evaluator.number(size, "the mesh");
    if (!(settings.size > 0 && settings.size < Infinity))
      refuse(`size is ${settings.size}, but must be a positive length`, undefined, size);
    if (cells) refuse("cells and size both say how fine the mesh is", "keep one of them", size);
  }
  if (cells && shape.kind !== "grid" && context.program.domain) {
    refuse(
      "only an interval, a rectangle or a box is divided into cells",
      "give the longest edge instead, as in: mesh size = 0.05",
      cells,
    );
  }
  if (cells && shape.kind === "grid") {
    const value = evaluator.value(cells, constantSite("the mesh"));
    const counts = value.kind === "list" ? value.items : shape.lower.map(() => value);
    if (counts.length !== shape.lower.length) context.mismatch(cells, `one number, or a list of ${shape.lower.length}`);
    settings.cells = counts.map((count) =>
      count.kind === "field"
        ? whole("cells", context.graph.number(count.ref) ?? NaN, 1, cells)
        : context.mismatch(count.at, "a number"),
    );
  }
  return settings;
}

/** `isData` says that the caller's mesh, or one read or made from the shape, is passed beside the plan. */
export function planMesh(
  context: Context,
  shape: Shape,
  settings: MeshSettings,
  extra: number,
  isData: boolean,
): MeshPlan {
  const { size } = settings;
  const refine = settings.refine + extra;
  const tooLarge = (): never => {
    const detail = `the mesh would have more than ${MOST_NODES} nodes`;
    return context.report.refuse("too-many-nodes", { detail }, context.program.mesh.at(0) ?? context.program.domain);
  };
  const fewestAxes = isData || (shape.kind === "grid" && shape.lower.length === 1) ? 1 : 2;
  if (refine * fewestAxes > MOST_DOUBLINGS) tooLarge();

  if (shape.kind === "grid" && !isData) {
    const cells =
      settings.cells ??
      gridCells(
        shape.upper.map((upper, axis) => upper - shape.lower[axis]),
        size,
      );
    if (cells.reduce((nodes, count) => nodes * (count * 2 ** refine + 1), 1) > MOST_NODES) tooLarge();
    return { shape: { ...shape, cells }, maxEdge: null, refine };
  }
  if (shape.kind === "disk" && !isData) {
    return { shape, maxEdge: size, refine: refine + (size === null ? DEFAULT_DISK_REFINEMENTS : 0) };
  }
  return { shape: { kind: "data" }, maxEdge: shape.kind === "polygon" ? null : size, refine };
}

function gridCells(lengths: number[], size: number | null): number[] {
  const dimension = lengths.length;
  // The longest edge is the diagonal of a box: √d times its side.
  if (size !== null) return lengths.map((length) => Math.max(1, Math.ceil((length * Math.sqrt(dimension)) / size)));
  if (dimension === 1) return [DEFAULT_ROD_CELLS];

  // Near-cubes, but a thin side gets a few cells however thin it is, at the cost of the longer sides.
  const fewest = 4;
  const cells: number[] = [];
  let boxes = DEFAULT_GRID_BOXES;
  const axes = [...lengths.keys()].sort((a, b) => lengths[a] - lengths[b]);
  axes.forEach((axis, done) => {
    const slenderness = axes.slice(done).reduce((product, other) => product * (lengths[axis] / lengths[other]), 1);
    cells[axis] = Math.max(fewest, Math.round((boxes * slenderness) ** (1 / (dimension - done))));
    boxes /= cells[axis];
  });
  return cells;
}
