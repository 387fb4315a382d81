// The reference for the whole language, checked without the solver.
import { describe, expect, it } from "vitest";
import { leastMiss, solveGeneral } from "./reference/general/index.js";
import { DiscreteProgram } from "./reference/general/program.js";
import { valueOf } from "./reference/general/stage.js";
import { addTo, dot } from "./reference/matrix.js";
import { geometryOf } from "./reference/simplices.js";
import { parse, print } from "./support/general/formula.js";
import { meshOf } from "./support/general/grid-mesh.js";
import { KNOWN_PROBLEMS } from "./support/general/known-problems.js";
import type { GeneralModel } from "./support/general/model.js";
import { randomModelInTime, randomSteadyModel } from "./support/general/random-model.js";
import { everywhere } from "./support/model.js";
import { Random, seeds } from "./support/random.js";

const solved = (model: GeneralModel) => solveGeneral(model, meshOf(model.domain));

/** A constant control gives the same constant state. */
const rod: GeneralModel = {
  domain: { kind: "grid", extent: [2], cells: [4] },
  controls: [{ name: "u", part: everywhere, lower: "-1", upper: "1" }],
  diffusion: "1",
  reaction: "y - u",
  cost: ["norm(y - 0.8)^2/2"],
};

describe("the general reference", () => {
  it.each(KNOWN_PROBLEMS)("finds the known cost of $name", ({ model, objective }) => {
    expect(solved(model).objective / objective).toBeCloseTo(1, 9);
  });

  it.each(["a - (b - c)/(d*e)", "-a^2 + (-a)^2", "(a^b)^c*a^(-b)", "dot([1, 2.5], grad(y))*grad(u)[2]"])(
    "writes %s as it reads it",
    (text) => expect(print(parse(text))).toBe(text),
  );

  it.each(seeds(12))("has Taylor remainders of third order (seed %i)", (seed) => {
    const model = (seed % 2 ? randomSteadyModel : randomModelInTime)(seed);
    const { unknowns, terms } = new DiscreteProgram(model, geometryOf(meshOf(model.domain)));
    const { chain, free } = unknowns;
    const random = new Random(seed);
    const direction = Float64Array.from(free, () => random.between(-1, 1));
    const costAt = (length: number) => {
      const values = Float64Array.from(chain.start);
      free.forEach((variable, i) => (values[variable] += length * direction[i]));
      expect(chain.solve(values)).toBe(true);
      return { values, cost: valueOf(terms, values) };
    };
    const { values, cost } = costAt(0);
    const derivatives = chain.derivatives(values, free);
    const slope = dot(derivatives.gradient(terms), direction);
    const image = derivatives.hessian(terms).reduce(
      (sum, row, i) => addTo(sum, direction[i], row),
      direction.map(() => 0),
    );
    const remainder = (h: number) => Math.abs(costAt(h).cost - cost - h * slope - (h * h * dot(image, direction)) / 2);
    expect(remainder(1e-3)).toBeLessThan(remainder(4e-3) / 40 + 1e-14 * Math.abs(cost));
  });

  it("shrinks a control by the weight of its L1 term", () => {
    const { fields, objective } = solved({ ...rod, controls: [{ ...rod.controls[0], sparsity: "-0.3" }] });
    for (const value of fields.u[0]) expect(value).toBeCloseTo(0.5, 8);
    expect(objective).toBeCloseTo(0.3 ** 2 + 2 * 0.3 * 0.5, 10);
  });

  it.each([
    { left: "y", relation: "<=", right: "0.5", part: everywhere, price: 0.6 },
    { left: "mean(y)", relation: ">=", right: "0.9", price: 0.2 },
    { left: "integral(u)", relation: "=", right: "1.8", price: -0.1 },
  ] as const)("prices $left $relation $right", ({ price, ...constraint }) => {
    expect(solved({ ...rod, constraints: [constraint] }).multipliers[0]).toBeCloseTo(price, 8);
  });

  it("finds by how much constraints must be missed", () => {
    const missOf = (right: string) =>
      leastMiss({ ...rod, constraints: [{ left: "mean(y)", relation: "=", right }] }, meshOf(rod.domain));
    expect(missOf("0.99")).toBe(0);
    expect(missOf("1.25")).toBeCloseTo(0.25, 9);
  });

  it.each([
    { midpoint: false, factor: 1 / 1.25 },
    { midpoint: true, factor: 0.875 / 1.125 },
  ])("damps a state by $factor a step", ({ midpoint, factor }) => {
    const time = { from: 0, to: 1, steps: 4, midpoint, capacity: "1", initial: "1" };
    const { fields } = solved({ ...rod, time, cost: ["norm(u)^2"] });
    expect(fields.y[3][2]).toBeCloseTo(factor ** 4, 10);
  });
});
