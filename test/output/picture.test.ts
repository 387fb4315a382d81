import { deflateSync } from "node:zlib";
import { decode } from "fast-png";
import { describe, expect, it } from "vitest";
import { facetNormal } from "../../src/output/geometry/edges.js";
import { buildScene } from "../../src/output/picture/build-scene.js";
import { axisMarks, cameraFor, facing, firstOrientation, project } from "../../src/output/picture/camera.js";
import { readPixel } from "../../src/output/picture/paint.js";
import { rasterize } from "../../src/output/picture/raster.js";
import { problemCoordinate } from "../../src/output/picture/scene.js";
import { drawFigure } from "../../src/output/png/figure.js";
import { packScene, unpackScene } from "../../src/output/report/packing.js";
import { thinScene } from "../../src/output/report/thin.js";
import { gridMesh, madeUpResult } from "./made-up.js";

const linear = (x, y, z = 0) => 1 + 2 * x - 3 * y + 5 * z;

/** The point and the control's value at each pixel of the control's picture. */
function readings(scene, orientation = firstOrientation(scene), slice = scene.slice) {
  const rasters = rasterize(scene, cameraFor(scene, orientation, 130, 120), slice, 1);
  const [{ piece, scale }] = scene.layers;
  return [...rasters[0].triangle.keys()]
    .map((pixel) => readPixel(scene, rasters, piece, pixel))
    .filter(Boolean)
    .map(({ point, values }) => ({
      point: point.map((x, axis) => problemCoordinate(scene, axis, x)),
      value: scale.low + values[0] * (scale.high - scale.low),
    }));
}

const worstError = (seen) => Math.max(...seen.map(({ point, value }) => Math.abs(value - linear(...point))));

