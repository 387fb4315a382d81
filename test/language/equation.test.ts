import { describe, expect, test } from "vitest";
import { checkProblem } from "../../src/compiler/index.js";
import { at } from "./interpret.js";
import { faults, lower, notices, paperFaults, problem } from "./support.js";

const [LEFT, RIGHT, TOP] = [0, 1, 3];
const COST = { cost: "minimize norm(u)^2", more: "let k = 1 + x1" };
const near = (numbers) =>
  Object.fromEntries(Object.entries(numbers).map(([key, value]) => [key, expect.closeTo(value, 13)]));

function coefficients(equation) {
  const { diffusion, roles } = at(lower({ ...COST, equation }).assembly);
  const { controlWeight, ...rest } = roles;
  return { ...rest, ...diffusion };
}

const onSide = (lines, side) => at(lower({ ...COST, ...lines }).assembly, { on: "facets", groups: [side] });

describe("the equation", () => {
  test.each([
    "-div(k*grad(y)) + 2*y = 3*u + x2",
    "3*u + x2 = 2*y - div(grad(y)*k)",
    "div(k*grad(y)) + 3*u = 2*y - x2",
    "0 = -(div(k*grad(y)) - y - y) - 3*(u + x2/3)",
    "div(-k*grad(y)) + 2*(y - 1) + 2 = 3*u + x2",
    "-div(x1*grad(y)) - laplace(y) + 2*y = 3*u + x2",
    "-div(x1*grad(y) + grad(y + 5)) + 2*y = 3*u + x2",
    "laplace(y) - div((k + 1)*grad(y)) + 2*y = 3*u + x2",
    "-div(k*grad(2*y))/2 + (y + 1)^2 - y^2 = 3*u + x2 + 1",
    "-div(k*grad(y)) + (if x1 < 1 then 2*y else u) = 3*u + x2",
  ])("%s is one problem", (equation) => {
    expect(coefficients(equation)).toEqual(near({ 0: 1.3, reaction: 2, controlGain: 3, source: 0.7 }));
  });

  test.each([
    ["laplace(y) + u = 0", { 0: 1, controlGain: 1 }],
    ["laplace(y) = u + 4", { 0: 1, controlGain: -1, source: -4 }],
    ["-div(-2*grad(y)) = u", { 0: 2, controlGain: -1 }],
    ["-laplace(y) - div(0*grad(y)) = u", { 0: 1, controlGain: 1 }],
    ["-laplace(y) = (y + 1)*(u + 1) - y*u - 3*y", { 0: 1, controlGain: 1, reaction: 2, source: 1 }],
    ["u = -2*laplace(y)", { 0: 2, controlGain: 1 }],
    ["-laplace(y) = -3*laplace(y) + u", { 0: 2, controlGain: -1 }],
    ["-2*div(k*grad(y)) = x2*u", { 0: 2.6, controlGain: 0.7 }],
    ["-div([[2, x1], [x1, 3]] * grad(y)) = u", { 0: 2, 1: 0.3, 2: 0.3, 3: 3, controlGain: 1 }],
    ["-div(2*[[2, 1], [1, 3]]*grad(y)) - laplace(y) = u", { 0: 5, 1: 2, 2: 2, 3: 7, controlGain: 1 }],
    ["-div([[1, 2], [0, 1]] * [[1, 0], [2, 1]] * grad(y)) = u", { 0: 5, 1: 2, 2: 2, 3: 1, controlGain: 1 }],
    ["-div((if x1 > 0.5 then [[2, 1], [1, 3]] else 7)*grad(y)) = u", { 0: 7, 1: 0, 2: 0, 3: 7, controlGain: 1 }],
  ])("%s", (equation, expected) => expect(coefficients(equation)).toEqual(near(expected)));

  test("keeps a constant gain one constant, and leaves zero terms out", () => {
    const { assembly } = lower({ ...COST, equation: "-laplace(y) + 0*y = u + 2*u + (x1 - x1)" });
    expect(assembly.integrals.map(({ role, value }) => [role, assembly.values[value]])).toEqual([
      ["controlGain", ["const", 3]],
      ["controlWeight", ["const", 2]],
    ]);
  });
});

