// Whether the solution keeps within the rows of each table.
import type { Lowered } from "../compiler/lowered.js";
import { diagnostic } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { CurveData } from "../plan/data.js";
import type { Outcome } from "../plan/outcome.js";

/** A discrete solution overshoots a little, which is no cause for alarm. Relative to the span of the knots. */
const SLACK = 1e-3;

export function curveCoverage(lowered: Lowered, curves: CurveData[], outcome: Outcome, file?: string): Diagnostic[] {
  if (outcome.status !== "converged") return [];
  const worst = new Map<number, { value: number; excess: number }>();
  for (const { curve, measures, outputs } of lowered.curveArguments) {
    const { knots } = curves[curve];
    const [first, last] = [knots[0], knots[knots.length - 1]];
    for (const value of [...measures.map((k) => outcome.measures[k]), ...outputs.map((k) => outcome.outputs[k])]) {
      const excess = Math.max(first - value, value - last) / (last - first);
      if (excess > (worst.get(curve)?.excess ?? SLACK)) worst.set(curve, { value, excess });
    }
  }
  return [...worst].map(([curve, { value }]) => {
    const [{ path, span }, { knots }] = [lowered.curves[curve], curves[curve]];
    const facts = { name: path, value: Number(value.toPrecision(6)), first: knots[0], last: knots[knots.length - 1] };
    return diagnostic("outside-table", facts, { file, span });
  });
}
