import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { PointLocator } from "../../src/runtime/locator.js";
import { atNodes, plain, prepared, problemText, squareMesh } from "./support.js";

const clamp = (x) => Math.min(Math.max(x, 0), 1);
const coordinate = (min, max) => fc.double({ min, max, noNaN: true });

describe("the locator", () => {
  it("finds the cell of a point in a graded mesh", () => {
    // On these cells the interpolant of x1² is known: it is linear between the grid lines of x1.
    const n = 30;
    const mesh = { ...squareMesh(n), nodes: (n + 1) ** 2 };
    mesh.points = mesh.points.map((x) => x ** 4);
    const [locator, values] = [new PointLocator(mesh), atNodes(mesh, (x1) => x1 * x1)];
    const property = fc.property(fc.nat(1e6), coordinate(0, 1), (step, x2) => {
      const t = step / 1e6;
      const [x1, a, b] = [t, Math.floor(n * t) / n, (Math.floor(n * t) + 1) / n].map((x) => x ** 4);
      expect(locator.interpolate(values, [x1, x2])[0]).toBeCloseTo((a + b) * x1 - a * b, 13);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it.each([
    [2, "domain rectangle([0, 1], [0, 1])"],
    [3, "domain box([0, 1], [0, 1], [0, 1])"],
  ])("gives a linear field exactly in %dD, and its nearest value outside", async (dimension, domain) => {
    const { mesh } = await prepared(problemText({ domain }), { params: { n: 5 } });
    const linear = (x1, x2, x3 = 0) => 1 + 2 * x1 - 3 * x2 + 5 * x3;
    const [locator, values] = [new PointLocator(mesh), atNodes(mesh, linear)];
    const axis = fc.integer({ min: -500, max: 1500 }).map((step) => step / 1000);
    const property = fc.property(fc.array(axis, { minLength: dimension, maxLength: dimension }), (point) => {
      const nearest = expect.closeTo(linear(...point.map(clamp)), 7);
      expect(locator.interpolate(values, point, { outside: "nearest" })[0]).toEqual(nearest);
      expect(locator.interpolate(values, point)[0]).toEqual(point.every((x) => x === clamp(x)) ? nearest : NaN);
    });
    fc.assert(property, { seed: 2, numRuns: 200 });
  });
});

describe("a result's sample", () => {
  it("tolerates rounding at the boundary, and gives NaN beyond it", async () => {
    const result = await solve(plain);
    const values = result.sample("state", [1 + 1e-9, 0.3, -1e-9, -1e-9, 1.001, 0.3, NaN, 0.5, 0.5, Infinity]);
    expect([...values]).toEqual([expect.closeTo(0, 14), expect.closeTo(0, 14), NaN, NaN, NaN]);
  });

  it("counts the circle as on the disk", async () => {
    const result = await solve(problemText({ domain: "domain disk()", mesh: "mesh size = 0.3" }));
    const circle = (radius) =>
      Array.from({ length: 50 }, (_, k) => [radius * Math.cos(k), radius * Math.sin(k)]).flat();
    expect([...result.sample("state", circle(1))]).toEqual(Array(50).fill(expect.closeTo(0, 14)));
    expect([...result.sample("state", circle(1.05))]).toEqual(Array(50).fill(NaN));
  });

  it("gives NaN in a hole", async () => {
    const domain = "domain polygon([[0,0],[3,0],[3,3],[0,3]], holes = [[[1,1],[2,1],[2,2],[1,2]]])";
    const result = await solve(problemText({ domain, mesh: "mesh size = 0.5" }));
    expect([...result.sample("control", [1.5, 1.5, 0.5, 1.5])].map(Number.isNaN)).toEqual([true, false]);
  });

  it.each([
    ["objective", [0, 0]],
    ["state", [0, 0, 0]],
    ["state", [[0, 0]]],
    ["state", undefined],
  ])("refuses (%j, %j)", async (field, points) => {
    const result = await solve(plain);
    expect(() => result.sample(field, points)).toThrow(expect.objectContaining({ code: "invalid-argument" }));
  });
});
