// The figures that lead a summary.
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { freeBoundaryText, rangeText } from "../../src/output/facts.js";
import { squareMesh } from "./support.js";

/** The bounds hold q at 3, and the state is then offset + 3 x1 on any mesh. */
const rod = (cost, offset = 0) => `domain rectangle([0, 2], [0, 0.01])
mesh cells = [8, 2]
region far = x1 > 1
state T
control q on right in [3, 3]
minimize ${cost} + norm(q)^2
subject to
  -laplace(T) = 0
  T = ${offset} on left
  flux(T) = q on right`;

it.each([0, 273.15])("gives the same misfit on a scale of temperature that starts at %d", async (offset) => {
  const result = await solve(rod(`7 * norm(T - ${offset} - 10)^2`, offset), { fields: "none" });
  const near = (value) => expect.closeTo(value, 6);
  expect(result).toMatchObject({
    misfits: [{ rms: near(Math.sqrt(52)), largest: near(10) }],
    stateRange: { min: near(offset), max: near(offset + 6) },
    controlRange: { min: 3, max: 3 },
    controlIntegral: near(0.03),
  });
});

it.each([
  ["norm(T - 10, far)^2", Math.sqrt(31), 7],
  ["integral(inside(far) * (T - 10)^2)", Math.sqrt(31), 7],
  ["norm(T - 1, right)^2", 5, 5],
  ["norm(T - 100 * inside(far), not far)^2", Math.sqrt(3), 3],
])("takes the misfit of %s where it is observed", async (cost, rms, largest) => {
  const [misfit] = (await solve(rod(cost))).misfits;
  expect([misfit.rms, misfit.largest]).toEqual([expect.closeTo(rms, 6), expect.closeTo(largest, 6)]);
});

it("passes over a node at which the target is infinite", async () => {
  const [misfit] = (await solve(rod("norm(T - 3*x1 - 1/sqrt(x1))^2"))).misfits;
  expect(misfit.largest).toBeCloseTo(2, 6);
});

it("writes a range with the digits that its width needs", () => {
  const texts = [
    [0, 1 / 3],
    [300.00123, 300.00456],
    [-5, -5],
    [1, 1 + 1e-15],
  ].map(([min, max]) => rangeText({ min, max }));
  expect(texts).toEqual(["0 to 0.3333", "300.00123 to 300.00456", "-5", "1"]);
});

describe("the boundary without a condition", () => {
  const free = async (boundaries) => {
    const source = "state y\ncontrol u\nminimize norm(y - 1)^2 + norm(u)^2\nsubject to -laplace(y) + y = u";
    return freeBoundaryText(await solve(source, { mesh: { ...squareMesh(1), boundaries }, refine: 2 }));
  };

  it("is not all put down to the one part that has a name", async () => {
    expect(await free({ outlet: [0, 1] })).toContain("(length 4: 1 on outlet, and 3 in no named part)");
  });

  it("is put down to the parts that make it up", async () => {
    expect(await free({ outlet: [0, 1], wall: [1, 3, 3, 2, 2, 0] })).toContain("(length 4, on outlet and wall)");
    expect(await free({})).toContain("(length 4)");
  });
});
