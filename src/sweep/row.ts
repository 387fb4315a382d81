// What a sweep keeps of each solve.
import type { OcpError } from "../diagnostics/diagnostic.js";
import type { Status } from "../plan/outcome.js";
import type { Result } from "../runtime/result.js";

type Kept = "reason" | "params" | "terms" | "misfits" | "controls" | "fieldControls" | "reports" | "constraints";

/** Without a result, the numbers are null and the lists are empty. */
export interface SweepRow extends Pick<Result, Kept> {
  /** "failed": the solve was refused or stopped, and `reason` is the error's message. */
  status: Status | "failed";
  objective: number | null;
  stateRange: Result["stateRange"] | null;
  /** Whether the optimum may be only local. */
  local: boolean;
  residual: number | null;
  /** Of all phases and meshes. */
  iterations: number | null;
  seconds: number | null;
  /** Whether this is the corner of its trade-off curve. */
  corner: boolean;
}

export function solvedRow(result: Result): SweepRow {
  const { params, status, reason, objective, terms, misfits, controls, fieldControls, reports, constraints } = result;
  return {
    ...{ params, status, reason, objective, terms, misfits, controls, fieldControls, reports, constraints },
    stateRange: result.stateRange,
    local: result.local,
    residual: result.residual,
    iterations: result.phases.reduce((sum, { iterations }) => sum + iterations, 0),
    seconds: result.seconds.total,
    corner: false,
  };
}

export function failedRow(params: Record<string, number>, { diagnostics }: OcpError): SweepRow {
  return {
    params,
    status: "failed",
    reason: diagnostics[0].message,
    objective: null,
    terms: [],
    misfits: [],
    controls: {},
    fieldControls: [],
    reports: {},
    constraints: [],
    stateRange: null,
    local: false,
    residual: null,
    iterations: null,
    seconds: null,
    corner: false,
  };
}
