import { describe, expect, it } from "vitest";
import { meshPolygon } from "../../src/input/polygon/index.js";
import { measureOf, refusal, seeded } from "./support/measure.js";
import { faultsOf, skyline, star } from "./support/polygons.js";

const box = (low, high) => [
  [low, low],
  [high, low],
  [high, high],
  [low, high],
];
const ring = (text) => text.split(",").map((corner) => corner.trim().split(" ").map(Number));
const SQUARE = box(0, 1);
const mesh = (outer, holes = [], size = 0.2, maxNodes = 1e5) => meshPolygon({ outer, holes, size }, { maxNodes });
const nodeCount = ({ points }) => points.length / 2;

const FAMILIES = {
  "stars with spikes": (random, seed) => ({
    outer: star(random, [0, 0], 0.05, 1, 5 + (seed % 30)),
    holes: [],
    size: 0.15 + 3 * random() ** 2,
  }),
  "stars with holes": (random) => ({
    outer: star(random, [0, 0], 1, 2, 14),
    holes: [star(random, [-0.4, 0], 0.02, 0.39, 7), star(random, [0.4, 0], 0.02, 0.39, 5)],
    size: 0.3 + 3 * random() ** 2,
  }),
  "triangles with a corner of 0.5° to 70°": (random) => {
    const [angle, length] = [((0.5 + 70 * random() ** 2) * Math.PI) / 180, 0.2 + 0.7 * random()];
    const tip = [length * Math.cos(angle), length * Math.sin(angle)];
    return { outer: [[0, 0], [1, 0], tip], holes: [], size: 0.1 + random() };
  },
  "outlines on a grid, turned or not": (random, seed) => {
    const turn = seed % 2 === 0 ? 0 : 6 * random();
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    const outer = skyline(random, 2 + (seed % 11)).map(([x, y]) => [cos * x - sin * y, sin * x + cos * y]);
    return { outer, holes: [], size: 0.7 + 5 * random() };
  },
};

describe("the mesh of a polygon", () => {
  it.each(Object.keys(FAMILIES))("keeps its promises on %s", (family) => {
    for (let seed = 0; seed < 40; seed++) {
      const polygon = FAMILIES[family](seeded(seed), seed);
      expect(faultsOf(meshPolygon(polygon, { maxNodes: 1e5 }), polygon), `seed ${seed}`).toEqual([]);
    }
  });

  it("is refused as crossing exactly when two edges meet", () => {
    const side = (a, b, p) => Math.sign((b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]));
    const on = (a, b, p) => side(a, b, p) === 0 && (a[0] - p[0]) * (b[0] - p[0]) + (a[1] - p[1]) * (b[1] - p[1]) <= 0;
    const seen = { simple: 0, crossing: 0 };
    for (let seed = 0; seed < 600; seed++) {
      const random = seeded(seed);
      const outer = Array.from({ length: 4 + (seed % 3) }, () => [0, 1].map(() => Math.floor(5 * random())));
      const edges = outer.map((corner, i) => [outer.at(i - 1), corner]);
      if (edges.some(([a, b]) => String(a) === String(b)) || outer.every((p) => side(...edges[0], p) === 0)) continue;
      const meet = edges.some(([a, b]) =>
        edges.some(
          ([c, d]) =>
            (side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0) ||
            (c !== a && c !== b && on(a, b, c)),
        ),
      );
      seen[meet ? "crossing" : "simple"]++;
      if (meet) expect(refusal(() => mesh(outer, [], 2)).code, `seed ${seed}`).toBe("polygon-crossing");
      else expect(faultsOf(mesh(outer, [], 2), { outer, holes: [], size: 2 }), `seed ${seed}`).toEqual([]);
    }
    expect(Math.min(seen.simple, seen.crossing)).toBeGreaterThan(50);
  });

  it("is the same in either orientation, with a closing point, and with a corner given twice", () => {
    const [a, b, c, d] = SQUARE;
    const expected = mesh(SQUARE, [box(0.4, 0.6)]);
    for (const outer of [
      [a, d, c, b],
      [a, b, c, d, a],
      [a, b, b, c, d, [0, -2e-16]],
    ]) {
      expect(mesh(outer, [box(0.4, 0.6)])).toEqual(expected);
    }
  });

  it.each([1e-100, 1e-9, 1e9, 1e100])("keeps its promises in units of %d", (unit) => {
    const scaled = (corners) => corners.map((corner) => corner.map((value) => value * unit));
    const outer = scaled(star(seeded(3), [0, 0], 1, 2, 9));
    const polygon = { outer, holes: [scaled(box(-0.2, 0.2))], size: 0.4 * unit };
    expect(faultsOf(meshPolygon(polygon, { maxNodes: 1e4 }), polygon)).toEqual([]);
  });

  it("keeps its promises in map coordinates, far from the origin", () => {
    const polygon = { outer: star(seeded(4), [4e5, 5.6e6], 10, 30, 9), holes: [], size: 4 };
    expect(faultsOf(meshPolygon(polygon, { maxNodes: 1e4 }), polygon)).toEqual([]);
  });

  it("grades towards a narrow gap with few nodes", () => {
    const polygon = { outer: SQUARE, holes: [ring("0.5 1e-9, 0.6 0.3, 0.4 0.3")], size: 0.2 };
    expect(faultsOf(meshPolygon(polygon, { maxNodes: 500 }), polygon)).toEqual([]);
  });

  it.each([1e-4, 1e-9])("ends soon in a needle of width %d", (width) => {
    const needle = mesh(ring(`0 0, 1 0, 1 ${width}`), [], 0.1, 100);
    expect(measureOf(needle) / width).toBeCloseTo(0.5, 6);
  });

  it("has little more nodes than an equilateral mesh of that size needs", () => {
    const least = 2 / Math.sqrt(3) / 0.01 ** 2;
    expect(nodeCount(mesh(SQUARE, [], 0.01)) / least).toBeLessThan(1.45);
  });

  it("has some thousands of nodes by default, whatever the units", () => {
    for (const side of [1e-3, 1e3]) expect(nodeCount(mesh(box(0, side), [], null)) / 4225).toBeCloseTo(1, 1);
  });
});

