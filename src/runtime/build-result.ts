// From what the addon measured to the result, in the source's own terms.
import type { Lowered } from "../compiler/lowered.js";
import { failure } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { MeshPlan } from "../plan/assembly-plan.js";
import type { MeshGroup } from "../plan/data.js";
import type { Outcome } from "../plan/outcome.js";
import { numbersOf, refuse } from "./arguments.js";
import { PointLocator } from "./locator.js";
import type { Operation } from "./operation.js";
import type { Result, ResultDetails, ResultMesh, ValueRange } from "./result.js";

export interface Solved {
  names: Result["names"];
  lowered: Lowered;
  outcome: Outcome;
  mesh: ResultMesh;
  groups: MeshGroup[];
  notices: Diagnostic[];
}

/** The results of a prepared solver share their mesh, and so its locator. */
const locators = new WeakMap<Int32Array, PointLocator>();

export function buildResult(solved: Solved, operation: Operation): Result {
  const { lowered, outcome, mesh } = solved;
  const { measures, assembly } = outcome;
  const norm = (squared: number) => Math.sqrt(Math.max(measures[squared], 0));
  const range = ({ min, max }: ValueRange) => ({ min: measures[min], max: measures[max] });
  const terms = lowered.terms.map(({ text, constant, measure }) => ({
    text,
    value: constant + (measure === null ? 0 : measures[measure]),
  }));
  const result: Omit<Result, "sample"> = {
    status: outcome.status,
    reason: outcome.reason,
    method: lowered.solver.method,
    objective: terms.reduce((sum, { value }) => sum + value, 0),
    residual: outcome.residual,
    eta: outcome.eta,
    tolerance: lowered.solver.phases[lowered.solver.phases.length - 1].tolerance,
    names: { ...solved.names },
    params: { ...lowered.params },
    mesh,
    state: outcome.state,
    control: outcome.control,
    adjoint: outcome.adjoint,
    activeSet: outcome.activeSet,
    unknowns: assembly.unknowns,
    active: outcome.active,
    activeShare: outcome.activeShare,
    errors: Object.fromEntries(lowered.errors.map(({ name, squared }) => [name, norm(squared)])),
    terms,
    misfits: lowered.misfits.map(({ text, part, squared, targetSquared, largest, extent }) => ({
      text,
      rms:
        norm(squared) && norm(squared) / Math.sqrt(extent === null ? assembly.parts[part].measure : measures[extent]),
      largest: measures[largest],
      absolute: norm(squared),
      relative: norm(targetSquared) > 0 ? norm(squared) / norm(targetSquared) : null,
    })),
    stateRange: range(lowered.overview.stateRange),
    controlRange: range(lowered.overview.controlRange),
    controlIntegral: measures[lowered.overview.controlIntegral],
    freeBoundary:
      assembly.freeBoundary.count === 0
        ? null
        : {
            measure: assembly.freeBoundary.measure,
            parts: assembly.freeBoundary.groups.map((group) => lowered.groupNames[group]),
            unnamed: assembly.freeBoundary.ungrouped,
          },
    notices: solved.notices,
    phases: outcome.phases,
    history: outcome.history,
    rebuilt: assembly.rebuilt,
    details: operation.settings.fields === "all" ? details(solved) : null,
    seconds: { ...outcome.seconds, ...operation.seconds() },
  };
  // Not enumerable, so that a result can be posted to another thread.
  return Object.defineProperty(result, "sample", { value: sampler(result, lowered.assembly.mesh) }) as Result;
}

function details({ lowered: { assembly, target, regions }, outcome, groups }: Solved): ResultDetails {
  const cellsOf = (part: number) => (assembly.parts[part].of === "cells" ? outcome.partCells[part] : null);
  if (target) {
    const [values, inside] = [outcome.nodalOutputs[target.output], outcome.partNodes[target.part]];
    for (let node = 0; node < values.length; node++) if (!inside[node]) values[node] = NaN;
  }
  const tagged = groups.some(({ of, tag }) => of === "cells" && tag !== null);
  const tags = [0, ...groups.map(({ tag }) => tag ?? 0)];
  const cellTags = outcome.cellGroup;
  if (tagged) for (let cell = 0; cell < cellTags.length; cell++) cellTags[cell] = tags[cellTags[cell] + 1];
  return {
    target: target && outcome.nodalOutputs[target.output],
    controlNodes: outcome.partNodes[assembly.control.part],
    controlCells: cellsOf(assembly.control.part),
    targetCells: target && cellsOf(target.part),
    regions: regions.map(({ name, part }) => ({ name, cells: outcome.partCells[part] })),
    cellTags: tagged ? cellTags : null,
  };
}

function sampler(result: Omit<Result, "sample">, { shape }: MeshPlan): Result["sample"] {
  const { mesh } = result;
  // The circle runs outside the mesh's edges, by at most this much.
  const reach = shape.kind === "disk" ? mesh.longestEdge ** 2 / (4 * shape.radius) : 0;
  return (field, given) => {
    if (field !== "state" && field !== "control" && field !== "adjoint") {
      refuse("the field", '"state", "control" or "adjoint"', field);
    }
    const points = numbersOf("points", given);
    if (points.length % mesh.dimension !== 0) {
      refuse("the number of coordinates", `a multiple of ${mesh.dimension}`, points.length);
    }
    if ([result[field], mesh.points, mesh.cells].some(({ length }) => length === 0)) throw failure("no-fields", {});
    const locator = locators.get(mesh.cells) ?? new PointLocator(mesh);
    locators.set(mesh.cells, locator);
    return locator.interpolate(result[field], points, { reach });
  };
}
