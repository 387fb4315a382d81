// The answers to a user's first questions, in words. The terminal, the picture and the report all give these.
import { listed } from "../diagnostics/suggest.js";
import type { PhaseReport } from "../plan/outcome.js";
import type { Misfit, Result, ValueRange } from "../runtime/result.js";
import { counted, grouped, percent, significant } from "./numbers.js";

const CELL_NAMES = { 1: "segments", 2: "triangles", 3: "tetrahedra" };

export function verdict({ status, local, maximizes }: Result): string {
  if (status !== "converged") return status === "infeasible" ? status : `did not converge (${status})`;
  return local ? `converged to a local ${maximizes ? "maximum" : "minimum"}` : "converged";
}

export function timeText({ times }: Result): string | null {
  if (times.length === 0) return null;
  const [start, end] = [times[0], times[times.length - 1]].map((time) => significant(time, 12));
  return `${start} to ${end} in ${counted(times.length - 1, "step")} of ${significant(times[1] - times[0])}`;
}

export function misfitText({ rms, largest }: Misfit): string {
  return `${significant(rms)} RMS, ${significant(largest)} at most`;
}

/** With digits enough to show the width of a range that lies far from zero. */
export function rangeText({ min, max }: ValueRange): string {
  const offset = Math.floor(Math.log10(Math.max(-min, max) / (max - min)));
  const [low, high] = [min, max].map((value) => significant(value, offset > 0 && offset < 12 ? 4 + offset : 4));
  return low === high ? low : `${low} to ${high}`;
}

export function boundsText({ active, activeShare }: Result): string {
  const places = { lower: "on the lower bound", upper: "on the upper bound", zero: "held at zero" };
  const sides = (["lower", "upper", "zero"] as const).filter((side) => active[side] > 0);
  return sides.map((side) => `${percent(activeShare[side])} ${places[side]}`).join(", ") || "nowhere on a bound";
}

export function meshText({ mesh }: Result): string {
  return `${counted(mesh.nodes, "node")}, ${grouped(mesh.cellCount)} ${CELL_NAMES[mesh.dimension]}`;
}

export function unknownsText({ unknowns }: Result): string {
  return `${grouped(unknowns.state)} state and ${grouped(unknowns.control)} control unknowns`;
}

export function freeBoundaryText({ freeBoundary, mesh }: Result): string | null {
  if (freeBoundary === null) return null;
  const { measure, parts, unnamed } = freeBoundary;
  const size =
    mesh.dimension === 1
      ? counted(measure, "end")
      : `${mesh.dimension === 2 ? "length" : "area"} ${significant(measure)}`;
  const where =
    unnamed > 0
      ? `: ${significant(measure - unnamed)} on ${listed(parts)}, and ${significant(unnamed)} in no named part`
      : `, on ${listed(parts)}`;
  return `zero flux where there is no condition (${size}${parts.length > 0 ? where : ""})`;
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
