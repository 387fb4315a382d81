// Samples scattered in space, or lying on a face or an edge, and how they sit in the domain.
import { insphere } from "robust-predicates";
import { describe, expect, it } from "vitest";
import { readSamples } from "../../src/input/samples/index.js";
import { isInSphere } from "../../src/input/samples/sphere.js";
import { csvChunks } from "../../src/output/csv.js";
import { chunks, measureOf, refusal, seeded, signedMeasure } from "./support/measure.js";
import { codes, csv, CUBE, largestError, SQUARE, track } from "./support/tracking.js";

const tableOf = (rows) =>
  readSamples(Buffer.from(csv(rows)), { name: "data.csv", column: "T", dimension: rows[0].length - 1 }).table;
const times = (length, make) => Array.from({ length }, (_, i) => make(i));
const valued = (points, field) => points.map((point) => [...point, field(...point)]);
const linear = (x, y, z = 0) => 3 + x - 2 * y + 0.5 * z;
const clamp = (value) => Math.min(Math.max(value, 0), 1);

const CORNERS = times(8, (i) => [i & 1, (i >> 1) & 1, i >> 2]);
const lattice = (n) => times((n + 1) ** 3, (i) => [0, 1, 2].map((k) => (Math.floor(i / (n + 1) ** k) % (n + 1)) / n));
const turned = ([x, y, z]) => [(2 * x + 2 * y - z) / 3, (-x + 2 * y + 2 * z) / 3, (2 * x - y + 2 * z) / 3];
/** Each has the unit cube for its hull. */
const CLOUDS = {
  "at random": (random) => [...CORNERS, ...times(100, () => times(3, random))],
  "in a cluster": (random) => [...CORNERS, ...times(100, () => times(3, () => 0.5 + 1e-6 * random()))],
  "a hair inside the faces": (random) => [
    ...CORNERS,
    ...times(100, (i) => times(3, (k) => (k === i % 3 ? 1e-5 : 1) * random())),
  ],
  "on a grid with holes": (random) => [...CORNERS, ...lattice(5).filter(() => random() < 0.8)],
  "on a turned grid": () => [
    ...CORNERS,
    ...lattice(4).map((p) => turned(p.map((value) => (value - 0.5) / 2)).map((value) => value + 0.5)),
  ],
  "on a sphere": () => [
    ...CORNERS,
    ...times(100, (i) =>
      [Math.cos(i) * Math.sin(i / 32), Math.sin(i) * Math.sin(i / 32), Math.cos(i / 32)].map(
        (value) => 0.5 + value / 2,
      ),
    ),
  ],
  "on upright lines": (random) => [...CORNERS, ...times(100, (i) => [(i % 3) / 2, (i % 2) / 4, random()])],
};

describe.each(Object.entries(CLOUDS))("samples in space %s", (_, cloud) => {
  const points = cloud(seeded(3));

  it("get tetrahedra that fill the hull and have empty spheres, whatever the order of the rows", () => {
    const table = tableOf(valued(points, linear));
    const at = chunks(table.points, 3);
    const cells = chunks(table.tetrahedra, 4).map((cell) => cell.flatMap((point) => at[point]));
    expect(new Set(table.tetrahedra).size).toBe(new Set(points.map(String)).size);
    expect(measureOf({ dimension: 3, points: table.points, cells: table.tetrahedra })).toBeCloseTo(1, 12);
    expect(cells.filter((cell) => at.some((point) => insphere(...cell, ...point) > 0))).toEqual([]);
    expect(tableOf(valued(points.toReversed(), linear))).toEqual(table);
  });

  it("reproduce linear data, with no notice", async () => {
    const result = await track(csv(valued(points, linear)), CUBE, 12);
    expect(largestError(result, linear)).toBeLessThan(1e-11);
    expect(codes(result)).toEqual([]);
  });
});

