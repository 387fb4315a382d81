// The pictures and plots of constraints, several controls and time.
import { decode } from "fast-png";
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { spreadInstants } from "../../src/output/instants.js";
import { buildScene } from "../../src/output/picture/build-scene.js";
import { cameraFor, firstOrientation, project } from "../../src/output/picture/camera.js";
import { CONTACT_COLOR, contactPixels } from "../../src/output/picture/contact.js";
import { rasterize } from "../../src/output/picture/raster.js";
import { sceneAt } from "../../src/output/picture/scene.js";
import { timePlots } from "../../src/output/plot/time-plots.js";
import { drawFigure } from "../../src/output/png/figure.js";
import { runReport } from "../../src/output/report/run-report.js";
import { thinScene } from "../../src/output/report/thin.js";
import { scratch } from "../cli/support.js";
import { atNodes, gridMesh, inTime, madeUpResult } from "./made-up.js";

/** The state is the same everywhere, and rises at the rate P. */
const heated = (cost, constraints) => `domain rectangle([0, 1], [0, 1])\nmesh cells = 2\ntime [0, 9], steps = 9\nstate y
control P uniform\nminimize ${cost}\nreport level = mean(y)\nsubject to\ndt(y) - laplace(y) = P\ninitial(y) = 0\n${constraints}`;

const panelsOf = (result) =>
  Object.fromEntries(
    timePlots(result)
      .flatMap(({ items }) => items.flatMap((make) => make()))
      .map(({ key, plot }) => [key, plot.series]),
  );
const near = (values) => values.map((value) => expect.closeTo(value, 5));

describe("the plots against time", () => {
  it("show a signal as a staircase, and each constraint's margin and price", async () => {
    const limits = "-1 <= y <= 20 + x1\nP + mean(y) / 1e9 <= 0.5 + abs(t - 2)\ntotal(P) <= 99";
    const result = await solve(heated("(P - 1)^2", limits), { fields: "all" });
    const panels = panelsOf(result);
    expect(Object.keys(panels)).toEqual(["signal-1", "report-1", "margin-2", "price-2", "margin-1"]);
    const [{ x, y }] = panels["signal-1"];
    expect([[...x.slice(0, 6)], [...y.slice(0, 6)]]).toEqual([[0, 1, 1, 2, 2, 3], near([1, 1, 0.5, 0.5, 1, 1])]);
    const levels = [1, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5, 8.5];
    expect(panels["report-1"][0].y).toEqual(near(levels));
    expect([...panels["margin-1"][0].y]).toEqual([NaN, ...near(levels.map((level) => level + 1))]);
    expect([...panels["margin-2"][0].y.slice(1, 5)]).toEqual(near([0.5, 0, 0.5, 1.5]));
    expect([...panels["price-2"][0].y.slice(0, 6)]).toEqual(near([0, 0, 1, 1, 0, 0]));
  });

  it("set the state against each sensor's readings, unless the sensor measures something else", async () => {
    const { folder } = scratch({ "s.csv": "x1,x2,t,v\n0,1,6.5,7\n1,1,3,3\n0,1,2,1\n", "o.csv": "x1,x2,v\n0,0,1\n" });
    const cost = '1e9 * (P - 1)^2 + squared_error(y, "s.csv", "v") + squared_error(2 * y, "o.csv", "v")';
    const result = await solve(heated(cost, ""), { fields: "all", baseDir: folder });
    expect(result.details.sensors.map(({ point }) => point)).toEqual([
      [0, 1],
      [1, 1],
    ]);
    const [state, readings] = panelsOf(result)["sensor-1"];
    expect(state.y).toEqual(near(result.times));
    expect([readings.x, readings.y]).toEqual([
      [2, NaN, 6.5, NaN],
      [1, NaN, 7, NaN],
    ]);
  });
});

describe("the contact set", () => {
  it("is in the PNG even if it lasts one step, and the report has no panel for a uniform control", async () => {
    const source = heated("(P - 1)^2", "y <= 3.5 + 9 * abs(t - 4)");
    const result = await solve(source, { fields: "all" });
    const { data } = decode(drawFigure(result, "p.ocp"));
    const colors = new Uint32Array(data.length / 4).map(
      (_, k) => (data[4 * k] << 16) | (data[4 * k + 1] << 8) | data[4 * k + 2],
    );
    expect(colors.filter((color) => color === CONTACT_COLOR).length).toBeGreaterThan(1000);
    const report = await runReport(result, { name: "p.ocp", source });
    expect(report.match(/(?<=data-field=")[\w-]+(?=">)/g)).toEqual([
      "state",
      "signal-1",
      "report-1",
      "margin-1",
      "price-1",
    ]);
    expect(report).toContain("binds at 9 nodes");
  });

  it("of one node shows where that is, on a mesh finer than the pixels and after thinning", () => {
    const result = madeUpResult(gridMesh(200, [1, 1]), { constraints: [{ text: "", active: true }] });
    result.details.contact = [[atNodes(result.mesh, (x, y) => Number(x === 0.305 && y === 0.71))]];
    const full = buildScene(result);
    for (const scene of [full, thinScene(full, 5000)]) {
      const camera = cameraFor(scene, firstOrientation(scene), 130, 120);
      const [raster] = rasterize(scene, camera, scene.slice, 1);
      const pixels = contactPixels(raster, scene.layers[1].contact.values);
      const [x, y] = project(camera, [0.305, 0.71, 0]);
      expect(pixels.length).toBeGreaterThan(5);
      expect(
        Math.max(...pixels.map((pixel) => Math.hypot((pixel % 130) - x, Math.floor(pixel / 130) - y))),
      ).toBeLessThan(5);
    }
  });
});

describe("a scene in time", () => {
  it("keeps each frame's values on one scale, when thinned too", () => {
    const mesh = gridMesh(40, [1, 1]);
    const result = inTime(madeUpResult(mesh), 8, (_name, t) => atNodes(mesh, (x) => x + t));
    const scene = thinScene(buildScene(result, [0, 4]), 400);
    const { values, scale } = sceneAt(scene, 1).layers[1];
    expect([scale.low, scale.high, scene.times]).toEqual([0, 9, [0, 4]]);
    expect([...values].map((value, node) => 9 * value - scene.points[3 * node])).toEqual(
      near(Array(values.length).fill(4)),
    );
  });

  it("takes distinct instants from the first to the last, and no more than it may", () => {
    for (let steps = 1; steps < 300; steps++) {
      const instants = spreadInstants({ times: Array(steps + 1) }, 17);
      expect([instants[0], instants.at(-1), new Set(instants).size]).toEqual([0, steps, instants.length]);
      expect(instants.length >= Math.min(steps + 1, 13) && instants.length <= 17).toBe(true);
    }
  });
});
