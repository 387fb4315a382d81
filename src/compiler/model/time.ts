// The time statement.
import type { Expression, TimeStatement } from "../../../grammar/tree.js";
import { closest, listed } from "../../diagnostics/suggest.js";
import { SCHEMES, TIME_SETTINGS } from "../../syntax/builtins.js";
import type { Range } from "../../syntax/positions.js";
import type { Context } from "./context.js";
import type { Expressions } from "./expressions.js";
import { asField } from "./shapes.js";
import { constantSite } from "./site.js";
import { wordOf } from "./solver-options.js";

export interface Time {
  /** The start, and the end of each step. */
  times: number[];
  step: number;
  /** Whether the equation and totals are taken at the middle of each step, not at its end. */
  midpoint: boolean;
}

const USUAL_STEPS = 50;

/** `doublings` of the steps come on top of the source's. */
export function evaluateTime(evaluator: Expressions, statement: TimeStatement, doublings: number): Time {
  const context: Context = evaluator.context;
  const refuse = (problem: string, at: Range, hint = "write it like this: time [0, 2], steps = 80"): never =>
    context.report.refuse("bad-time", { problem, hint }, at);
  const range = evaluator.value(statement.range, constantSite("the time"));
  const ends =
    range.kind === "list" ? range.items.map((item) => context.graph.number(asField(context, item).ref) ?? NaN) : [];
  const [start, end] = ends;
  if (ends.length !== 2) refuse("the time needs its start and its end, in square brackets", statement.range);
  if (!(start < end && Number.isFinite(end - start)))
    refuse(`time cannot run from ${start} to ${end}`, statement.range);

  const given = new Map<string, Expression>();
  for (const { key, value } of statement.settings) {
    const near = closest(key.name, TIME_SETTINGS.keys());
    if (!TIME_SETTINGS.has(key.name))
      refuse(
        `time has no setting "${key.text}"`,
        key,
        near ? `did you mean ${near}?` : `the settings are ${listed([...TIME_SETTINGS.keys()])}`,
      );
    if (given.has(key.name)) refuse(`${key.text} is given twice`, key, "keep one of them");
    given.set(key.name, value);
  }
  const [stepsAt, schemeAt] = [given.get("steps"), given.get("scheme")];
  const written = stepsAt ? evaluator.number(stepsAt, "the steps") : USUAL_STEPS;
  if (!Number.isInteger(written) || written < 1)
    refuse(`steps is ${written}, but must be a whole number of at least 1`, stepsAt ?? statement);
  const steps = written * 2 ** doublings;
  if (steps > context.limits.steps)
    context.report.refuse("too-many-steps", { steps, limit: context.limits.steps }, stepsAt ?? statement);
  const scheme = schemeAt ? wordOf(evaluator, schemeAt) : SCHEMES[0];
  if (!SCHEMES.includes(scheme))
    refuse(
      `there is no scheme "${scheme}"`,
      schemeAt ?? statement,
      `write ${listed(
        SCHEMES.map((each) => `"${each}"`),
        "or",
      )}`,
    );

  const times = Array.from({ length: steps + 1 }, (_, k) => (k === steps ? end : start + ((end - start) * k) / steps));
  if (times.some((time, k) => k > 0 && !(time > times[k - 1])))
    refuse("the steps are too short to tell their ends apart", statement.range, "start the time nearer to 0");
  return { times, step: (end - start) / steps, midpoint: scheme === "crank-nicolson" };
}