it("the quick tests of a sphere agree with the exact one on points that are on it but for rounding", () => {
  const random = seeded(9);
  const cell = (origin) => CORNERS.map((corner) => turned(corner.map((value, k) => (value + origin[k]) / 7)));
  const answers = times(3000, (i) => {
    const corners = i % 4 === 0 ? CORNERS : cell(times(3, () => Math.floor(9 * random()) - 4));
    const five = corners
      .map((point) => [random(), point])
      .sort(([a], [b]) => a - b)
      .slice(0, 5)
      .flatMap(([, point]) => point);
    return `${isInSphere(Float64Array.from(five), 0, 3, 6, 9, 12)} ${insphere(...five) > 0}`;
  });
  expect([...new Set(answers)].sort()).toEqual(["false false", "true true"]);
});

describe("samples in space", () => {
  it("agree with a search of every tetrahedron, and take the nearest value outside", async () => {
    const random = seeded(8);
    const rows = valued([...CORNERS, ...times(40, () => times(3, random))], random);
    const { points, tetrahedra, values } = tableOf(rows);
    const at = chunks(points, 3);
    const cells = chunks(tetrahedra, 4);
    const bruteForce = (...point) => {
      const weightsIn = (cell) =>
        times(4, (k) => signedMeasure(cell.map((node, j) => (j === k ? point.map(clamp) : at[node]))));
      const cell = cells.find((each) => weightsIn(each).every((weight) => weight > -1e-15));
      const volume = signedMeasure(cell.map((node) => at[node]));
      return weightsIn(cell).reduce((sum, weight, k) => sum + (weight * values[cell[k]]) / volume, 0);
    };
    const result = await track(csv(rows), "box([-0.3, 1.2], [-0.1, 1.4], [0, 1.3])", 6);
    expect(largestError(result, bruteForce)).toBeLessThan(1e-11);
    expect(codes(result)).toEqual(["outside-samples"]);
    const alone = await track(csv(rows), "box([-0.3, 1.2], [-0.1, 1.4], [0, 1.3])", 6, { threads: 1 });
    expect(alone.details.target).toEqual(result.details.target);
  });

  it("all count on a face, though rounding puts some a hair inside it", async () => {
    const random = seeded(1);
    const field = (x, y, z) => Math.cos(9 * x) + Math.sin(7 * y) * z;
    const rough = lattice(6).map((point) => [...point.map((value) => value + 1e-6 * random()), field(...point)]);
    const result = await track(csv(rough), CUBE, 6);
    expect(largestError(result, field)).toBeLessThan(1e-4);
    expect(codes(result)).toEqual([]);
  });

  it("may be a result of ocpc with rows missing", async () => {
    const first = await track(csv(valued(CORNERS, linear)), CUBE, 4);
    const lines = [...csvChunks(first)].join("").split("\n");
    const second = await track(lines.toSpliced(63, 1).join("\n"), CUBE, 4, { call: '"y"' });
    const differing = first.state.filter((value, node) => Math.abs(value - second.details.target[node]) > 1e-14);
    expect([...differing]).toEqual([first.state[62]]);
  });

  it("are refused if they lie densely on skew lines", () => {
    const rows = times(8000, (i) => (i % 2 ? [i / 8000, 0.5, 0, 1] : [0.5, i / 8000, 1, 1]));
    expect(refusal(() => tableOf(rows)).code).toBe("samples-not-a-grid");
  });
});

