// The same input gives the same bits, on any number of threads. The meshes are large enough to be split among threads.
import { describe, expect, it } from "vitest";
import type { Result } from "../../src/index.js";
import { expectConverged, solveModel } from "./support/compare.js";
import { irregularMesh } from "./support/irregular-mesh.js";
import { cube, example1, hardCase, square } from "./support/known-problems.js";
import { randomModel } from "./support/random-model.js";
import { Random } from "./support/random.js";

function bitsOf({ state, control, adjoint, objective, residual, eta }: Result): Buffer {
  const arrays = [state, control, adjoint, Float64Array.of(objective, residual, eta)];
  return Buffer.concat(arrays.map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength)));
}

describe.each([
  { name: "a square", model: hardCase(square(200), 1e-6), method: "auto" },
  { name: "a disk, by two-phase", model: example1(7), method: "two-phase" },
  { name: "an irregular mesh", model: hardCase(irregularMesh(new Random(1), 2, 180), 1e-4), method: "auto" },
  { name: "a cube", model: hardCase(cube(28), 1e-4), method: "auto" },
  { name: "a mix of features", model: { ...randomModel(7, { size: "large" }), domain: square(160) }, method: "auto" },
])("on $name", ({ model, method }) => {
  it("the bits depend neither on the thread count nor on solves that run beside it", async () => {
    const alone = await solveModel(model, { method }, { threads: 1 });
    expectConverged(alone);
    const others = await Promise.all([2, 5].map((threads) => solveModel(model, { method }, { threads })));
    others.push(await solveModel(model, { method }, { threads: 2 }));
    expect(others.map((other) => bitsOf(other).equals(bitsOf(alone)))).toEqual([true, true, true]);
  });
});
