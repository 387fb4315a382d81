// The answers to a user's first questions, in words. The terminal, the picture and the report all give these.
import { listed } from "../diagnostics/suggest.js";
import type { PhaseReport } from "../plan/outcome.js";
import type { Misfit, Result } from "../runtime/result.js";
import { counted, grouped, percent, significant } from "./numbers.js";

export function verdict({ status }: Result): string {
  return status === "converged" ? "converged" : `did not converge (${status})`;
}

export function misfitText({ absolute, relative }: Misfit): string {
  return significant(absolute) + (relative === null ? "" : `, ${percent(relative)} of the target`);
}

export function boundsText({ active, activeShare }: Result): string {
  const places = { lower: "on the lower bound", upper: "on the upper bound", zero: "held at zero" };
  const sides = (["lower", "upper", "zero"] as const).filter((side) => active[side] > 0);
  return sides.map((side) => `${percent(activeShare[side])} ${places[side]}`).join(", ") || "nowhere on a bound";
}

export function meshText({ mesh }: Result): string {
  return `${counted(mesh.nodes, "node")}, ${grouped(mesh.cellCount)} ${mesh.dimension === 2 ? "triangles" : "tetrahedra"}`;
}

export function unknownsText({ unknowns }: Result): string {
  return `${grouped(unknowns.state)} state and ${grouped(unknowns.control)} control unknowns`;
}

export function freeBoundaryText({ freeBoundary, mesh }: Result): string | null {
  if (freeBoundary === null) return null;
  const size = `${mesh.dimension === 2 ? "length" : "area"} ${significant(freeBoundary.measure)}`;
  const where = freeBoundary.parts.length > 0 ? `(${size}, on ${listed(freeBoundary.parts)})` : `(${size})`;
  return `zero flux where there is no condition ${where}`;
}

/** The phases that ran on the mesh itself, and the iterations that coarser meshes took before them. */
export function splitPhases(phases: PhaseReport[]): { finest: PhaseReport[]; coarseIterations: number } {
  const nodes = Math.max(...phases.map((phase) => phase.nodes));
  const coarse = phases.filter((phase) => phase.nodes < nodes);
  return { finest: phases.filter((phase) => phase.nodes === nodes), coarseIterations: sumOf(coarse, "iterations") };
}

export function sumOf(phases: PhaseReport[], key: "iterations" | "linearIterations"): number {
  return phases.reduce((sum, phase) => sum + phase[key], 0);
}

export function iterationsText({ phases }: Result): string {
  const { finest, coarseIterations } = splitPhases(phases);
  const own = finest.map(({ iterations, method }) => `${iterations} ${method}`).join(" + ") || "none";
  return coarseIterations > 0 ? `${own}, after ${coarseIterations} on coarser meshes` : own;
}
