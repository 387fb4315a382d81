// Problems that are hard on the general method, and problems that have no solution.
import { describe, expect, it } from "vitest";
import { solve, type SolveOptions } from "../../src/index.js";

async function converged(source: string, options: SolveOptions = {}) {
  const result = await solve(source, options);
  expect([result.status, result.reason]).toEqual(["converged", ""]);
  return result;
}

const onSquare = (cells: number, rest: string) =>
  `domain rectangle([0, 1], [0, 1])\nmesh cells = ${cells}\nstate y\n${rest}`;

const withEquation = (equation: string, cost = "norm(y - 1)^2 + 1e-3*norm(u)^2", control = "u in [-1, 1]") =>
  onSquare(8, `control ${control}\nminimize ${cost}\nsubject to\n${equation}\ny = 0 on boundary`);

describe("the general method converges", () => {
  it("on a nonlinear problem whose bounds are degenerate, with the exact multiplier", async () => {
    const result = await converged(`
      domain rectangle([0, 2], [0, 1])
      mesh cells = [20, 10]
      state T
      control q on x1 < 1.2 in [0, 40]
      control P uniform in [0, 30]
      minimize norm(T - 3)^2 + 1e-2 * norm(q)^2 + 1e-2 * P^2
      subject to
        -div((1 + 0.1*T) * grad(T)) + grad(T)[1] = q
        T = 0 on left
        flux(T) + 0.1 * T^3 = P on right
        T <= 2 + 0.2*x2`);
    expect(result.objective).toBeCloseTo(4.171740187, 7);
    expect(result.constraints[0].multiplier).toBeCloseTo(3.15492, 4);
  });

  it.each([0, 5])("to a cost of zero, where many controls reach the target in a wind of %d", async (wind) => {
    const result = await converged(
      onSquare(
        24,
        `control u in [-4, 4]
        minimize norm(y - response(2 * (0.4 + sin(7*x1 + 2) * sin(3*x2))), top)^2
        subject to
          dot([${wind}, 0], grad(y)) - laplace(y) = u
          y = 0 on left or bottom`,
      ),
    );
    expect(result.objective).toBeLessThan(1e-18);
  });

  it("along the curved valley of a furnace schedule", async () => {
    const result = await converged(`
      domain interval([0, 0.1])
      mesh cells = 10
      time [0, 10800], steps = 18
      state T
      control furnace uniform in [600, 1550]
      minimize final(mean((T - 1400)^2)) + 1e-3 * (furnace / 1000)^4
      subject to
        7850 * 650 * dt(T) - div((54 - 0.02 * T) * grad(T)) = 0
        flux(T) = 0.7 * 5.670e-8 * (furnace^4 - T^4) on right
        initial(T) = 300
        T <= 1420`);
    expect(result.constraints[0].violation).toBeLessThan(1e-6);
  });

  it("to the published limit of MBndryCntrl1", async () => {
    const problem = `control u on boundary in [0, 10]
      minimize norm(y - 3 - 5*x1*(x1 - 1)*x2*(x2 - 1))^2/2 + 0.005*norm(u)^2
      subject to\n-laplace(y) = 20\ny = u on boundary\ny <= 3.5`;
    expect((await converged(onSquare(16, problem))).objective).toBeCloseTo(0.20353278, 7);
    expect((await converged(onSquare(96, problem))).objective).toBeCloseTo(0.205, 3);
  });

  it("where a layer is far thinner than a cell", async () => {
    const source = onSquare(
      48,
      `control u in [-1, 0.5]\nminimize norm(y - cos(9*x1)*sin(5*x2))^2 + 1e-7*norm(u)^2
      subject to\n-1e-6*laplace(y) + y = u\ny = 0 on boundary`,
    );
    const general = await converged(source, { solver: { method: "newton" } });
    expect((await converged(source)).objective / general.objective).toBeCloseTo(1, 9);
  });

  it("past trial points at which the equation is singular", async () => {
    const result = await converged(
      onSquare(
        3,
        `control u in [-1, 1]\ncontrol P uniform in [0, 1]\ncontrol g on left in [0, 1]
        minimize norm(u)^2 + norm(y - 1)^2
        subject to\n-div((1 + u)*grad(y)) = u + P\nflux(y) = g on left\ny = 0 on right\nP <= 1`,
      ),
    );
    expect(result.controls.P).toBeCloseTo(1, 8);
  });

  it("to the same bits on any number of threads", async () => {
    const source = withEquation("-laplace(y) + y^3 + 5*grad(y)[1] = u\ny <= 0.03").replace("cells = 8", "cells = 70");
    const one = await converged(source, { threads: 1 });
    expect((await converged(source, { threads: 2 })).control).toEqual(one.control);
  });
});

describe("the general method names the cause of", () => {
  it.each([
    ["an equation with no solution", withEquation("-laplace(y) - 30*exp(y) = u"), /equation/],
    ["a diffusion that turns negative", withEquation("-div((1 - y)*grad(y)) = u + 50"), /diffusion/],
    ["a cost with no value", withEquation("-laplace(y) = u", "integral(log(y - 5)) + norm(u)^2"), /NaN|finite/],
    ["a cost with no lower bound", withEquation("-laplace(y) = u", "mean(y)", "u uniform"), /unbounded/],
  ])("%s", async (_, source, cause) => {
    const result = await solve(source);
    expect(result.status).not.toBe("converged");
    expect(result.reason).toMatch(cause);
  });

  it("constraints that cannot be met, with the least miss", async () => {
    const source = withEquation("-laplace(y) + y^3 = u\nmean(u) >= 1.25");
    const result = await solve(source);
    expect(result.status).toBe("infeasible");
    expect(result.constraints[0].violation).toBeCloseTo(0.25, 5);
  });
});

it("a signal's error is of second order under Crank–Nicolson", async () => {
  const source = `
    domain interval([0, 1])
    mesh cells = 2
    time [0, 1], steps = 8, scheme = "crank-nicolson"
    state y
    control P uniform
    minimize norm(y - sin(t))^2 + (P - cos(t))^2
    subject to
      dt(y) - laplace(y) = P
      initial(y) = 0
    exact P = cos(t)`;
  const [coarse, fine] = [await converged(source), await converged(source, { refineTime: 1 })];
  expect(coarse.errors.P / fine.errors.P).toBeCloseTo(4, 1);
});

it("the general method can be cancelled between its steps", async () => {
  const controller = new AbortController();
  const source = withEquation("-laplace(y) + y^3 = u\ny <= 0.03").replace("cells = 8", "cells = 200");
  const solving = solve(source, { signal: controller.signal, onProgress: () => controller.abort() });
  await expect(solving).rejects.toMatchObject({ code: "cancelled" });
});
