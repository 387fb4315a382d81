// The parts of a result that concern several controls, constraints and time.
import type { LoweredData } from "../compiler/lowered.js";
import type { Outcome } from "../plan/outcome.js";
import type { ConstraintResult, Result } from "./result.js";

/** The names that a reason lists, at most. */
const MOST_NAMED = 4;

/** An array with the nodes of each of several instants in turn, as one for each entry of the times. */
export function framesOf<T extends Float64Array | Int8Array>(values: T, nodes: number, instants: number): T[] {
  const stored = values.length / nodes;
  // What belongs to the steps has nothing at the start, and what is steady has one frame for all.
  const frameAt = (instant: number) => Math.max(0, instant - (instants - stored));
  const frames = Array.from({ length: stored }, (_, k) =>
    stored === 1 ? values : (values.subarray(k * nodes, (k + 1) * nodes) as T),
  );
  return Array.from({ length: instants }, (_, instant) => frames[frameAt(instant)] ?? values);
}

export function controlsOf({ controls, assembly }: LoweredData, outcome: Outcome): Result["controls"] {
  const { general } = assembly;
  return Object.fromEntries(
    controls.flatMap((name, index) => {
      const { uniform, steady } = general.controls[index];
      return uniform ? [[name, steady ? outcome.controls[index][0] : [...outcome.controls[index]]]] : [];
    }),
  );
}

export function fieldsOf(
  { controls, assembly }: LoweredData,
  outcome: Outcome,
  state: string,
  nodes: number,
): Result["fields"] {
  const { general } = assembly;
  const named: [string, Float64Array][] = controls.flatMap((name, index) =>
    general.controls[index].uniform ? [] : [[name, outcome.controls[index]]],
  );
  const instants = general.times.length;
  return Object.fromEntries(
    [[state, outcome.state] as const, ...named].map(([name, values]) => [
      name,
      instants > 1 ? framesOf(values, nodes, instants) : values,
    ]),
  );
}

export function constraintsOf({ constraints, assembly }: LoweredData, outcome: Outcome): ConstraintResult[] {
  const { times, constraints: planned } = assembly.general;
  const isInfeasible = outcome.status === "infeasible";
  return constraints.map(({ text, limits }) => {
    const reports = limits.map((index) => ({ ...outcome.constraints[index], plan: planned[index] }));
    const sum = (key: "active" | "multiplier") => reports.reduce((total, report) => total + report[key], 0);
    const weight = (report: (typeof reports)[number]) =>
      isInfeasible ? report.violation : Math.abs(report.multiplier);
    const worst = sum("active") > 0 ? reports.reduce((a, b) => (weight(b) > weight(a) ? b : a)) : undefined;
    return {
      text,
      active: sum("active") > 0,
      violation: Math.max(0, ...reports.map(({ violation }) => violation)),
      multiplier: isInfeasible ? NaN : sum("multiplier"),
      count: sum("active"),
      point: worst?.plan.pointwise ? worst.point : null,
      time:
        worst && times.length > 1 && (worst.plan.pointwise || worst.plan.rows.length > 1) ? times[worst.instant] : null,
    };
  });
}

/** For each line that holds at the nodes, its multipliers there at each instant; null for the others. */
export function contactOf(
  { constraints, assembly }: LoweredData,
  outcome: Outcome,
  nodes: number,
): (Float64Array[] | null)[] {
  const { times, constraints: planned } = assembly.general;
  return constraints.map(({ limits }) => {
    const pointwise = limits.filter((index) => planned[index].pointwise);
    if (pointwise.length === 0) return null;
    return times.map((_, instant) => {
      const sums = new Float64Array(nodes);
      for (const index of pointwise) {
        const first = (instant - planned[index].firstInstant) * nodes;
        if (first >= 0)
          outcome.constraints[index].multipliers
            .subarray(first, first + nodes)
            .forEach((value, node) => (sums[node] += value));
      }
      return sums;
    });
  });
}

/** Gives the test for a miss that is more than the round-off beside the largest. */
export function missTest(constraints: ConstraintResult[]): (constraint: ConstraintResult) => boolean {
  const largest = constraints.reduce((most, { violation }) => Math.max(most, violation), 0);
  return ({ violation }) => violation > 1e-6 * largest;
}

/** Names the constraints that are missed at the least, and those that stand in their way. */
export function infeasibility(constraints: ConstraintResult[]): string {
  const isMissed = missTest(constraints);
  const listed = (items: string[]) =>
    [...items.slice(0, MOST_NAMED), ...(items.length > MOST_NAMED ? [`${items.length - MOST_NAMED} more`] : [])].join(
      "; ",
    );
  const rounded = (value: number) => Number(value.toPrecision(6));
  const missed = constraints.filter(isMissed).map(({ text, violation, point, time }) => {
    const place =
      (point ? ` at (${point.map((x) => Number(x.toPrecision(12))).join(", ")})` : "") +
      (time === null ? "" : ` when t = ${rounded(time)}`);
    return `${text} is missed by ${rounded(violation)}${place}`;
  });
  // A number of the state within the equation is tied to it by a constraint that the user did not write.
  if (missed.length === 0) return "the equation seems to have no solution for any control within its bounds";
  const others = constraints.filter((each) => each.active && !isMissed(each)).map(({ text }) => text);
  return `no control within its bounds meets the constraints: at best, ${listed(missed)}${others.length > 0 ? `, given ${listed(others)}` : ""}`;
}
