// A dense primal-dual interior point method in the free variables of a chain. Every iterate solves the state equation.
import { addTo, dot, Lu } from "../matrix.js";
import type { Chain } from "./chain.js";
import { scale, valueOf, type Linear } from "./stage.js";

/** form ≤ bound, or form = bound. A hard limit is one on free variables that the start meets strictly. */
export interface Limit {
  form: Linear;
  bound: number;
  kind: "hard" | "inequality" | "equality";
}

export interface Program {
  chain: Chain;
  free: number[];
  cost: Linear;
  limits: Limit[];
  /** Replaces ACCEPTABLE. */
  acceptable?: number;
  /** The search may end at any point that passes this. */
  enough?(values: Float64Array): boolean;
}

export interface Optimum {
  values: Float64Array;
  multipliers: number[];
}

/**
 * The duality gap and the Newton decrement, relative to the cost: what it must reach, and what it then tries for in
 * a few more rounds, since a control at a weakly active bound is only as good as the root of the gap.
 */
const [ACCEPTABLE, ACCURACY, EXTRA_ROUNDS] = [1e-13, 1e-17, 6];

/** A limit at an iterate, and the Newton step of its slack and multiplier. An equality has no slack. */
interface Row extends Limit {
  size: number;
  slack: number;
  multiplier: number;
  gradient: Float64Array;
  miss: number;
  slackStep: number;
  multiplierStep: number;
}

const sum = <T>(items: T[], term: (item: T) => number) => items.reduce((total, item) => total + term(item), 0);

export function minimise({ chain, free, cost, limits, enough, acceptable = ACCEPTABLE }: Program): Optimum {
  let values: Float64Array = Float64Array.from(chain.start);
  if (!chain.solve(values)) throw new Error("The reference found no state at its start");
  const sizes = free.map((variable) => Math.max(1, Math.abs(values[variable])));
  const firstSlopes = chain.derivatives(values, free).gradient(cost);
  const firstScale =
    Math.abs(valueOf(cost, values)) + sum([...sizes.keys()], (i) => Math.abs(firstSlopes[i]) * sizes[i]) || 1;
  let barrier = firstScale / Math.max(limits.length, 1);
  const rows = limits.map((limit) => firstRow(limit, values, barrier));
  const slacked = rows.filter(({ kind }) => kind !== "equality");

  let best: (Optimum & { error: number }) | undefined;
  for (let round = 0, lastRound = 300; round < lastRound; round++) {
    if (enough?.(values)) return { values, multipliers: [] };
    const costScale = Math.abs(valueOf(cost, values)) + 1e-4 * firstScale;
    const derivatives = chain.derivatives(values, free);
    for (const row of rows) {
      row.gradient = derivatives.gradient(row.form);
      row.miss = valueOf(row.form, values) + row.slack - row.bound;
    }
    const hessian = derivatives.hessian([...cost, ...rows.flatMap((row) => scale(row.multiplier, row.form))]);
    const damping = sizes.map((size) => costScale / size ** 2);
    const { step, decrement } = newtonStep(hessian, derivatives.gradient(cost), rows, barrier, damping);

    const gap = sum(slacked, (row) => row.slack * row.multiplier);
    const feasible = rows.every(({ miss, size }) => Math.abs(miss) <= 100 * acceptable * size);
    const error = feasible ? (gap + decrement) / costScale : Infinity;
    if (error < (best?.error ?? acceptable)) {
      best = { values, error, multipliers: rows.map((row) => row.multiplier + row.multiplierStep) };
      lastRound = Math.min(lastRound, round + EXTRA_ROUNDS);
    }
    if (best && (error <= ACCURACY || error > best.error)) return best;

    const merit = (at: Float64Array, length: number) =>
      valueOf(cost, at) +
      sum(rows, (row) => {
        const slack = row.slack + length * row.slackStep;
        const price = 2 * Math.abs(row.multiplier + row.multiplierStep);
        const miss = Math.abs(valueOf(row.form, at) + slack - row.bound);
        return price * miss - (row.kind === "equality" ? 0 : barrier * Math.log(slack));
      });
    const reach = (ratio: (row: Row) => number) => 0.995 / Math.max(0.995, ...slacked.map((row) => -ratio(row)));
    const from = values;
    const move = from.map((_, variable) => dot(derivatives.rows[variable], step));
    // Near the end a full step may raise the merit, by the curvature of the limits or by round-off.
    const ceiling = decrement < 1e-5 * costScale ? Infinity : merit(from, 0);
    let length = reach((row) => row.slackStep / row.slack);
    for (; ; length /= 2) {
      if (!(length > 1e-14)) throw new Error("The reference found no step");
      values = addTo(from.slice(), length, move);
      if (chain.solve(values) && merit(values, length) <= ceiling) break;
    }
    const dualLength = reach((row) => row.multiplierStep / row.multiplier);
    for (const row of rows) {
      row.slack += length * row.slackStep;
      row.multiplier += dualLength * row.multiplierStep;
    }
    const shrinkage = Math.max(0.03, (1 - Math.min(length, dualLength)) ** 2);
    const goal = Math.max(shrinkage * sum(slacked, (row) => row.slack * row.multiplier), 0.01 * decrement);
    barrier = Math.min(
      length < 0.2 ? Infinity : barrier,
      Math.max(goal, 0.1 * ACCURACY * costScale) / Math.max(slacked.length, 1),
    );
  }
  if (!best) throw new Error("The reference did not reach the minimiser");
  return best;
}

