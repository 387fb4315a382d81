import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { block, fileOf, grid, moved, together } from "./support/blocks.js";
import { seeded } from "./support/measure.js";
import { read } from "./support/msh.js";

const codesOf = (mesh) => read(fileOf(mesh)).notices.map(({ code }) => code);

/** Turns, scales and shifts a mesh at random. */
function anywhere(mesh, random) {
  const [size, far] = [10 ** (8 * random() - 4), 10 ** (5 * random())];
  const angles = mesh.points[0].map(() => 6.3 * random());
  return moved(mesh, (given) => {
    const point = [...given];
    angles.forEach((angle, i) => {
      const j = (i + 1) % point.length;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      [point[i], point[j]] = [cos * point[i] - sin * point[j], sin * point[i] + cos * point[j]];
    });
    return point.map((value) => size * (value + far));
  });
}

/** Between two radii, over nearly the whole circle. */
function arc(inner, outer, count, start) {
  return grid([count, 1], ([i, j]) =>
    [Math.cos, Math.sin].map((f) => (j ? outer : inner) * f(start + (6 * i) / count)),
  );
}

describe.each([2, 3])("in %iD", (dimension) => {
  const piece = (lower, upper, counts) => block(...[lower, upper, counts].map((list) => list.slice(0, dimension)));
  const board = piece([0, 0, 0], [1, 0.2, 1], [3, 2, 3]);
  const chip = (height, left = 0.41) => piece([left, height, 0.43], [left + 0.05, height + 0.05, 0.47], [1, 1, 1]);
  const hollow = piece([0, 0, 0], [3, 3, 3], [3, 3, 3]);
  hollow.cells.splice((hollow.cells.length - 1) / 2, 1);

  it.each([
    ["a chip on a board", together(board, chip(0.2)), ["mesh-pieces-touch"]],
    ["a chip inside a board", together(board, chip(0.03)), ["mesh-pieces-overlap"]],
    ["a chip with one corner in a board", together(board, chip(0.19, 0.99)), ["mesh-pieces-overlap"]],
    ["a chip just above a board", together(board, chip(0.20001)), []],
    ["a piece that floats in a cavity", together(hollow, piece([1.1, 1.1, 1.1], [1.9, 1.9, 1.9], [2, 2, 2])), []],
    ["a foil", piece([0, 0, 0], [1, 1e-4, 1], [4, 1, 4]), []],
  ])("%s gets the right notices, wherever it lies", (_, mesh, codes) => {
    expect(codesOf(mesh)).toEqual(codes);
    for (let seed = 0; seed < 12; seed++) expect(codesOf(anywhere(mesh, seeded(seed))), `seed ${seed}`).toEqual(codes);
  });

  it("a mesh that is there twice overlaps", () => {
    expect(codesOf(together(board, board))).toEqual(["mesh-coincident-nodes", "mesh-pieces-overlap"]);
  });
});

const SOURCE = "state y\ncontrol u\nminimize norm(y - 1)^2 + norm(u)^2\nsubject to\n-laplace(y) + y = u";

describe("contact", () => {
  it.each([
    [1.5, []],
    [1, ["mesh-coincident-nodes"]],
    [0.5, ["mesh-pieces-overlap"]],
  ])("is judged for a second rod from %d", async (start, codes) => {
    const { notices } = await solve(SOURCE, { mesh: { dimension: 1, points: [0, 1, 2, start], cells: [0, 1, 2, 3] } });
    expect(notices.map(({ code }) => code)).toEqual(codes);
  });

  it("is found at a hanging node, where the pieces share other nodes", () => {
    const points = [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
      [2, 0.5],
      [1, 0.5],
    ];
    expect(
      codesOf({
        points,
        cells: [
          [0, 1, 2, 3],
          [1, 4, 5],
          [5, 4, 2],
        ],
      }),
    ).toEqual(["mesh-pieces-touch"]);
  });

  it.each([
    [12, 41],
    [41, 12],
  ])("is found along a curved wall of %i and %i edges", (inner, outer) => {
    expect(codesOf(together(arc(0.5, 1, inner, 0), arc(1, 2, outer, 0.01)))).toEqual(["mesh-pieces-overlap"]);
    expect(codesOf(together(arc(0.5, 1, inner, 0), arc(1.04, 2, outer, 0.01)))).toEqual([]);
  });

  it.each([1, 60])("is found in a mesh of arrays, of size %i", async (n) => {
    const { points, cells } = read(
      fileOf(together(block([0, 0], [1, 1], [n, n]), block([0.31, 1], [0.62, 2], [1, 1]))),
    ).mesh;
    const { notices } = await solve(SOURCE, { mesh: { dimension: 2, points, cells } });
    expect(notices).toMatchObject([
      { code: "mesh-pieces-touch", message: expect.stringMatching(/^the mesh .*\(0\.[3-6]\d*, 1\)/) },
    ]);
  });
});
