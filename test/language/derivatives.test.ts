// Taylor's theorem, on the forms of the plan: the remainder is of second order after the slope, and of third after the curvature.
import { expect, test } from "vitest";
import { Fields } from "../../src/plan/general-plan.js";
import { FUNCTIONS, POINTWISE } from "../../src/syntax/builtins.js";
import { Random, seeds } from "../numerics/support/random.js";
import { at } from "./interpret.js";
import { lower } from "./support.js";

const STEP = 1e-3;
const positive = (a) => `(2 + sin(${a}))`;

/** Each keeps its operator within its domain. */
const OPERATORS: Record<string, (a: string, b: string) => string> = {
  ...Object.fromEntries(Object.keys(POINTWISE).map((name) => [name, (a) => `${name}(0.9*sin(${a}))`])),
  log: (a) => `log${positive(a)}`,
  sqrt: (a) => `sqrt${positive(a)}`,
  sign: (a) => `sign(x1 - 0.5)*${a}`,
  floor: (a) => `floor(3*x2)*${a}`,
  "+": (a, b) => `(${a} + ${b})`,
  "-": (a, b) => `(${a} - ${b})`,
  "*": (a, b) => `(${a} * ${b})`,
  "/": (a, b) => `(${a} / ${positive(b)})`,
  negation: (a) => `(-${a})`,
  square: (a) => `(${a})^2`,
  "whole power": (a) => `${positive(a)}^-3`,
  "real power": (a) => `${positive(a)}^1.7`,
  "varying power": (a, b) => `${positive(a)}^sin(${b})`,
  "root of a square": (a, b) => `(0.1 + (${a})^2 + abs(${b}))^0.3`,
  atan2: (a, b) => `atan2(${a}, ${positive(b)})`,
  min: (a, b) => `min(${a}, ${b} + 0.1)`,
  max: (a, b) => `max(${a}, ${b} + 0.1)`,
  clamp: (a, b) => `clamp(${a}, -0.5, ${positive(b)})`,
  table: (a) => `table("k.csv", 1, 2, ${a})`,
  dot: (a, b) => `dot([[1, ${a}], [2, 3]] * [${b}, 1], [${a}, 2] / 3)`,
  if: (a, b) => `(if x1 < x2 then ${a} else ${b})`,
  "else if": (a, b) =>
    `(${seeds(9)
      .map((k) => `if x1 < ${k}/10 then ${k % 2 ? a : b}/${k} else`)
      .join(" ")} ${b})`,
};

function expression(random: Random, leaves: string[], depth = 2, ofField = true): string {
  if (depth === 0) return random.pick(leaves);
  const names = Object.keys(OPERATORS).filter((name) => ofField || !/sign|floor|if/.test(name));
  const [a, b] = [0, 1].map(() => expression(random, leaves, depth - 1, ofField));
  return OPERATORS[random.pick(names)](a, b);
}

/** The plan's values along a random line through all its variables, and a variable's place and direction on it. */
function line(plan, random: Random) {
  const variables = new Map<string, number[]>();
  // A number without an unknown, such as the measure of a part, does not move.
  plan.general.scalars.forEach(([kind, index], k) => {
    if (kind !== "control" && plan.general.numbers[index].slope.length === 0) variables.set(`scalar,${k}`, [0, 0]);
  });
  const variable = (...key) => {
    if (!variables.has(`${key}`)) variables.set(`${key}`, [random.between(-1, 1), random.between(-1, 1)]);
    return variables.get(`${key}`);
  };
  const x = [0, 1, 2].map(() => random.between(0, 1));
  const valuesAt = (h: number) => {
    const field = (number, derivative) => {
      const [start, direction] = variable(number, derivative);
      return start + (number === Fields.adjoint ? 0 : h * direction);
    };
    const general = {
      field,
      scalar: (k) => 2 + field("scalar", k),
      size: () => 0.5,
      time: () => 0.4,
      column: () => 0.3,
      normal: (axis) => [0.6, 0.8][axis],
    };
    return at(plan, { x, state: field(Fields.state, 0), control: field(Fields.firstControl, 0), general }).values;
  };
  return { variable, valuesAt };
}