function firstRow(limit: Limit, values: Float64Array, barrier: number): Row {
  const value = valueOf(limit.form, values);
  const size = Math.max(1, Math.abs(value), Math.abs(limit.bound));
  const room = limit.bound - value;
  const slack = { hard: room, inequality: Math.max(Math.abs(room), 0.1 * size), equality: 0 }[limit.kind];
  const multiplier = slack && barrier / slack;
  return { ...limit, size, slack, multiplier, gradient: values, miss: 0, slackStep: 0, multiplierStep: 0 };
}

/** Also sets each row's steps. Tight rows keep their multipliers as unknowns, since eliminating them costs digits. */
function newtonStep(hessian: Float64Array[], gradient: Float64Array, rows: Row[], barrier: number, damping: number[]) {
  const n = gradient.length;
  const tight = rows.filter((row) => row.kind !== "hard" && row.slack < 1e-4 * row.size);
  const loose = rows.filter((row) => !tight.includes(row));
  const load = new Float64Array(n + tight.length);
  const matrix = Array.from(load, () => new Float64Array(load.length));
  const lagrangian = gradient.slice();
  for (const row of rows) addTo(lagrangian, row.multiplier, row.gradient);
  for (const { gradient: a, slack, multiplier, miss } of loose) {
    addTo(lagrangian, (barrier + multiplier * miss) / slack - multiplier, a);
    a.forEach((entry, i) => entry && addTo(hessian[i], (entry * multiplier) / slack, a));
  }
  load.set(lagrangian.map((entry) => -entry));
  hessian.forEach((row, i) => matrix[i].set(row));
  const compliance = (row: Row) => (row.kind === "equality" ? 0 : row.slack / row.multiplier);
  tight.forEach((row, k) => {
    row.gradient.forEach((entry, i) => (matrix[i][n + k] = matrix[n + k][i] = entry));
    matrix[n + k][n + k] = -compliance(row);
    load[n + k] = -row.miss - (row.kind === "equality" ? 0 : barrier / row.multiplier - row.slack);
  });

  for (let shift = 1e-13; shift < 1e12; shift = Math.max(10 * shift, 1e-6)) {
    damping.forEach((entry, i) => (matrix[i][i] = hessian[i][i] + shift * entry));
    const solution = new Lu(matrix).solve(load);
    const step = solution.subarray(0, n);
    for (const row of rows) row.slackStep = row.kind === "equality" ? 0 : -row.miss - dot(row.gradient, step);
    for (const row of loose)
      row.multiplierStep = (barrier - row.multiplier * row.slackStep) / row.slack - row.multiplier;
    tight.forEach((row, k) => (row.multiplierStep = solution[n + k]));
    const curvature =
      sum([...step.keys()], (i) => step[i] * dot(step, matrix[i])) -
      sum(loose, (row) => dot(row.gradient, step) ** 2 / compliance(row)) +
      sum(rows, (row) => (row.kind === "equality" ? 0 : row.slackStep ** 2 / compliance(row)));
    // The merit falls at least at the rate of their sum, so towards a missed limit the curvature may have any sign.
    const pull = sum(rows, (row) => Math.abs(row.miss * (row.multiplier + row.multiplierStep)));
    if (curvature + pull >= 0) return { step, decrement: curvature + pull };
  }
  throw new Error("The reference found no direction of descent");
}
