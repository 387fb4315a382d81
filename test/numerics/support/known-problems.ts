// Problems from the literature, as models for the reference and as the files that a user would write.
import { constant, one, zero } from "./fields.js";
import { everywhere, wholeBoundary, type Domain, type Field, type Model } from "./model.js";

const { PI, sin, exp } = Math;

export const square = (n: number): Domain => ({ kind: "grid", extent: [1, 1], cells: [n, n] });
export const cube = (n: number): Domain => ({ kind: "grid", extent: [1, 1, 1], cells: [n, n, n] });

/** The class of Song and Yu: −Δy = u, y = 0 on the boundary, J = ½‖y − target‖² + α/2 ‖u‖². */
export function poissonModel(domain: Domain, target: Field, alpha: number, lower: number, upper: number): Model {
  return {
    domain,
    diffusion: one,
    dirichlet: [{ part: wholeBoundary, value: zero }],
    control: { part: everywhere, gain: one, weight: constant(alpha), lower: constant(lower), upper: constant(upper) },
    tracking: [{ part: everywhere, weight: one, target }],
  };
}

/** Example 1 of Song and Yu. */
export function example1(refine: number): Model {
  const target: Field = { text: "((1 - s1^2 - s2^2) * s1)", at: ([a, b]) => (1 - a * a - b * b) * a };
  return poissonModel({ kind: "disk", refine }, target, 0.1, -0.2, 0.2);
}

/** Stadler's data. */
export function hardCase(domain: Domain, alpha: number): Model {
  const target: Field = {
    text: "(sin(2*pi*s1) * sin(2*pi*s2) * exp(2*s1) / 6)",
    at: ([a, b]) => (sin(2 * PI * a) * sin(2 * PI * b) * exp(2 * a)) / 6,
  };
  return poissonModel(domain, target, alpha, -30, 30);
}

/** Example 2 of Song and Yu, with the sign of its target corrected. */
export const EXAMPLE_2 = `
param n = 64
param alpha = 1e-3
domain rectangle([0, 1], [0, 1])
mesh cells = n
state y
control u in [0.3, 1]
let s = sin(pi*x1) * sin(pi*x2)
let r = clamp(2*s, 0.3, 1)
minimize 1/2 * norm(y - 4*pi^2*alpha*s - response(r))^2 + alpha/2 * norm(u)^2
subject to
  -laplace(y) = u
  y = 0 on boundary
exact u = r
`;

/**
 * The discrete problem of Example 2 without `response`: its state less the response to r solves −Δy = u − r.
 * The control, the adjoint and the cost are the same.
 */
export function shiftedExample2(n: number): Model {
  const bump = ([a, b]: readonly number[]) => sin(PI * a) * sin(PI * b);
  const target: Field = { text: "(4*pi^2*1e-3*sin(pi*s1)*sin(pi*s2))", at: (s) => 4e-3 * PI ** 2 * bump(s) };
  return {
    ...poissonModel(square(n), target, 1e-3, 0.3, 1),
    source: { text: "(-clamp(2*sin(pi*s1)*sin(pi*s2), 0.3, 1))", at: (s) => -Math.min(Math.max(2 * bump(s), 0.3), 1) },
  };
}

/** Tröltzsch, Optimal Control of Partial Differential Equations, section 2.9.2. */
export const TROELTZSCH = `
param n = 32
domain rectangle([0, 1], [0, 1])
mesh cells = n
state y
control u in [0, 1]
let rho2 = (x1 - 0.5)^2 + (x2 - 0.5)^2
let best = clamp(12*rho2 - 1/3, 0, 1)
minimize 1/2 * norm(y + 142/3 - 12*rho2)^2 + 1/2 * norm(u)^2 - 12 * integral(y, boundary)
subject to
  -laplace(y) + y = u + 1 - best
exact u = best
exact y = 1
`;
