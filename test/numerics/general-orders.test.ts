// Nonlinear, convective and evolving problems converge to manufactured solutions at the orders that theory gives.
// As for linear ones, the state and the adjoint p are chosen, and the source and the target follow from them.
import { describe, expect, it } from "vitest";
import { solve, type Result } from "../../src/index.js";
import { expectConverged } from "./support/compare.js";
import { preamble } from "./support/manufactured.js";

/** y = u = S and p = αS, where `operator` gives `image` on S, and its adjoint `adjointImage`. */
const driven = (operator: string, image: string, adjointImage: string) => `
let ys = S
let us = S
control u
minimize norm(y - S - alpha*(${adjointImage}))^2/2 + alpha/2 * norm(u)^2
subject to
  ${operator} = u - S + ${image}
  y = 0 on boundary
`;

const IN_SPACE = {
  "a cubic reaction": driven("-laplace(y) + 10*y^3", "lambda*S + 10*S^3", "lambda*S + 30*S^3"),
  "a wind": driven("-laplace(y) + dot(wind, grad(y))", "lambda*S + dot(wind, gradS)", "lambda*S - dot(wind, gradS)"),
  "a drift that is not free of divergence": driven(
    "div(x1*wind*y - grad(y))",
    "lambda*S + x1*dot(wind, gradS) + 3*S",
    "lambda*S - x1*dot(wind, gradS)",
  ),
  "a state that carries itself": driven(
    "-laplace(y) + y*dot(wind, grad(y))",
    "lambda*S + S*dot(wind, gradS)",
    "lambda*S - S*dot(wind, gradS)",
  ),
  "a diffusion that depends on the state": driven(
    "-div((1 + y^2) * grad(y))",
    "(1 + S^2)*lambda*S - 2*S*dot(gradS, gradS)",
    "(1 + S^2)*lambda*S",
  ),
  "a control that multiplies the state": `
let ys = S
let us = 2 - S^2
control u
minimize norm(y - S - alpha*(lambda + us)*S)^2/2 + alpha/2 * norm(u - 2)^2
subject to
  -laplace(y) + u*y = (lambda + us)*S
  y = 0 on boundary
`,
  "a radiating boundary": `
let ys = 1 + C/2
let us = C
control u
minimize norm(y - ys - alpha*lambda*C)^2/2 + norm(y - ys - 4*alpha*ys^3*C, boundary)^2/2 + alpha/2 * norm(u)^2
subject to
  -laplace(y) = u - C + lambda*C/2
  flux(y) + y^4 = ys^4 on boundary
`,
};

async function converged(source: string): Promise<Result> {
  const result = await solve(source);
  expectConverged(result);
  return result;
}

describe.each([
  {
    dimension: 2,
    domain: "rectangle([0, 1], [0, 1])",
    cells: 16,
    wind: "[3, -2]",
    gradS: "[cos(pi*x1)*Sr, sin(pi*x1)*cos(pi*x2)]",
  },
  {
    dimension: 3,
    domain: "box([0, 1], [0, 1], [0, 1])",
    cells: 7,
    wind: "[3, -2, 1]",
    gradS: "[cos(pi*x1)*Sr, sin(pi*x1)*cos(pi*x2)*sin(pi*x3), sin(pi*x1)*sin(pi*x2)*cos(pi*x3)]",
  },
])("orders of general problems in $dimension dimensions", ({ dimension, domain, cells, wind, gradS }) => {
  it.each(Object.entries(IN_SPACE))("%s", async (_, body) => {
    const header = `domain ${domain}\nlet wind = ${wind}\nlet gradS = pi*${gradS}\n${preamble(dimension)}`;
    const coarse = await converged(`${header}mesh cells = ${cells}${body}`);
    const fine = await converged(`${header}mesh cells = ${2 * cells}${body}`);
    for (const field of ["y", "u"]) {
      const order = Math.log2(coarse.errors[field] / fine.errors[field]);
      expect(order, `order of ${field}`).toBeGreaterThan(1.75);
      expect(order, `order of ${field}`).toBeLessThan(2.4);
    }
  });
});

/** y = cos(2t)(1 + x1), u = sin(1 − t) and p = αu. P1 holds them exactly, so all of the error is that of the steps. */
const evolving = (steps: number, scheme: string, kind: string) => `
domain rectangle([0, 1], [0, 1])
mesh cells = 3
time [0, 1], steps = ${steps}${scheme}
let alpha = 0.1
let ys = cos(2*t) * (1 + x1)
let us = sin(1 - t)
state y
control u ${kind}
minimize norm(y - ys - alpha*(cos(1 - t) + 3*ys^2*us))^2/2 + alpha/2 * ${kind ? "u^2" : "norm(u)^2"}
subject to
  dt(y) - laplace(y) + y^3 = u - us - 2*sin(2*t)*(1 + x1) + ys^3
  flux(y) = cos(2*t) on right
  flux(y) = -cos(2*t) on left
  initial(y) = 1 + x1
`;

describe.each([
  { order: 1, scheme: "", lag: 0 },
  { order: 2, scheme: ', scheme = "crank-nicolson"', lag: 0.5 },
])("order $order in time", ({ order, scheme, lag }) => {
  it.each(["", "uniform"])("with a control u %s", async (kind) => {
    const errorsWith = async (steps: number) => {
      const { fields, controls, times, mesh } = await converged(evolving(steps, scheme, kind));
      const states = fields.y as Float64Array[];
      const signal = kind ? (controls.u as number[]) : (fields.u as Float64Array[]).slice(1).map((u) => u[5]);
      const rms = (errors: number[]) => Math.hypot(...errors) / Math.sqrt(errors.length);
      return [
        rms(states.flatMap((y, k) => [...y].map((v, i) => v - Math.cos(2 * times[k]) * (1 + mesh.points[2 * i])))),
        rms(signal.map((u, k) => u - Math.sin(1 - times[k + 1] + lag / steps))),
      ];
    };
    const [coarse, fine] = [await errorsWith(64), await errorsWith(128)];
    coarse.forEach((error, k) => expect(Math.log2(error / fine[k])).toBeCloseTo(order, 1));
  });
});

describe("a long horizon", () => {
  it("has the steady solution in its middle", async () => {
    const source = (time: string, rate: string, initial: string) => `
domain rectangle([0, 1], [0, 1])
mesh cells = 6
${time}
state y
control u in [-1, 6]
minimize norm(y - x1)^2/2 + 1e-2/2 * norm(u)^2
subject to
  ${rate} - laplace(y) + 5*y^3 + grad(y)[2] = u
  y = 0 on left or top
  y <= 0.4
  ${initial}
`;
    const steady = await converged(source("", "0", ""));
    const long = await converged(source("time [0, 10], steps = 40", "dt(y)", "initial(y) = 0"));
    expect(steady.constraints[0].active).toBe(true);
    (long.fields.u as Float64Array[])[20].forEach((u, node) => expect(u).toBeCloseTo(steady.control[node], 5));
  });
});