describe("a bad polygon", () => {
  // prettier-ignore
  it.each([
    ["polygon-crossing", /the outline crosses or touches itself.*\(1, 0\)/, ring("0 0, 1 1, 1 0, 0 1"), []],
    ["polygon-crossing", /hole 1 crosses or touches the outline/, SQUARE, [box(0.5, 1.5)]],
    ["polygon-crossing", /hole 1 crosses or touches the outline/, SQUARE, [ring("0.5 0, 0.6 0.5, 0.4 0.5")]],
    ["polygon-crossing", /hole 2 crosses or touches hole 1/, SQUARE, [box(0.2, 0.5), box(0.5, 0.8)]],
    ["polygon-misplaced-hole", /hole 2 lies outside the outline/, SQUARE, [box(0.2, 0.5), box(2, 3)]],
    ["polygon-misplaced-hole", /hole 1 lies inside hole 2/, SQUARE, [box(0.4, 0.6), box(0.2, 0.8)]],
    ["polygon-misplaced-hole", /hole 1 surrounds the outline/, SQUARE, [box(-1, 2)]],
    ["polygon-degenerate", /the outline has fewer than three/, ring("0 0, 1 1, 0 0"), []],
    ["polygon-degenerate", /hole 1 has fewer than three/, SQUARE, [[]]],
    ["polygon-degenerate", /on one line/, ring("0 0, 0.1 0.1, 0.3 0.3"), []],
    ["polygon-degenerate", /not a finite number/, ring("0 0, 1 0, NaN 1"), []],
    ["polygon-too-fine", /near \(0\.5/, SQUARE, [ring("0.5 1e-15, 0.6 0.3, 0.4 0.3")]],
  ])("gets %s: %s", (code, message, outer, holes) => {
    expect(refusal(() => mesh(outer, holes))).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  it("is refused if its size, or a long thin part, needs more nodes than the limit", () => {
    expect(refusal(() => mesh(SQUARE, [], 1e-9)).code).toBe("polygon-too-many-nodes");
    expect(refusal(() => mesh(ring("0 0, 1 0, 1 1e-8, 0 1e-8"), [], 1, 1000)).hint).toMatch(/widen the polygon near/);
  });

  it("is not refused at the limit itself", () => {
    const free = mesh(SQUARE, [], 0.03);
    expect(mesh(SQUARE, [], 0.03, nodeCount(free))).toEqual(free);
  });
});
