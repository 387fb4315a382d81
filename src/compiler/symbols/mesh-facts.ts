import { GRID_SIDES, POLYGON_SIDES } from "../../syntax/builtins.js";
import type { MeshFacts } from "../lowered.js";
import type { Program } from "./program.js";

/** What the text alone tells of the mesh. */
export function factsOf({ domain }: Program): MeshFacts | undefined {
  const shape = domain?.value.kind === "call" ? domain.value.callee.name : undefined;
  const sides = (names: string[]) => names.map((name) => ({ name, tag: null, of: "facets" as const }));
  if (shape === "interval") return { dimension: 1, groups: sides(GRID_SIDES.slice(0, 2)) };
  if (shape === "rectangle") return { dimension: 2, groups: sides(GRID_SIDES.slice(0, 4)) };
  if (shape === "box") return { dimension: 3, groups: sides(GRID_SIDES) };
  if (shape === "polygon") return { dimension: 2, groups: sides(POLYGON_SIDES) };
  return shape === "disk" ? { dimension: 2, groups: [] } : undefined;
}
