import { expect, it } from "vitest";
import { distances, fieldPart } from "../../src/study/distance.js";
import { gridMesh, madeUpResult } from "../output/made-up.js";

function distance(coarse, fine) {
  const [from, to] = [coarse, fine].map(({ mesh, details }) =>
    fieldPart(mesh, { nodes: details.controlNodes, cells: details.controlCells }),
  );
  return distances(from, [coarse.control], to, () => fine.control)[0];
}

// The controls differ by x2, so the distance is the root of ∫ x2² over the part.
it.each([
  ["a rectangle", [2, 1], {}, 2 / 3],
  ["a box", [2, 1, 3], {}, 2],
  ["a region", [2, 1], { part: (x) => x <= 1 }, 1 / 3],
  ["a side", [2, 1], { part: (x) => x === 2, onBoundary: true }, 1 / 3],
  ["a face", [2, 1, 3], { part: (x) => x === 2, onBoundary: true }, 1],
])("integrates over %s", (_name, size, where, integral) => {
  const coarse = madeUpResult(gridMesh(2, size), { ...where, control: (x, y) => 5 + x + 2 * y });
  const fine = madeUpResult(gridMesh(4, size), { ...where, control: (x, y) => 5 + x + 3 * y });
  expect(distance(coarse, fine)).toBeCloseTo(Math.sqrt(integral), 12);
});

it.each([
  ["a region", { part: (x) => x < 0.7 }],
  ["a boundary part", { part: (x, y) => y === 0 && x < 0.7, onBoundary: true }],
])("takes no zeros from beyond %s that the finer mesh makes longer", (_name, where) => {
  const [coarse, fine] = [2, 8].map((n) => madeUpResult(gridMesh(n, [1, 1]), { ...where, control: () => 7 }));
  expect(distance(coarse, fine)).toBeLessThan(1e-12);
});
