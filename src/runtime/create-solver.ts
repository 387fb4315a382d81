// Apart from solver.ts, so that the package's public types import nothing of the workspace, or of Node.
import { failure } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { Operation } from "./operation.js";
import type { ResultMesh } from "./result.js";
import { readOptions, type Settings } from "./settings.js";
import type { Solver } from "./solver.js";
import type { Workspace } from "./workspace.js";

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
      void workspace?.close();
      workspace = undefined;
    },
  };
}
