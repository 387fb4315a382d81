// One problem on a sequence of meshes, by several methods.
import { OcpError } from "../diagnostics/diagnostic.js";
import type { PhaseReport, Status } from "../plan/outcome.js";
import type { Result } from "../runtime/result.js";
import { controlPart, distances, type ControlPart } from "./distance.js";

export interface StudyRequest {
  levels: number;
  /** Undefined stands for the problem's own method. */
  methods: (string | undefined)[];
  /** Whether the problem has an `exact` statement for its control. */
  hasExactControl: boolean;
  solve(run: { level: number; method: string | undefined; fields: "none" | "all" }): Promise<Result>;
}

/** One method on one mesh. The numbers are null where there is nothing to report. */
export interface StudyRow {
  method: string;
  /** The refinements beyond the problem's own mesh. */
  level: number;
  /** "refused": the method cannot handle the problem. "failed": a limit stopped the run. */
  status: Status | "refused" | "failed";
  reason: string;
  /** The longest edge. */
  h: number | null;
  nodes: number | null;
  unknowns: Result["unknowns"] | null;
  objective: number | null;
  /** Of the control, in L2. */
  error: number | null;
  order: number | null;
  /** If the problem has an `exact` statement for its state. */
  stateError: number | null;
  stateOrder: number | null;
  residual: number | null;
  eta: number | null;
  phases: PhaseReport[];
  seconds: number | null;
}

export interface Study {
  names: Result["names"];
  params: Result["params"];
  /** What the control's error is measured against; null if there is no `exact` and no run converged. */
  reference: { kind: "exact" } | { kind: "finest"; level: number; method: string } | null;
  /** By method, then by level. */
  rows: StudyRow[];
}

interface Level {
  part: ControlPart;
  controls: Map<StudyRow, Float64Array>;
}

const REFUSALS = ["unsupported", "unsupported-by-solver"];
const LIMITS = ["time-limit"];

/** Every run starts cold, so that its iterations and time are its own. Throws if no run gives a result. */
export async function runStudy(request: StudyRequest): Promise<Study> {
  const { methods, hasExactControl } = request;
  const byMethod = methods.map((): StudyRow[] => []);
  const levels: Level[] = [];
  let first: Pick<Result, "names" | "params"> | undefined;
  let firstError: OcpError | undefined;

  for (let level = 0; level < request.levels; level++) {
    for (const [index, method] of methods.entries()) {
      const rows = byMethod[index];
      // A finer mesh would only repeat a refusal, or go further past a limit.
      if (rows.at(-1)?.h === null) continue;
      try {
        const result = await request.solve({ level, method, fields: hasExactControl ? "none" : "all" });
        first ??= { names: result.names, params: result.params };
        const row = solvedRow(result, level);
        rows.push(row);
        if (hasExactControl) continue;
        levels[level] ??= { part: controlPart(result), controls: new Map() };
        levels[level].controls.set(row, result.control);
      } catch (error) {
        if (!(error instanceof OcpError)) throw error;
        const isBadInput = level === 0 && ![...REFUSALS, ...LIMITS].includes(error.code);
        if (isBadInput) throw error;
        firstError ??= error;
        rows.push(unsolvedRow(rows.at(0)?.method ?? method ?? "", level, error));
      }
    }
  }
  if (first === undefined) throw firstError ?? new RangeError("A study needs a level and a method.");

  const reference = hasExactControl ? { kind: "exact" as const } : measureAgainstFinest(levels);
  byMethod.forEach(addOrders);
  return { ...first, reference, rows: byMethod.flat() };
}

/** The reference is the most accurate converged run on the finest mesh that has one, for all methods alike. */
function measureAgainstFinest(levels: Level[]): Study["reference"] {
  const converged = levels.flatMap(({ controls }) => [...controls]).filter(([row]) => row.status === "converged");
  const best = converged.sort(([a], [b]) => b.level - a.level || (a.residual ?? 0) - (b.residual ?? 0)).at(0);
  if (best === undefined) return null;
  const [{ level, method }, reference] = best;
  for (const { part, controls } of levels.slice(0, level)) {
    const errors = distances(part, [...controls.values()], levels[level].part, reference);
    [...controls.keys()].forEach((row, i) => (row.error = errors[i]));
  }
  return { kind: "finest", level, method };
}

/** log(e₁ / e₂) / log(h₁ / h₂) between neighbouring meshes, if both runs converged. */
function addOrders(rows: StudyRow[]): void {
  for (let i = 1; i < rows.length; i++) {
    const [coarse, fine] = [rows[i - 1], rows[i]];
    if (coarse.status !== "converged" || fine.status !== "converged") continue;
    const order = (key: "error" | "stateError") => {
      const value = Math.log((coarse[key] ?? NaN) / (fine[key] ?? NaN)) / Math.log((coarse.h ?? NaN) / (fine.h ?? NaN));
      return Number.isFinite(value) ? value : null;
    };
    fine.order = order("error");
    fine.stateOrder = order("stateError");
  }
}

function solvedRow(result: Result, level: number): StudyRow {
  const { method, status, reason, mesh, unknowns, objective, residual, eta, phases, errors, names } = result;
  const errorOf = (name: string) => (Object.hasOwn(errors, name) ? errors[name] : null);
  return {
    method,
    level,
    status,
    reason,
    h: mesh.longestEdge,
    nodes: mesh.nodes,
    unknowns,
    objective,
    error: errorOf(names.control),
    order: null,
    stateError: errorOf(names.state),
    stateOrder: null,
    residual,
    eta,
    phases,
    seconds: result.seconds.total,
  };
}

function unsolvedRow(method: string, level: number, { code, diagnostics }: OcpError): StudyRow {
  return {
    method,
    level,
    status: REFUSALS.includes(code) ? "refused" : "failed",
    reason: diagnostics[0].message,
    h: null,
    nodes: null,
    unknowns: null,
    objective: null,
    error: null,
    order: null,
    stateError: null,
    stateOrder: null,
    residual: null,
    eta: null,
    phases: [],
    seconds: null,
  };
}