describe("samples in a plane or a line", () => {
  const square = (random) => [...CORNERS.slice(0, 4), ...times(50, () => [random(), random()])];

  it("serve a face with no notice, and the rest by the nearest point with one", async () => {
    const content = csv(square(seeded(4)).map(([x, z]) => [x, 1, z, linear(x, 1, z)]));
    const everywhere = await track(content, CUBE, 4);
    expect(largestError(everywhere, (x, _, z) => linear(x, 1, z))).toBeLessThan(1e-13);
    expect(codes(everywhere)).toEqual(["outside-samples"]);
    expect(codes(await track(content, CUBE, 4, { part: "top" }))).toEqual([]);
  });

  it("serve an edge, in 2D and 3D", async () => {
    const kinked = (x) => Math.abs(x - 0.3);
    const flat = await track(csv([0, 0.3, 1].map((x) => [x, 1, kinked(x)])), SQUARE, 8, { part: "top" });
    const solid = await track(csv([0, 0.3, 1].map((x) => [x, 1, 0, kinked(x)])), CUBE, 4);
    expect([...flat.details.target.slice(-9)]).toEqual(times(9, (i) => expect.closeTo(kinked(i / 8), 14)));
    expect(largestError(solid, kinked)).toBeLessThan(1e-14);
    expect(codes(flat)).toEqual([]);
  });

  it.each([17, 6, 4])("may be slanted, and written with %d digits", async (digits) => {
    const round = (point) => point.map((value) => Number(value.toPrecision(digits)));
    const allowed = Math.max(1e-12, 10 ** (2 - digits));
    const plane = square(seeded(6)).map(([s, t]) => [...round(turned([4 * s - 2, 4 * t - 2, 0.1])), s + 2 * t]);
    const onPlane = (x, y, z) => ((2 * x - y + 2 * z) / 3 + 2) / 4 + ((2 * x + 2 * y - z) / 3 + 2) / 2;
    expect(largestError(await track(csv(plane), CUBE, 4), onPlane)).toBeLessThan(allowed);
    const line = times(22, (i) => [...round([i / 21, 1 / 3 + i / 21]), Math.abs(i - 7) / 21]);
    const onLine = (x, y) => Math.abs(clamp((x + y - 1 / 3) / 2) - 1 / 3);
    expect(largestError(await track(csv(line)), onLine)).toBeLessThan(allowed);
  });

  it("are not made of a thin layer", () => {
    const random = seeded(2);
    const layer = times(60, (i) => [
      Math.round(100 * random()) / 100,
      Math.round(100 * random()) / 100,
      (i % 2) * 1e-5,
    ]);
    expect(tableOf(valued(layer, linear)).kind).toBe("solid");
  });
});

describe("samples beside the domain's size and place", () => {
  const patch = (low, high) =>
    csv([
      [low, low, 1],
      [high, low, 2],
      [low, high, 1],
      [high, high, 2],
    ]);

  it.each([
    [1000, "0.001"],
    [100, "0.01"],
    [1e-3, "1000"],
    [1e6, "0.000001"],
  ])("are noticed at %d times it, and scale = %s cures that", async (size, scale) => {
    const { notices } = await track(patch(0, size), SQUARE, 4);
    expect(notices[0]).toMatchObject({
      code: "samples-wrong-scale",
      hint: expect.stringContaining(`scale = ${scale})`),
      span: { line: 6 },
    });
    const cured = await track(patch(0, size), SQUARE, 4, { call: `"T", scale = ${scale}` });
    expect(largestError(cured, (x) => 1 + x)).toBeLessThan(1e-14);
    expect(codes(cured)).toEqual([]);
  });

  it("are noticed if they lie beside it", async () => {
    expect(codes(await track(patch(1, 2), SQUARE, 4))).toEqual(["samples-beside-domain", "outside-samples"]);
  });

  it("raise no alarm if they are generous, or small and used only where they lie", async () => {
    expect(codes(await track(patch(-5, 5), SQUARE, 4))).toEqual([]);
    expect(codes(await track(patch(0, 1 / 32), SQUARE, 32, { part: "x1 < 1/32 and x2 < 1/32" }))).toEqual([]);
  });
});

it.each([
  ['"T", coordinates = ["x"]', /2 columns/],
  ['"T", coordinates = "x"', /list of columns/],
  ['"T", coordinates = [1, 1]', /different column/],
  ['"T", coordinates = [0, 1]', /column name/],
  ['"T", scale = 0', /positive/],
  ['"T", scale = 1, scale = 2', /at most once/],
  ['"T", units = 1', /coordinates or scale/],
])("samples(…, %s) is refused", async (call, message) => {
  await expect(track("", SQUARE, 4, { call })).rejects.toThrow(message);
});
