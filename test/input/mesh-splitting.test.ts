import { describe, expect, it } from "vitest";
import { fileOf, grid } from "./support/blocks.js";
import { cellCorners, chunks, groupSizes, measureOf, refusal, seeded } from "./support/measure.js";
import { read, text22 } from "./support/msh.js";

const FACES = ["0123", "4567", "0154", "1265", "2376", "3047"];
const pick = (cell, corners) => [...corners].map((corner) => cell[corner]);
const sorted = (list) => list.map((nodes) => nodes.toSorted().join()).sort();

/** The facets that one cell has. None may have three. */
function boundaryOf({ dimension, cells }) {
  const uses = new Map();
  for (const cell of chunks(cells, dimension + 1)) {
    for (const key of sorted(cell.map((_, left) => cell.toSpliced(left, 1)))) uses.set(key, (uses.get(key) ?? 0) + 1);
  }
  expect(Math.max(...uses.values())).toBeLessThanOrEqual(2);
  return [...uses.keys()].filter((key) => uses.get(key) === 1).sort();
}

/** A cube of side 3 with its inner nodes shaken. Its columns are hexahedra, prisms or pyramids. */
function mixedCube(random, shake) {
  const { points, cells } = grid([3, 3, 3], (index) =>
    index.map((i) => (i % 3 === 0 ? i : i + shake * (2 * random() - 1))),
  );
  const kinds = Array.from({ length: 9 }, () => Math.floor(4 * random()));
  const solids = cells.flatMap((cell, index) => {
    const kind = kinds[index % 9];
    if (kind === 0) return [pick(cell, ["12305674", "04513762", "45670123"][index % 3])];
    if (kind === 1) return [pick(cell, "012456"), pick(cell, "023467")];
    if (kind === 2) return [pick(cell, "01224566"), pick(cell, "02334677")];
    const centre = points.push([0, 1, 2].map((k) => cell.reduce((sum, node) => sum + points[node][k] / 8, 0))) - 1;
    return FACES.map((face) => [...pick(cell, face), centre]);
  });
  const isOnWall = (face) => [0, 1].some((k) => [0, 3].some((at) => face.every((node) => points[node][k] === at)));
  return {
    points,
    cells: solids,
    facets: cells.flatMap((cell) => FACES.map((face) => pick(cell, face))).filter(isOnWall),
  };
}

describe("splitting", () => {
  it("fills a mixture of warped solids once, with faces on which neighbours and groups agree", () => {
    for (let seed = 0; seed < 40; seed++) {
      const { mesh, notices } = read(fileOf(mixedCube(seeded(seed), 0.007 * seed)));
      const boundary = boundaryOf(mesh);
      expect([measureOf(mesh), boundary.length, notices], `seed ${seed}`).toEqual([expect.closeTo(27, 10), 108, []]);
      expect(groupSizes(mesh, "cells")).toEqual({ 1: mesh.cells.length / 4 });
      const walls = sorted(chunks(mesh.groups[1].members, 3));
      expect(walls.filter((facet) => boundary.includes(facet))).toHaveLength(72);
    }
  });

  it("does not depend on the order of the nodes", () => {
    const cube = mixedCube(seeded(1), 0.2);
    const [first, second] = [undefined, [...cube.points.keys()].reverse()].map(
      (order) => read(fileOf(cube, order)).mesh,
    );
    expect(sorted(cellCorners(second))).toEqual(sorted(cellCorners(first)));
  });

  // The quadrilateral's third corner is straight at 1, and points inwards below that.
  it.each([1.5, 1, 0.6])("copes with a corner at (%d, …) however it is turned, also when extruded", (reach) => {
    for (let angle = 0; angle < 6.3; angle += 0.4) {
      const turned = ([x, y]) => [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)];
      const base = [
        [0, 0],
        [2, 0],
        [reach, reach],
        [0, 2],
      ].map(turned);
      expect(measureOf(read(fileOf({ points: base, cells: [[0, 1, 2, 3]] })).mesh)).toBeCloseTo(2 * reach, 12);
      const points = [0, 1].flatMap((z) => base.map((point) => [...point, z]));
      const cell = [...points.keys()];
      const { mesh } = read(fileOf({ points, cells: [cell, cell] }));
      expect([measureOf(mesh), boundaryOf(mesh).length]).toEqual([expect.closeTo(2 * reach, 12), 12]);
    }
  });

  it("refuses cells that pass through themselves", () => {
    const { points } = grid([1, 1, 1]);
    expect(refusal(() => read(fileOf({ points, cells: [[...points.keys()]] }))).code).toBe("mesh-tangled-cell");
    const bowTie = {
      points: [
        [0, 0],
        [2, 0],
        [0, 1],
        [1, 1],
      ],
      cells: [[0, 1, 2, 3]],
    };
    expect(refusal(() => read(fileOf(bowTie))).code).toBe("mesh-tangled-cell");
  });

  it("notes a listed face whose cell is missing, though its nodes are not", () => {
    const cube = grid([3, 3, 3]);
    const [lost] = cube.cells.splice(4, 1);
    const { notices } = read(fileOf({ ...cube, facets: [lost.slice(0, 4)] }));
    expect(notices).toMatchObject([{ code: "mesh-detached-facets" }]);
  });

  it("takes a quadrilateral of order 6 by its corners", () => {
    const nodes = ["1 0 0 0", "2 1 0 0", "3 1 1 0", "4 0 1 0", "5 0.5 0.5 0"];
    const { mesh, notices } = read(text22(nodes, [`47 1 1 2 3 4${" 5".repeat(45)}`]));
    expect([measureOf(mesh), notices]).toMatchObject([1, [{ code: "mesh-higher-order" }]]);
  });
});
