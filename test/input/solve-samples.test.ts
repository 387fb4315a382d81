// Measured data through the public API.
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { readSamples } from "../../src/input/samples/index.js";
import { chunks, seeded, signedMeasure } from "./support/measure.js";
import { codes, csv, largestError, problem, SQUARE, track } from "./support/tracking.js";

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** By trying every triangle, and then every edge for the nearest point. */
function bruteForce({ points, triangles, values }) {
  const at = chunks(points, 2);
  const cells = chunks(triangles, 3);
  return (...p) => {
    let nearest = { distance: Infinity, value: NaN };
    for (const cell of cells) {
      const weights = cell.map((_, k) => signedMeasure([p, at[cell.at(k - 2)], at[cell.at(k - 1)]]));
      const area = weights[0] + weights[1] + weights[2];
      if (weights.every((w) => w > 0)) return weights.reduce((sum, w, k) => sum + (w * values[cell[k]]) / area, 0);
      cell.forEach((to, k) => {
        const [a, b] = [at[cell.at(k - 1)], at[to]];
        const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
        const t = clamp(((p[0] - a[0]) * dx + (p[1] - a[1]) * dy) / (dx * dx + dy * dy), 0, 1);
        const distance = Math.hypot(a[0] + t * dx - p[0], a[1] + t * dy - p[1]);
        if (distance < nearest.distance)
          nearest = { distance, value: (1 - t) * values[cell.at(k - 1)] + t * values[to] };
      });
    }
    return nearest.value;
  };
}

describe("samples on a grid", () => {
  const ticks = [0, 0.1, 0.45, 1];

  it("give the same optimum as the formula that they came from, with no notice", async () => {
    const rows = ticks.flatMap((x) => ticks.map((y) => [x, y, Math.abs(x - 0.45) * (1 + y)]));
    const sampled = await track(csv(rows));
    const formula = await solve(problem(SQUARE, 16, "abs(x1 - 0.45) * (1 + x2)"));
    expect(sampled.objective / formula.objective).toBeCloseTo(1, 10);
    expect(codes(sampled)).toEqual([]);
  });

  it("are trilinear in 3D, and take the nearest value outside, with a notice", async () => {
    const field = (x, y, z) => Math.abs(x - 0.45) + 2 * y * z + Math.abs(z - 0.1) * x;
    const rows = ticks.flatMap((x) => [0, 1].flatMap((y) => ticks.slice(0, 3).map((z) => [x, y, z, field(x, y, z)])));
    const result = await track(csv(rows), "box([-0.5, 1], [0, 1], [0, 1])", 7);
    expect(largestError(result, (x, y, z) => field(clamp(x, 0, 1), y, clamp(z, 0, 0.45)))).toBeLessThan(1e-13);
    expect(codes(result)).toEqual(["outside-samples"]);
  });
});

describe("scattered samples", () => {
  it.each(
    Object.entries({
      "at random": (random) => [0.1 + 0.8 * random(), 0.1 + 0.8 * random()],
      "in a cluster": (random, i) => [random(), random()].map((value) => (i % 8 ? 0.5 + 1e-3 * (value - 0.5) : value)),
      "on upright lines through nodes": (random, i) => [0.25 * (1 + (i % 3)), random()],
      "on a circle": (_, i) => [0.5 + 0.4 * Math.cos(i), 0.5 + 0.4 * Math.sin(i)],
    }),
  )("%s agree with a search of every triangle", async (_, pointAt) => {
    const random = seeded(5);
    const content = csv(Array.from({ length: 60 }, (_, i) => [...pointAt(random, i), random()]));
    const { table } = readSamples(Buffer.from(content), { name: "data.csv", column: "T", dimension: 2 });
    const result = await track(content);
    expect(largestError(result, bruteForce(table))).toBeLessThan(1e-10);
    expect(codes(result)).toEqual(["outside-samples"]);
  });

  it("that reach the corners leave nothing outside", async () => {
    const points = chunks([0, 0, 1, 0, 0, 1, 1, 1, 0.5, 0.5, 0, 0.25], 2);
    const result = await track(csv(points.map(([x, y]) => [x, y, x - 2 * y])));
    expect(largestError(result, (x, y) => x - 2 * y)).toBeLessThan(1e-14);
    expect(codes(result)).toEqual([]);
  });

  it("all count on a slanted edge, though rounding puts some a hair inside it", async () => {
    const rows = Array.from({ length: 11 }, (_, i) => [i / 10, 1 - i / 10 - (i % 10 ? 1e-9 : 0), i % 2]);
    const result = await track(csv([[0, 0, 0], ...rows]), "rectangle([0.5, 1], [0.5, 1])", 5);
    const zigzag = (along) => 1 - Math.abs(((10 * along) % 2) - 1);
    expect(largestError(result, (x, y) => zigzag((1 + x - y) / 2))).toBeLessThan(1e-7);
  });
});

it("a bad cell is reported with its row, at the call", async () => {
  await expect(track("x;y;T\n0;0;1,5\n1;;3\n0;1;2\n")).rejects.toMatchObject({
    diagnostics: [{ code: "samples-empty-cell", message: expect.stringContaining("row 3"), span: { line: 6 } }],
  });
});
