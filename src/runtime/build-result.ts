// From what the addon measured to the result, in the source's own terms.
import type { LoweredData } from "../compiler/lowered.js";
import { failure } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { MeshPlan } from "../plan/assembly-plan.js";
import type { MeshGroup, PointData } from "../plan/data.js";
import type { Outcome } from "../plan/outcome.js";
import { numbersOf, refuse } from "./arguments.js";
import { constraintsOf, contactOf, controlsOf, fieldsOf, framesOf, infeasibility } from "./general-result.js";
import { historiesOf, sensorsOf } from "./histories.js";
import { PointLocator } from "./locator.js";
import type { Operation } from "./operation.js";
import type { Result, ResultDetails, ResultMesh, ValueRange } from "./result.js";

export interface Solved {
  names: Result["names"];
  lowered: LoweredData;
  outcome: Outcome;
  mesh: ResultMesh;
  groups: MeshGroup[];
  points: PointData[];
  notices: Diagnostic[];
  /** Whether the outcome has the arrays of `fields: "all"`. */
  detailed: boolean;
}

/** The results of a prepared solver share their mesh, and so its locator. */
const locators = new WeakMap<Int32Array, PointLocator>();

export function buildResult(solved: Solved, operation: Operation): Result {
  const { lowered, outcome, mesh } = solved;
  const { measures, outputs, assembly } = outcome;
  const norm = (squared: number) => Math.sqrt(Math.max(measures[squared], 0));
  const range = ({ min, max }: ValueRange) => ({ min: measures[min], max: measures[max] });
  const terms = lowered.terms.map(({ text, weight, constant, measure, output }) => ({
    text,
    weight,
    value: constant + (measure === null ? 0 : measures[measure]) + (output === null ? 0 : outputs[output]),
  }));
  const { times, controls } = lowered.assembly.general;
  const inFrames = <T extends Float64Array | Int8Array>(values: T) => framesOf(values, mesh.nodes, times.length);
  const atEnd = <T extends Float64Array | Int8Array>(values: T) => inFrames(values)[times.length - 1];
  const frames = { adjoint: inFrames(outcome.adjoint), activeSet: inFrames(outcome.activeSet) };
  const constraints = constraintsOf(lowered, outcome);
  const fieldControls = lowered.overview.controls.flatMap((each, index) => {
    if (!each) return [];
    const { steady } = controls[index];
    // The addon integrates every measure over time.
    const span = steady && times.length > 1 ? times[times.length - 1] - times[0] : 1;
    return [
      { name: lowered.controls[index], range: range(each.range), integral: measures[each.integral] / span, steady },
    ];
  });
  const result: Omit<Result, "sample"> = {
    status: outcome.status,
    reason: outcome.status === "infeasible" ? infeasibility(constraints) : outcome.reason,
    method: lowered.solver.method,
    objective: terms.reduce((sum, { value }) => sum + value, 0),
    residual: outcome.residual,
    eta: outcome.eta,
    tolerance: (lowered.solver.general ?? lowered.solver.phases[lowered.solver.phases.length - 1]).tolerance,
    names: { ...solved.names },
    params: { ...lowered.params },
    mesh,
    state: atEnd(outcome.state),
    control: atEnd(outcome.controls[controls.findIndex(({ uniform }) => !uniform)] ?? new Float64Array()),
    adjoint: atEnd(outcome.adjoint),
    activeSet: atEnd(outcome.activeSet),
    controls: controlsOf(lowered, outcome),
    fields: fieldsOf(lowered, outcome, solved.names.state, mesh.nodes),
    times: times.length > 1 ? [...times] : [],
    constraints,
    reports: Object.fromEntries(
      lowered.reports.map(({ name, outputs: own, perStep }) => [
        name,
        perStep ? own.map((k) => outputs[k]) : outputs[own[0]],
      ]),
    ),
    maximizes: lowered.maximizes,
    local: outcome.local,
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
    controlRange: fieldControls.at(0)?.range ?? { min: NaN, max: NaN },
    controlIntegral: fieldControls.at(0)?.integral ?? NaN,
    fieldControls,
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
    details: solved.detailed ? details(solved, frames) : null,
    seconds: { ...outcome.seconds, ...operation.seconds() },
  };
  // Not enumerable, so that a result can be posted to another thread.
  return Object.defineProperty(result, "sample", {
    value: sampler(result, frames.adjoint, lowered.assembly.mesh),
  }) as Result;
}

