// A problem that is assembled once and solved many times.
import { failure } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { Operation } from "./operation.js";
import type { RunOptions } from "./options.js";
import type { Result, ResultMesh } from "./result.js";
import { readOptions, type Settings } from "./settings.js";
import type { Workspace } from "./workspace.js";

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

export function createSolver(prepared: Workspace, settings: Settings, notices: Diagnostic[]): Solver {
  let workspace: Workspace | undefined = prepared;
  let mesh = prepared.mesh as ResultMesh;
  let running: Operation | undefined;
  return {
    get mesh() {
      return mesh;
    },
    notices,
    async solve(options) {
      const operation = new Operation(readOptions("run", options, settings));
      const open = workspace;
      if (!open) throw failure("solver-closed", {});
      if (running) throw failure("solver-busy", {});
      running = operation;
      try {
        return await operation.run(() => open.solve(operation));
      } finally {
        running = undefined;
        mesh = open.mesh ?? mesh;
      }
    },
    close() {
      running?.stop(failure("solver-closed", {}));
      workspace?.close();
      workspace = undefined;
    },
  };
}
