// Test runners and sandboxes make arrays in a context of their own, where instanceof fails.
import { runInNewContext } from "node:vm";
import { expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { atNodes, problemText, squareMesh, wave } from "./support.js";

const foreign = (type, values) => runInNewContext(`${type}.from(values)`, { values });

it("takes a source, a mesh, inputs and points from another context", async () => {
  const text = problemText({ domain: "", mesh: "", target: "input target" });
  const mesh = squareMesh(4);
  const target = atNodes({ ...mesh, nodes: 25 }, wave);
  const expected = await solve(text, { mesh, inputs: { target } });
  const result = await solve(foreign("Uint8Array", Buffer.from(text)), {
    mesh: { dimension: 2, points: foreign("Float64Array", mesh.points), cells: foreign("Int32Array", mesh.cells) },
    inputs: { target: foreign("Array", target) },
    params: runInNewContext("({ alpha: 1e-3 })"),
  });
  expect(result.control).toEqual(expected.control);
  expect(result.sample("state", foreign("Float32Array", [0.5, 0.25]))).toEqual(expected.sample("state", [0.5, 0.25]));
});
