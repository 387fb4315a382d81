// A problem that is assembled once and solved many times.
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { RunOptions } from "./options.js";
import type { Result, ResultMesh } from "./result.js";

export interface Solver {
  /** The mesh of the last solve, or of `prepare`. Results share its arrays, so do not write to them. */
  readonly mesh: ResultMesh;
  /** What `prepare` noticed. */
  readonly notices: readonly Diagnostic[];
  /** One at a time. Rebuilds only what the options change, and starts from the last solution. */
  solve(options?: RunOptions): Promise<Result>;
  /** Frees the solver's memory, and stops a solve that is running. Results stay valid. */
  close(): void;
}
