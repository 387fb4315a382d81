// The public API. docs/api.md describes it.
export { OcpError, type Diagnostic, type Span } from "./diagnostics/diagnostic.js";
export type { Iteration, PhaseReport, Status } from "./plan/outcome.js";
export { defaultLimits, type Limits } from "./runtime/limits.js";
export type {
  CompileOptions,
  InputField,
  MeshInput,
  PrepareOptions,
  RunOptions,
  SolveOptions,
} from "./runtime/options.js";
export { compile, solve, type Problem } from "./runtime/problem.js";
export type {
  ConstraintHistory,
  ConstraintResult,
  CostTerm,
  Misfit,
  Result,
  ResultDetails,
  ResultMesh,
  Sensor,
  ValueRange,
} from "./runtime/result.js";
export type { Solver } from "./runtime/solver.js";
export type { SweepRow } from "./sweep/row.js";
export { sweep, type Sweep, type SweepOptions } from "./sweep/sweep.js";
export type { TradeOff } from "./sweep/trade-off.js";
export type { SweepRange } from "./sweep/values.js";
