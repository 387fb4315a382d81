import fc from "fast-check";
import { expect, test } from "vitest";
import { at } from "./interpret.js";
import { faults, lower, notices, paperFaults, problem } from "./support.js";

const MORE = "let d = 1 + x1\nregion west = x1 < 0.5\nregion south = x2 < 0.5";
const lowered = (cost, lines = {}) => lower({ cost: `minimize ${cost}`, more: MORE, ...lines });

/** The cost on a domain of unit measure over which everything has its value at one point. */
function density({ assembly, terms }, point) {
  const { measures } = at(assembly, point);
  return terms.reduce((sum, { constant, measure }) => sum + constant + (measure === null ? 0 : measures[measure]), 0);
}

test.each([
  "1/2*norm(y - d)^2 + 0.05*norm(u)^2",
  "integral((y - d)^2)/2 + integral(u*u)/20",
  "0.5 * (norm(d - y)^2 + norm(u)^2/10)",
  "norm(2*y - 2*d)^2/8 - -(norm(u)*norm(u))/20",
  "(norm(y - d)/2)^2*2 + norm(u)^2 - 0.95*norm(u)^2",
  "integral(y^2/2 - d*y) + norm(d)^2/2 + 0.05*norm(-u)^2",
  "integral((y - d)^2 + 0.1*u^2) / 2",
  "integral((y + u)^2 - 2*y*u - 2*y*d + d^2 - 0.9*u^2) / 2",
])("%s is one cost", (cost) => {
  const problem = lowered(cost);
  const close = (value) => expect.closeTo(value, 13);
  expect(at(problem.assembly).roles).toEqual({
    controlGain: 1,
    stateWeight: close(1),
    stateLoad: close(1.3),
    controlWeight: close(0.1),
  });
  expect(density(problem, { state: 2, control: 3 })).toBeCloseTo(0.7 ** 2 / 2 + 0.45, 13);
});

test("the solver's integrals and the reported cost are the same function, for random costs", () => {
  const number = fc.integer({ min: 1, max: 40 }).map((n) => n / 8);
  const data = fc.constantFrom("d", "x2", "2", "sin(x1)", "0", "inside(south)");
  const term = fc
    .tuple(number, data, data, fc.constantFrom("y", "u"), fc.constantFrom("", ", west", ", south"), fc.nat(5))
    .map(
      ([c, a, b, w, part, form]) =>
        [
          `${c} * norm(${a}*${w} - ${b}${part})^2`,
          `integral(${a}^2 * (${b} - ${w})^2${part}) / ${c}`,
          `-${c} * integral(${a}*${w} + ${b}${part})`,
          `${c} * (norm(${w}${part})^2 + 1 - integral(${w}*${a}))`,
          `integral(if x1 < x2 then (${w} + ${a})*(${w} - ${b}) else ${w}${part})`,
          `norm1(-${c}*u)`,
        ][form],
    );
  const point = fc.record({
    x: fc.constantFrom([0.3, 0.7], [0.8, 0.1], [0.2, 0.4]),
    state: number,
    control: number.map((n) => n - 2),
  });
  fc.assert(
    fc.property(fc.array(term, { maxLength: 5 }), fc.constantFrom("", "on west"), point, (terms, part, point) => {
      const problem = lowered(["norm(u)^2", ...terms].join(" + "), { control: `control u ${part}` });
      const { x, state: y } = point;
      const u = part && x[0] > 0.5 ? 0 : point.control;
      const {
        stateWeight = 0,
        stateLoad = 0,
        controlWeight = 0,
        controlLoad = 0,
        sparsity = 0,
      } = at(problem.assembly, { x }).roles;
      const minimised =
        (stateWeight * y * y) / 2 -
        stateLoad * y +
        (controlWeight * u * u) / 2 -
        controlLoad * u +
        sparsity * Math.abs(u);
      expect(density(problem, { x, state: y, control: u }) - density(problem, { x })).toBeCloseTo(minimised, 10);
    }),
    { seed: 2, numRuns: 150 },
  );
});

test("a term is measured as written, so that a large target does not cancel", () => {
  expect(density(lowered("norm(y - 1e9)^2 + norm(u)^2"), { state: 1e9 + 0.5 })).toBe(0.25);
});

test("a term in the control ranges over the control's own part, constants included", () => {
  const problem = lowered("norm(u - 3)^2 + norm(u - 1, south)^2", { control: "control u on west" });
  expect(density(problem, { x: [0.2, 0.2] })).toBe(10);
  expect(density(problem, { x: [0.2, 0.8] })).toBe(9);
  expect(density(problem, { x: [0.8, 0.2] })).toBe(0);
});

test("terms keep their text, and norm1 is measured at the nodes", () => {
  const { terms, assembly } = lowered(
    "1/2*norm(y - d)^2   # near\n  - integral(y, top) + 3*(norm(u)^2 + 2*norm1(u)) + 7",
  );
  expect(terms.map(({ text }) => text)).toEqual([
    "1/2*norm(y - d)^2",
    "-integral(y, top)",
    "3 * norm(u)^2",
    "3 * 2*norm1(u)",
    "7",
  ]);
  expect(at(assembly, { control: -2 }).measures[terms[3].measure]).toBe(12);
  expect(assembly.values.map(([op]) => op)).toContain("magnitude");
  expect(at(assembly).roles.sparsity).toBe(6);
  expect(terms[4]).toMatchObject({ constant: 7, measure: null });
});

