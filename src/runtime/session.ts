// What a workspace needs of a session, whether the addon is in this process or on ranks.
import type { MeshData } from "../plan/data.js";
import type { AssemblyReport, Iteration, MeshArrays, MeshSummary, Outcome } from "../plan/outcome.js";
import type { NativeCalls } from "./addon.js";
import type { Operation } from "./operation.js";

export interface Replies {
  open: { summary: MeshSummary; mesh: MeshArrays | null };
  prepare: AssemblyReport;
  solve: { outcome: Outcome; mesh: MeshArrays | null };
}

export type Requests = { [Name in keyof Replies]: NativeCalls[Name]["request"] };

export interface Session {
  open(request: Requests["open"], data: MeshData | undefined, operation: Operation): Promise<Replies["open"]>;
  prepare(request: Requests["prepare"], operation: Operation): Promise<Replies["prepare"]>;
  solve(
    request: Requests["solve"],
    operation: Operation,
    onIteration: (iteration: Iteration) => void,
  ): Promise<Replies["solve"]>;
  /** Offers the session's memory to waiting solves if it stays idle. */
  rest(): void;
  /** False if the session is gone, and another must be opened. */
  wake(): boolean;
  close(): void;
}