describe("a picture", () => {
  it.each([[[2, 1]], [[2, 1, 3]]])("finds the outward boundary of the box %j", (size) => {
    const { dimension, pieces, points, outline } = buildScene(madeUpResult(gridMesh(3, size)));
    const { facets } = pieces[0];
    expect([facets.length / dimension, outline.length / 2]).toEqual(dimension === 2 ? [12, 12] : [6 * 18, 12 * 3]);
    for (let first = 0; first < facets.length; first += dimension) {
      const normal = facetNormal(dimension, points, facets, first);
      const axis = normal.findIndex((x) => Math.abs(x) > 0.99);
      expect(normal[axis] > 0).toBe(points[3 * facets[first] + axis] > 0);
    }
  });

  it.each([0, 1, 2])("shows the true values on a slice across axis %i, with no gap, on or between nodes", (axis) => {
    const scene = buildScene(madeUpResult(gridMesh(4, [1, 1, 1]), { control: linear }));
    const counts = [0, 0.37, 0.5, 1].map((position) => {
      const seen = readings(scene, facing(axis), { axis, position });
      expect(seen.every(({ point }) => Math.abs(point[axis] - position) < 1e-4)).toBe(true);
      expect(worstError(seen)).toBeLessThan(1e-5);
      return seen.length;
    });
    // The margins leave 86 points for the cube and its rim.
    expect(counts.every((count) => count >= 82 ** 2 && count <= 84 ** 2)).toBe(true);
  });

  it.each([
    ["a region", [1, 1], false, (x) => x <= 0.5],
    ["a region in 3D", [1, 1, 1], false, (x) => x <= 0.5],
    ["a side", [1, 1], true, (x) => x <= 0],
    ["a hidden side in 3D", [1, 1, 1], true, (x) => x <= 0],
  ])("shows a control on %s there and nowhere else", (_name, size, onBoundary, part) => {
    const seen = readings(buildScene(madeUpResult(gridMesh(4, size), { control: linear, part, onBoundary })));
    // A side is 67 pixels long.
    expect(seen.length).toBeGreaterThanOrEqual(67);
    expect(seen.every(({ point }) => part(point[0] - 1e-4))).toBe(true);
    expect(worstError(seen)).toBeLessThan(1e-5);
  });

  it("first cuts a solid across its largest section, through the control", () => {
    const scene = buildScene(madeUpResult(gridMesh(4, [3, 1, 2]), { part: (_x, y) => y >= 0.75 }));
    expect(scene.slice.axis).toBe(1);
    expect(problemCoordinate(scene, 1, scene.slice.position)).toBeCloseTo(0.875, 6);
  });

  it("keeps small differences on a large offset", () => {
    const mesh = gridMesh(4, [1, 1]);
    const result = madeUpResult(mesh, { control: (x, y) => 1e9 + linear(x, y) });
    mesh.points = mesh.points.map((x) => x + 1e8);
    const seen = readings(buildScene(result));
    expect(
      worstError(seen.map(({ point: [x, y], value }) => ({ point: [x - 1e8, y - 1e8], value: value - 1e9 }))),
    ).toBeLessThan(1e-5);
  });

  it.each([
    [[1, 1], 100],
    [[1, 1, 1], 24],
  ])("of the box %j covers the same pixels with the same values when thinned", (size, n) => {
    const scene = buildScene(madeUpResult(gridMesh(n, size), { control: linear, part: (x) => x <= 0.75 }));
    const thin = thinScene(scene, 2500);
    expect(thin.points.length / 3).toBeLessThanOrEqual(2500);
    const seen = readings(thin);
    expect(seen.length / readings(scene).length).toBeCloseTo(1, 1.7);
    expect(worstError(seen)).toBeLessThan(1e-5);
  });

  it("has no layer for a constant target or an empty active set", () => {
    const mesh = gridMesh(4, [1, 1]);
    const layers = (options) => buildScene(madeUpResult(mesh, options)).layers.map(({ key, symbol }) => symbol || key);
    expect(layers({ target: (x) => x })).toEqual(["u", "y", "target", "y − target", "active"]);
    expect(layers({ target: () => -3, activeSet: new Int8Array(mesh.nodes) })).toEqual(["u", "y", "y + 3"]);
  });

  it("of a solid has a bar of true length, or its size if it is stretched", () => {
    const view = (size) => {
      const scene = buildScene(madeUpResult(gridMesh(2, size)));
      const camera = cameraFor(scene, facing(2), 360, 300);
      return { camera, ...axisMarks(scene, camera) };
    };
    const { camera, lines, labels } = view([40, 30, 20]);
    const { from, to } = lines.at(-3);
    expect(labels.at(-1).text).toBe("length 10");
    expect(to[0] - from[0]).toBeCloseTo((project(camera, [1, 0, 0])[0] - project(camera, [0, 0, 0])[0]) / 4, 9);
    expect(view([40, 30, 0.2]).labels.at(-1).text).toBe("size 40 × 30 × 0.2");
  });

  it("survives packing bit for bit", async () => {
    const scene = buildScene(
      madeUpResult(gridMesh(5, [1, 2, 3]), { part: (x) => x < 0.5, target: (x) => Math.log(x - 0.3) }),
    );
    const json = JSON.stringify(packScene(scene, (bytes) => deflateSync(bytes).toString("base64")));
    expect(await unpackScene(JSON.parse(json))).toEqual(scene);
  });
});

describe("a PNG", () => {
  it("draws the control from the low end of its colours on the left to the high end on the right", () => {
    const result = madeUpResult(gridMesh(8, [1, 1]), { control: (x) => Math.min(1, Math.max(0, 8 * x - 3)) });
    const { width, data } = decode(drawFigure(result, "θ.ocp"));
    const colorAt = (x, y) => [0, 1, 2].reduce((color, k) => 256 * color + data[4 * (y * width + x) + k], 0);
    const { colors } = buildScene(result).layers[0].scale;
    expect([colorAt(5, 5), colorAt(150, 300), colorAt(480, 300)]).toEqual([0xffffff, colors[0], colors[255]]);
  });

  it("copes with a constant field and with one that is not finite", () => {
    const result = madeUpResult(gridMesh(2, [500, 1]), {
      control: () => 3,
      state: () => NaN,
      status: "numerical-error",
    });
    expect(buildScene(result).layers[0].scale).toMatchObject({ low: 3, high: 3 });
    expect(decode(drawFigure(result, "x".repeat(999))).width).toBe(1482);
  });
});