/** Gives the plan's values at the point, or nothing if a kink is too near to tell. */
function expectTaylor(plan, random: Random): number[] | undefined {
  const { variable, valuesAt } = line(plan, random);
  const steps = [STEP, -STEP, STEP / 4];
  const [here, ...near] = [0, ...steps].map(valuesAt);
  const branch = (values) => plan.values.map(([op], k) => (op === "lt" ? values[k] : 0)).join();
  if (near.some((values) => branch(values) !== branch(here))) return undefined;

  const weight = (field, derivative) =>
    field === Fields.none ? 1 : variable(field, derivative)[field === Fields.adjoint ? 0 : 1];
  const sum = (entries, values, both = false) =>
    entries.reduce(
      (total, [a, b, c, d, ref]) => total + (both && a !== c ? 2 : 1) * weight(a, b) * weight(c, d) * values[ref],
      0,
    );
  const { equation, numbers, constraints, cost } = plan.general;
  const outers = [cost, ...constraints.flatMap(({ rows }) => rows)].map(({ value, slope, curvature }) => ({
    value: [[Fields.none, 0, Fields.none, 0, value]],
    slope: slope.map(([row, , ref]) => ["scalar", row, Fields.none, 0, ref]),
    curvature: curvature.flatMap(([row, column, ref]) =>
      Array(row === column ? 1 : 2).fill(["scalar", row, "scalar", column, ref]),
    ),
  }));
  const forms = [
    ...equation.weak,
    ...equation.dirichlet,
    equation.initial,
    ...numbers,
    ...constraints.map(({ pointwise }) => pointwise),
  ];
  for (const form of [...forms.filter(Boolean), ...outers]) {
    const [value, slope, curvature] = [sum(form.value, here), sum(form.slope, here), sum(form.curvature, here, true)];
    const roundOff = 1e-13 * form.value.reduce((size, entry) => size + Math.abs(here[entry[4]]), 1);
    for (const order of [2, 3]) {
      const [ahead, behind, nearer] = steps.map((h, k) =>
        Math.abs(sum(form.value, near[k]) - value - h * slope - (order === 3 ? (h * h * curvature) / 2 : 0)),
      );
      expect(nearer).toBeLessThanOrEqual(Math.max(ahead, behind) / 4 ** (order - 0.2) + roundOff);
    }
  }
  return here;
}

const CONTROLS = "control u\ncontrol P uniform\ncontrol g on top";

test("every function of numbers has its case below", () => {
  const ofNumbers = [...FUNCTIONS].filter(([, { usage }]) => /^\w+\([ab]\b/.test(usage)).map(([name]) => name);
  expect(Object.keys(OPERATORS)).toEqual(expect.arrayContaining(ofNumbers));
});

test.each(Object.keys(OPERATORS))("the derivatives of %s", (name) => {
  const integrand = OPERATORS[name]("(y*u + y)", "(y^2 - u)");
  const { assembly } = lower({ cost: `minimize integral(${integrand})` });
  const random = new Random(1);
  expect(seeds(12).filter(() => expectTaylor(assembly, random)).length).toBeGreaterThan(9);
});

test("every form of a random problem has the derivatives that the plan gives it", () => {
  const counts = { checked: 0, stabilised: 0, plain: 0 };
  for (const seed of seeds(48)) {
    const random = new Random(seed);
    const any = (...leaves: string[]) => expression(random, ["y", "P", "x1", "0.7", ...leaves]);
    const inCells = () => any("u", "grad(y)[1]", "grad(y)[2]");
    const ofNumbers = () => expression(random, ["P", "mean(y)", "norm(y - u)^2", "at(y^2, [0.5, 0.5])"], 2, false);
    const scheme = random.pick(["", "implicit-euler", "crank-nicolson"]);
    const diffusion = `${random.pick([0.02, 5])} * ${random.pick(["", "[[2, 1], [0.5, 3]] * "])}${positive(any("u"))}`;
    const lines = {
      control: `${CONTROLS}\ncontrol w steady`,
      cost: `minimize integral(${inCells()}) + ${ofNumbers()} + integral(g * ${any("grad(g)[1]")}, top)`,
      equation: `${scheme && `${positive(any())} * dt(y)`} - div(${diffusion} * grad(y) - [${any("u")}, 1] * y)
        + dot([2, ${any("u")}], grad(y)) + ${inCells()} = u + w + P + ${any()} * delta([0.3, 0.4])`,
      conditions: `flux(y) + ${any("g")} = g on top\ny = ${expression(random, ["P", "u", "x1"])} on left`,
      more: `${any("u")} + y <= 9\n${ofNumbers()} + P <= 9\n${scheme && `initial(y) = sin(w)\ntime [0, 1], steps = 3, scheme = ${scheme}`}`,
    };
    const { assembly } = lower(lines);
    for (let point = 0; point < 2; point++) {
      const values = expectTaylor(assembly, random);
      if (!values) continue;
      counts.checked++;
      counts[values[assembly.general.equation.peclet] > 1 ? "stabilised" : "plain"]++;
    }
  }
  expect(counts.checked).toBeGreaterThan(85);
  expect(Math.min(counts.stabilised, counts.plain)).toBeGreaterThan(25);
});

test.each(["abs(y)^0.25 * y", "max(y, 0)^1.5", "sqrt(y^2 + u^2) * y"])("%s has finite derivatives at 0", (term) => {
  const { assembly } = lower({ equation: `-laplace(y) + ${term} = u` });
  const { values } = at(assembly, { general: { field: () => 0 } });
  const [{ slope, curvature }] = assembly.general.equation.weak;
  expect([...slope, ...curvature].filter((entry) => !Number.isFinite(values[entry[4]]))).toEqual([]);
});
