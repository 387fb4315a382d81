// Problems in one dimension, against exact solutions and against a strip that does not vary across its width.
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { codes, largestError, track } from "../input/support/tracking.js";
import { expectConverged } from "./support/compare.js";
import { METHODS, settingsFor } from "./support/settings.js";

const ROD = "domain interval([0, 1])";

/** The adjoint is α sin(πx), so the control is that sine, cut off at the bound. */
const sine = (bound: number) => `
param n = 32
param alpha = 1e-3
${ROD}
mesh cells = n
state y
control u in [-1, ${bound}]
let s = sin(pi*x1)
let best = min(s, ${bound})
let Ls = (1 + x1)*pi^2*s - pi*cos(pi*x1)
minimize norm(y - (s + alpha*Ls))^2 / 2 + alpha/2 * norm(u)^2
subject to
  -div((1 + x1) * grad(y)) = u + Ls - best
  y = 0 on boundary
exact y = s
exact u = best`;

/** y = u x, so the cost is (u − 1)² + u²/4, which is least at 0.8. */
const END_CONTROL = `
state y
control u on right
minimize norm(y - 1, right)^2 + norm(u)^2 / 4
subject to
  -laplace(y) = 0
  y = 0 on left
  flux(y) = u on right`;

describe("a rod", () => {
  it.each([
    ["no active bound", 2, 1.95],
    ["an active bound", 0.6, 1.35],
  ])("converges at the orders of theory with %s", async (_name, bound, controlOrder) => {
    const [coarse, fine] = await Promise.all([0, 6].map((refine) => solve(sine(bound), { refine })));
    [coarse, fine].forEach((result) => expectConverged(result));
    const order = (field: string) => Math.log2(coarse.errors[field] / fine.errors[field]) / 6;
    expect(order("y")).toBeCloseTo(2, 1);
    expect(order("u")).toBeGreaterThan(controlOrder);
  });

  it.each(METHODS)("has the same solution by %s", async (method) => {
    const [own, other] = [await solve(sine(0.6)), await solve(sine(0.6), { solver: settingsFor(method) })];
    expectConverged(other);
    expect(Math.max(...own.control.map((value, i) => Math.abs(value - other.control[i])))).toBeLessThan(1e-3);
  });

  it.each([1, 7, 5000])("counts an end as measure 1, on %i cells", async (cells) => {
    const result = await solve(`${ROD}\nmesh cells = ${cells}${END_CONTROL}`);
    expectConverged(result);
    expect(result.mesh).toMatchObject({ dimension: 1, nodes: cells + 1, cellCount: cells });
    expect(result.objective).toBeCloseTo(0.2, 8);
    expect(result.controlIntegral).toBeCloseTo(0.8, 6);
    const [inside, end, outside] = result.sample("state", [0.3, 1, 1.1]);
    expect([inside, end, outside]).toEqual([expect.closeTo(0.24, 6), expect.closeTo(0.8, 6), NaN]);
  });

  it("agrees with a strip, with two materials, a Robin end, a region and an L1 term", async () => {
    const body = `
      region hot = x1 < 0.5
      state y
      control u on hot in [0, 8]
      minimize norm(y - 2*x1)^2 + 1e-2 * norm(u)^2 + 0.05 * norm1(u)
      subject to
        -div((1 + 3*inside(hot)) * grad(y)) + y = u
        flux(y) + 2*y = 1 on left`;
    const rod = await solve(`domain interval([0, 2])\nmesh cells = 200${body}`);
    const strip = await solve(`domain rectangle([0, 2], [0, 0.01])\nmesh cells = [200, 1]${body}`);
    expectConverged(rod);
    expect(strip.objective / 0.01 / rod.objective).toBeCloseTo(1, 4);
    expect(rod.freeBoundary).toEqual({ measure: 1, parts: ["right"], unnamed: 0 });
  });

  it.each([0, 9])("may be passed as arrays in any order, and refined %i times", async (refine) => {
    const mesh = {
      dimension: 1 as const,
      points: [0.1, 1, 0, 0.65],
      cells: [1, 3, 2, 0, 3, 0],
      boundaries: { left: [2], right: [1] },
    };
    const { mesh: solved, state } = await solve(END_CONTROL, { mesh, refine });
    expect([solved.nodes, ...solved.points.subarray(0, 4)]).toEqual([3 * 2 ** refine + 1, ...mesh.points]);
    expect(Math.max(...state.map((value, i) => Math.abs(value - 0.8 * solved.points[i])))).toBeLessThan(1e-6);
  });

  it.each([
    [[0, 0, 1], [0, 1, 1, 2], "has no length"],
    [[0, 1, 2, 3], [0, 1, 1, 2, 1, 3], "cells overlap"],
  ])("is refused with the points %j and the cells %j", async (points, cells, message) => {
    const mesh = { dimension: 1 as const, points, cells, boundaries: { left: [0], right: [2] } };
    await expect(solve(END_CONTROL, { mesh })).rejects.toThrow(message);
  });

  it("has one coordinate, and gives an input 0 for the others", async () => {
    const source = (target: string) => `${ROD}\ninput g${END_CONTROL.replace("y - 1", `y - ${target}`)}`;
    const inputs = { g: (x: number, y: number, z: number) => x + y + z };
    expect((await solve(source("g"), { inputs })).objective).toBeCloseTo(0.2, 8);
    await expect(solve(source("x2"), { inputs })).rejects.toThrow("one dimension, so there is no x2");
  });

  it.each([
    ["x,T\n1,0\n0,1\n0.25,2\n", []],
    ["x,y,z,T\n1,3,0,0\n0,3,0,1\n0.25,3,0,2\n", []],
    ["x,y,T\n1,1,0\n0,2,1\n0.25,3,2\n", ["samples-not-in-plane"]],
  ])("interpolates the samples %j", async (content, notices) => {
    const result = await track(content, "interval([0, 1])");
    expect(largestError(result, (x: number) => Math.min(1 + 4 * x, (8 / 3) * (1 - x)))).toBeLessThan(1e-14);
    expect(codes(result)).toEqual(notices);
  });
});
