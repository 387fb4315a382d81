// A primal active-set method for  min q(u) + Σ wᵢ|uᵢ|,  lower ≤ u ≤ upper,  q strictly convex and quadratic.
// The bounds and zero cut each axis into pieces on which the cost is quadratic. The method minimises over the unknowns
// inside a piece, then frees those at an end whose one-sided derivative is negative, until there are none. The cost
// falls at every step, so it ends at the minimiser whatever the start.
import { dot, plus } from "./matrix.js";
import type { ReducedCost } from "./reduced.js";

interface Piece {
  from: number;
  to: number;
  /** The derivative of the L1 term on it. */
  slope: number;
}

/** A move of this size, relative to the control, is far below every tolerance that is tested. */
const NEGLIGIBLE = 1e-11;

const largest = (v: Float64Array) => v.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const clamp = (value: number, from: number, to: number) => Math.min(Math.max(value, from), to);

export function minimise(cost: ReducedCost, start: Float64Array): Float64Array {
  const { lower, upper } = cost.problem;
  let u: Float64Array = start.map((value, node) => clamp(value, lower[node], upper[node]));
  u = minimiseOnFace(cost, u, false);
  for (let round = 0; round < 2000; round++) {
    const next = minimiseOnFace(cost, u, true);
    if (largest(plus(next, -1, u)) <= NEGLIGIBLE * largest(next)) return next;
    u = next;
  }
  throw new Error("The reference did not reach the minimiser");
}

/** The piece in which each unknown may move. One at an end has a piece only if `release` is set and the cost falls. */
function piecesAt(cost: ReducedCost, u: Float64Array, gradient: Float64Array, release: boolean): Map<number, Piece> {
  const { lower, upper, sparsity, controlNodes } = cost.problem;
  const face = new Map<number, Piece>();
  for (const node of controlNodes) {
    const [from, to, w] = [lower[node], upper[node], sparsity[node]];
    const pieces =
      w === 0
        ? [{ from, to, slope: 0 }]
        : [
            { from, to: Math.min(to, 0), slope: -w },
            { from: Math.max(from, 0), to, slope: w },
          ];
    for (const piece of pieces.filter((candidate) => candidate.from < candidate.to)) {
      const derivative = gradient[node] + piece.slope;
      const falls = (u[node] === piece.from && derivative < 0) || (u[node] === piece.to && derivative > 0);
      if ((piece.from < u[node] && u[node] < piece.to) || (release && falls)) face.set(node, piece);
    }
  }
  return face;
}

/** Newton steps, each fixing the unknowns that it takes to an end of their piece, until one fits whole. */
function minimiseOnFace(cost: ReducedCost, start: Float64Array, release: boolean): Float64Array {
  let u = start;
  let gradient = cost.gradient(u);
  const face = piecesAt(cost, u, gradient, release);
  while (face.size > 0) {
    const descent = gradient.map((value, node) => -value - (face.get(node)?.slope ?? 0));
    const direction = cost.solveOnFace([...face.keys()], descent, (NEGLIGIBLE / 10) * largest(u));
    const room = new Map<number, number>();
    for (const [node, { from, to }] of face) {
      if (direction[node] !== 0) room.set(node, ((direction[node] > 0 ? to : from) - u[node]) / direction[node]);
    }
    const blocked = Math.min(...room.values());
    if (blocked >= 1) return advance(u, 1, direction, face, room);

    // The step to the first end always lowers the cost; a longer, projected one is taken if it does so too.
    const lowersCost = (length: number) => {
      const move = plus(advance(u, length, direction, face, room), -1, u);
      return dot(move, cost.hessianTimes(move)) / 2 < dot(move, descent);
    };
    const length = [1, 0.3, 0.1, 0.01, 0.001].find((trial) => trial > blocked && lowersCost(trial)) ?? blocked;
    u = advance(u, length, direction, face, room);
    for (const [node, limit] of room) if (limit <= length) face.delete(node);
    gradient = cost.gradient(u);
  }
  return u;
}

function advance(
  u: Float64Array,
  length: number,
  direction: Float64Array,
  face: Map<number, Piece>,
  room: Map<number, number>,
): Float64Array {
  const next = u.slice();
  for (const [node, { from, to }] of face) {
    const end = direction[node] > 0 ? to : from;
    next[node] = (room.get(node) ?? Infinity) <= length ? end : clamp(u[node] + length * direction[node], from, to);
  }
  return next;
}