function details(
  { lowered, outcome, groups, mesh, points }: Solved,
  frames: Omit<ResultDetails["frames"], "target">,
): ResultDetails {
  const { assembly, target, regions } = lowered;
  const { controls, times } = assembly.general;
  const cellsOf = (part: number) => (assembly.parts[part].of === "cells" ? outcome.partCells[part] : null);
  const targets = target && framesOf(outcome.nodalOutputs[target.output], mesh.nodes, times.length);
  for (const values of targets ?? []) {
    const inside = outcome.partNodes[target?.part ?? 0];
    for (let node = 0; node < values.length; node++) if (!inside[node]) values[node] = NaN;
  }
  const tagged = groups.some(({ of, tag }) => of === "cells" && tag !== null);
  const tags = [0, ...groups.map(({ tag }) => tag ?? 0)];
  const cellTags = outcome.cellGroup;
  if (tagged) for (let cell = 0; cell < cellTags.length; cell++) cellTags[cell] = tags[cellTags[cell] + 1];
  const controlParts = lowered.controls.flatMap((name, index) => {
    const { uniform, part } = controls[index];
    return uniform ? [] : [{ name, nodes: outcome.partNodes[part], cells: cellsOf(part) }];
  });
  return {
    target: targets?.at(-1) ?? null,
    controlNodes: controlParts.at(0)?.nodes ?? new Uint8Array(mesh.nodes),
    controlCells: controlParts.at(0)?.cells ?? null,
    targetCells: target && cellsOf(target.part),
    regions: regions.map(({ name, part }) => ({ name, cells: outcome.partCells[part] })),
    cellTags: tagged ? cellTags : null,
    controlParts,
    contact: contactOf(lowered, outcome, mesh.nodes),
    histories: historiesOf(lowered, outcome, mesh.nodes),
    sensors: sensorsOf(lowered, points, mesh.dimension),
    frames: { ...frames, target: targets },
  };
}

/** A disk's circle runs outside the mesh's edges, by at most this much. */
export function rimReach({ shape }: MeshPlan, mesh: ResultMesh): number {
  return shape.kind === "disk" ? mesh.longestEdge ** 2 / (4 * shape.radius) : 0;
}

function sampler(result: Omit<Result, "sample">, adjoint: Float64Array[], plan: MeshPlan): Result["sample"] {
  const { mesh, names, times } = result;
  const fields = new Map(
    Object.entries(result.fields).map(([name, field]) => [name, Array.isArray(field) ? field : [field]]),
  );
  const roles = new Map([
    ["state", fields.get(names.state)],
    ["control", fields.get(names.control)],
    ["adjoint", adjoint],
  ]);
  return (field, given, time) => {
    const frames = roles.get(field) ?? fields.get(field);
    if (!frames) refuse("the field", '"state", "control", "adjoint" or the name of a field', field);
    const points = numbersOf("points", given);
    if (points.length % mesh.dimension !== 0)
      refuse("the number of coordinates", `a multiple of ${mesh.dimension}`, points.length);
    const last = frames.length - 1;
    if (time !== undefined && !(typeof time === "number" && time >= times[0] && time <= times[last])) {
      refuse(
        "the time",
        last > 0 ? `a number from ${times[0]} to ${times[last]}` : "left out for a steady problem",
        time,
      );
    }
    if ([frames[0], mesh.points, mesh.cells].some(({ length }) => length === 0)) throw failure("no-fields", {});
    const locator = locators.get(mesh.cells) ?? new PointLocator(mesh);
    locators.set(mesh.cells, locator);
    const at = (instant: number) => locator.interpolate(frames[instant], points, { reach: rimReach(plan, mesh) });
    const end = time === undefined ? last : times.findIndex((each) => each >= time);
    // A control holds throughout its step.
    if (time === undefined || time === times[end] || frames !== roles.get("state")) return at(end);
    const [before, share] = [at(end - 1), (times[end] - time) / (times[end] - times[end - 1])];
    return at(end).map((value, k) => value + share * (before[k] - value));
  };
}
