// What standard error says of a solve that found no solution, and what to try next.
import { diagnostic } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Result } from "../runtime/result.js";

const GENERAL_METHODS = ["newton", "interior-point", "least-miss"];

/** Empty if it converged. */
export function endingOf(result: Result, file: string): Diagnostic[] {
  const { status, reason, local } = result;
  if (status === "converged") return [];
  if (status === "infeasible") return [diagnostic("infeasible", { reason, local }, { file })];
  return [diagnostic("not-converged", { reason, remedy: remedyFor(result) }, { file })];
}

function remedyFor({ status, reason, phases, local, residual, constraints, times }: Result): string {
  if (reason.startsWith("the cost is unbounded"))
    return "check the sign of each term of the cost, and whether you meant minimize or maximize";
  if (reason.startsWith("at the first guess"))
    return "give the controls or the state a first guess at which the problem is sound, as in: start u = 1";
  if (status === "max-iterations") return "--solver max_iterations=N allows more, and --verbose shows each";
  if (!GENERAL_METHODS.includes(phases.at(-1)?.method ?? GENERAL_METHODS[0]))
    return "try a larger --tolerance or another --method";
  if (residual < 1e-4) return "it came close, so a larger --tolerance may do";
  const remedies = [
    local && "a first guess nearer to the solution, with start",
    "tighter bounds on the controls, or a larger cost for them",
    constraints.length > 0 && "looser constraints",
    local && times.length > 0 && "more steps",
  ];
  return `try ${remedies.filter(Boolean).join("; or ")}`;
}
