// A multiplier is the rate at which the optimal cost improves as its limit is loosened.
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";

const problem = (constraint: string, time: boolean, sense: "minimize" | "maximize") => `
param slack = 0
domain rectangle([0, 2], [0, 1])
mesh cells = ${time ? "[8, 4]" : "[20, 10]"}
${time ? "time [0, 2], steps = 6" : ""}
state T
control q on x1 < 1.2 in [0, 40]
control P uniform in [0, 30]
${sense} ${sense === "minimize" ? 1 : -1} * (norm(T - 3)^2 + 1e-2 * norm(q)^2 + 1e-2 * P^2)
subject to
  ${time ? "dt(T)" : "0"} - div((1 + 0.1*T) * grad(T)) + grad(T)[1] = q
  T = 0 on left
  flux(T) + 0.1 * T^3 = P on right
  ${time ? "initial(T) = 0" : ""}
  ${constraint}
`;

const STEADY = [
  "T <= 2 + 0.2*x2 + slack",
  "T >= 3.4 - slack on x1 > 1.5",
  "-1 - slack <= T <= 2 + slack",
  "T + 0.1*q <= 3 + slack on x1 < 1.2",
  "integral(q) + P <= 5 + slack",
  "at(T, [0.33, 0.41]) >= 3 - slack",
  "norm(grad(T))^2 <= 4 + slack",
  "mean(T) = 1.5 + slack",
];
const IN_TIME = [
  "T <= 2 + slack",
  "mean(T) <= 1 + slack",
  "total(P + integral(q)) <= 8 + slack",
  "final(mean(T)) >= 4 - slack",
];

async function expectPrice(source: string, improvement: 1 | -1): Promise<void> {
  const step = 1e-4;
  const results = await Promise.all([0, step, -step].map((slack) => solve(source, { params: { slack } })));
  const [{ constraints }, looser, tighter] = results;
  expect(results.map(({ status }) => status)).toEqual(["converged", "converged", "converged"]);
  expect(constraints.map(({ active }) => active)).toEqual([true]);
  const rate = (improvement * (looser.objective - tighter.objective)) / (2 * step);
  expect(constraints[0].multiplier / rate).toBeCloseTo(1, 4);
}

describe("shadow prices match finite differences of the optimal cost", () => {
  it.each(STEADY)("for %s", (constraint) => expectPrice(problem(constraint, false, "minimize"), -1));
  it.each(IN_TIME)("for %s, in time", (constraint) => expectPrice(problem(constraint, true, "minimize"), -1));
  it("for a maximum", () => expectPrice(problem(STEADY[0], false, "maximize"), 1));
});