describe("conditions", () => {
  test("a Dirichlet condition is solved for the state, and later ones come later", () => {
    const conditions = "y = 1 on boundary\n4 - 2*y = x2 on left or top";
    expect(onSide({ conditions }, LEFT).dirichlet).toEqual([1, 1.65]);
    expect(onSide({ conditions }, RIGHT).dirichlet).toEqual([1]);
  });

  test.each(["flux(y) + 10*(y - 20) = 0", "-flux(y) = 10*y - 200", "flux(y)/10 + y = 20", "k*flux(y) = k*10*(20 - y)"])(
    "%s is one Robin condition",
    (condition) => {
      expect(onSide({ conditions: `${condition} on top` }, TOP).roles).toEqual(near({ reaction: 10, source: 200 }));
    },
  );

  test.each([
    ["-5*laplace(y) = u", 5, 1],
    ["5*laplace(y) + u = 0", 5, 1],
    ["-div(5*grad(y)) = u", 5, 1],
    ["div(-5*grad(y)) = u", 5, 1],
    ["-2*div(5*grad(y)) = 2*u", 10, 2],
  ])("under %s the flux is 5 times the normal derivative", (equation, diffusion, scale) => {
    const lines = { equation, conditions: "flux(y) + 3*y = 7 on top" };
    expect(onSide(lines, TOP)).toMatchObject({
      diffusion: [diffusion],
      roles: { reaction: 3 * scale, source: 7 * scale },
    });
    expect(lower(lines).notices.map(({ code }) => code)).toEqual(scale === 1 ? [] : ["flux-without-factor"]);
  });

  test("where flux conditions overlap, the later one wins", () => {
    const conditions = "flux(y) + y = 1 on boundary\nflux(y) = 5 on left or top\nflux(y) = 0 on top";
    expect(onSide({ conditions }, RIGHT).roles).toEqual({ reaction: 1, source: 1 });
    expect(onSide({ conditions }, LEFT).roles).toEqual({ source: 5 });
    expect(onSide({ conditions }, TOP).roles).toEqual({});
  });

  test("conditions on different sides keep their constants", () => {
    const { assembly } = lower({ conditions: "flux(y) + y = 1 on left\nflux(y) = 5 on top" });
    expect(assembly.values.map(([op]) => op)).not.toContain("select");
  });

  test("a boundary control acts only where its part and its condition meet", () => {
    const lines = {
      control: "control u on left or top",
      equation: "-laplace(y) + y = 0",
      conditions: "flux(y) = 4*u on top or right",
    };
    expect(onSide(lines, TOP).roles).toEqual({ controlGain: 4, controlWeight: 2 });
    expect(onSide(lines, LEFT).roles).toEqual({ controlWeight: 2 });
    expect(onSide(lines, RIGHT).roles).toEqual({});
  });
});