test.each(["5*norm(3*d - 3*y)^2", "integral(y^2 - 2*d*y)", "integral(x2*(y - d)^2)"])("%s tracks d", (term) => {
  const { assembly, misfits, target } = lowered(`${term} + norm(u)^2`);
  const { measures, values } = at(assembly, { state: 2 });
  expect(measures[misfits[0].squared]).toBeCloseTo(0.49, 13);
  expect(measures[misfits[0].targetSquared]).toBeCloseTo(1.69, 13);
  expect(values[assembly.nodalOutputs[target.output]]).toBeCloseTo(1.3, 13);
});

test("where its weight is zero, a term has no target and no misfit", () => {
  const { assembly, misfits } = lowered("norm(inside(south)*(y - d))^2 + norm(u)^2");
  const { measures, values } = at(assembly, { state: 2 });
  expect(measures[misfits[0].squared]).toBe(0);
  expect(values[assembly.nodalOutputs[0]]).toBeNaN();
});

test("an exact control is compared on the control's part", () => {
  const { assembly, errors } = lower({ control: "control u on west", more: `${MORE}\nexact u = d\nexact y = 5` });
  const squares = (x) => errors.map(({ squared }) => at(assembly, { x, state: 1, control: 1 }).measures[squared]);
  expect(errors.map(({ name }) => name)).toEqual(["u", "y"]);
  expect(squares([0.25, 0])).toEqual([0.0625, 16]);
  expect(squares([0.75, 0])).toEqual([0, 16]);
});

test.each([
  ["norm(y)*norm(y - 1)", "missing-square", "norm(y)*norm(y - 1)"],
  ["norm1(y)", "unsupported-norm1", "norm1(y)"],
  ["norm1(u - 1)", "unsupported-norm1", "norm1(u - 1)"],
  ["d*norm(y)^2", "weight-outside-integral", "d"],
  ["norm(u, left)^2", "wrong-part-kind", "left"],
  ["integral(inside(left)*y)", "misplaced-dependence", "integral(inside(left)*y)"],
  ["-norm1(u)", "negative-sparsity", "-norm1(u)"],
  ["inf*norm(y)^2", "not-finite", "inf*norm(y)^2"],
  ["norm(y - sqrt(-1))^2", "not-finite", "norm(y - sqrt(-1))^2"],
])("%s is refused", (term, code, text) => {
  expect(faults(problem({ cost: `minimize norm(u)^2 + ${term}`, more: MORE }))).toEqual([[code, text]]);
});

test.each([
  "norm(y - u)^2",
  "integral(y*u)",
  "integral(y^4)",
  "norm(y^2 - 1)^2",
  "integral(abs(u))",
  "norm(y)^4",
  "integral(y)^2",
  "sqrt(norm(y)^2)",
  "1/norm(y)^2",
  "norm(grad(y))^2",
  "norm(y - integral(y))^2",
  "integral(y^2 + u^2, left)",
  "(norm(y - d)/norm(d))^2",
  "norm(y - d)^2/norm(d)",
])("%s is for the general method alone", (term) => {
  const source = problem({ cost: `minimize norm(u)^2 + ${term}`, more: MORE });
  expect(notices(source)).toEqual([]);
  expect(paperFaults(source)).toEqual([["unsupported-by-method", term]]);
});

test.each([
  ["-norm(y)^2", "not-convex-in-state"],
  ["-2*norm(u)^2", "not-convex-in-control"],
])("%s gets a notice, and a method of the paper refuses it", (term, code) => {
  const source = problem({ cost: `minimize norm(u)^2 + ${term}` });
  expect(notices(source)).toEqual([["rewarded-square", term]]);
  expect(paperFaults(source)).toEqual([[code, term]]);
});

test("a term whose factor is 0 puts no problem out of the paper's class", () => {
  expect(paperFaults(problem({ cost: "minimize norm(u)^2 + a*integral(y*u)", more: "param a = 0" }))).toEqual([]);
});

test("norm1 may range over a part", () => {
  const { assembly } = lowered("norm(u)^2 + norm1(u, west)");
  expect([0.2, 0.8].map((x1) => at(assembly, { x: [x1, 0] }).roles.sparsity)).toEqual([1, undefined]);
});

test("a negative weight is left to the addon where another term may make up for it", () => {
  expect(notices(problem({ cost: "minimize norm(u)^2 + 2*norm(y)^2 - norm(y, west)^2", more: MORE }))).toEqual([]);
});

test("the state and a local control share an integral over the domain only for the general method", () => {
  const source = problem({ control: "control u on west", cost: "minimize integral(y^2 + (u - 1)^2)", more: MORE });
  expect(faults(source)).toEqual([]);
  expect(paperFaults(source)).toEqual([["unsupported-by-method", "integral(y^2 + (u - 1)^2)"]]);
});

test("the state and a boundary control cannot share an integral that names no part", () => {
  const lines = { control: "control u on top", equation: "-laplace(y) + y = 0", conditions: "flux(y) = u on top" };
  expect(faults(problem({ ...lines, cost: "minimize integral(y^2 + u^2)" }))).toEqual([
    ["mixed-integral", "integral(y^2 + u^2)"],
  ]);
});

test("exact names the state or the control, once each", () => {
  expect(faults(problem({ more: "exact p = 1\nexact u = 1\nexact u = 2" }))).toEqual([
    ["bad-exact", "p"],
    ["duplicate-statement", "u"],
  ]);
});