// prettier-ignore
test.each([
  [{ equation: "-laplace(y) = u + (y > 0)" }, "jump-in-unknown", "y > 0"],
  [{ equation: "-y*laplace(y) = u" }, "factor-outside-div", "-y*laplace(y)"],
  [{ equation: "-laplace(y) + [1, 0]*grad(y) = u" }, "wrong-type", "[1, 0]*grad(y)"],
  [{ equation: "-laplace(y) + grad(y) = u" }, "wrong-type", "grad(y)"],
  [{ equation: "-x1*laplace(y) = u" }, "factor-outside-div", "-x1*laplace(y)"],
  [{ equation: "-laplace(laplace(y)) = u" }, "wrong-type", "laplace(y)"],
  [{ equation: "-0*laplace(y) + y = u" }, "no-diffusion", "-0*laplace(y) + y = u"],
  [{ equation: "-div(0*grad(y)) = u" }, "not-elliptic", "div(0*grad(y))"],
  [{ equation: "-div(A*grad(y)) = u", more: "let A = [[1, 2], [2, 1]]" }, "not-elliptic", "div(A*grad(y))"],
  [{ equation: "-div(A*grad(y)) = u", more: "let A = [[1,0,0], [0,1,0], [0,0,1]]" }, "wrong-type", "A*grad(y)"],
  [{ equation: "-div(A*grad(y)) = u", more: "let A = [[2, 1], [1, 2]]", domain: "domain interval([0, 1])" }, "wrong-type", "A"],
  [{ equation: "-laplace(y) = u + 1 - u" }, "unused-control", "-laplace(y) = u + 1 - u"],
  [{ equation: "-laplace(y) = u + log(0)" }, "not-finite", "log(0)"],
  [{ equation: "-laplace(y) = 1" }, "unused-control", "-laplace(y) = 1"],
  [{ equation: "-laplace(y) = u + r", more: "let r = 2*response(1)" }, "misplaced-dependence", "r"],
  [{ equation: "-laplace(y) = u + inside(left)" }, "misplaced-dependence", "inside(left)"],
  [{ equation: "" }, "missing-statement", "subject to"],
  [{ more: "laplace(y) = 2*u" }, "duplicate-statement", "laplace(y) = 2*u"],
  [{ conditions: "flux(y) = 1 on boundary" }, "singular-problem", "-laplace(y) = u"],
  [{ more: "u = 0 on left" }, "condition-without-state", "u = 0 on left"],
  [{ control: "control u on left" }, "misplaced-control", "u"],
  [{ control: "control u in [1, 0]" }, "crossed-bounds", "[1, 0]"],
  [{ control: "control u in [inf, inf]" }, "crossed-bounds", "[inf, inf]"],
  [{ control: "control u in [0, 0/0]" }, "not-finite", "[0, 0/0]"],
  [{ control: "control u in [0, y]" }, "unknown-in-data", "y"],
  [{ more: "let a = b\nlet b = a + 1" }, "cycle", "a"],
  [{ more: "let a = 1\nparam a = 2" }, "duplicate-name", "a"],
  [{ more: "state p" }, "duplicate-statement", "state p"],
])("%j is refused", (lines, code, text) => expect(faults(problem(lines))).toEqual([[code, text]]));

// prettier-ignore
test.each([
  [{ equation: "-laplace(y) + y^3 = u" }, "unsupported-by-method", "y^3"],
  [{ equation: "-laplace(y) + y^2 = u" }, "unsupported-by-method", "y^2"],
  [{ equation: "-laplace(y) = y*u" }, "unsupported-by-method", "y*u"],
  [{ equation: "-laplace(y) = u + 1/y" }, "unsupported-by-method", "1/y"],
  [{ equation: "-laplace(y) = max(u, 0)" }, "unsupported-by-method", "max(u, 0)"],
  [{ equation: "-div(u*grad(y)) = 1" }, "unsupported-by-method", "div(u*grad(y))"],
  [{ equation: "-laplace(x1*y) = u" }, "unsupported-by-method", "-laplace(x1*y)"],
  [{ equation: "-laplace(y - x1^2) = u" }, "unsupported-by-method", "-laplace(y - x1^2)"],
  [{ equation: "-laplace(y) = u + integral(y)" }, "unsupported-by-method", "integral(y)"],
  [{ more: "y <= 1" }, "unsupported-by-method", "y <= 1"],
  [{ conditions: "y = u on left" }, "unsupported-by-method", "y = u on left"],
  [{ more: "flux(y) = 2*u on left" }, "unsupported-by-method", "flux(y) = 2*u on left"],
  [{ equation: "-laplace(y) + dot([1, 0], grad(y)) = u" }, "unsupported-by-method", "dot([1, 0], grad(y))"],
  [{ equation: "-div(A*grad(y)) = u", more: "let A = [[2, 1], [0, 2]]" }, "not-symmetric", "div(A*grad(y))"],
  [{ equation: "-laplace(y) - 3*y = u" }, "negative-reaction", "3*y"],
])("%j is for the general method alone", (lines, code, text) => {
  expect(notices(problem(lines))).toEqual([]);
  expect(paperFaults(problem(lines))).toEqual([[code, text]]);
});

test("an override is checked as the source is", () => {
  const source = problem({ equation: "-div(k*grad(y)) = u", more: "param k = 1" });
  const withK = (k) => faults(source, () => checkProblem(source).lower({ params: { k } }, null));
  expect(withK(2)).toEqual([]);
  expect(withK(-2)).toEqual([["not-elliptic", "div(k*grad(y))"]]);
  expect(withK(Infinity)).toEqual([["not-finite", "div(k*grad(y))"]]);
  expect(withK(NaN)).toEqual([["bad-param", undefined]]);
  expect(withK("2")).toEqual([["bad-param", undefined]]);
});
