import { describe, expect, test } from "vitest";
import { checkProblem, DEFAULT_COMPILE_LIMITS } from "../../src/compiler/index.js";
import { at } from "./interpret.js";
import { diagnosticsOf, lower, problem } from "./support.js";

const codes = (more, limits = {}) =>
  diagnosticsOf(() => checkProblem(problem({ more }), { limits })).map(({ code }) => code);
const times = (count, line) => Array.from({ length: count }, (_, i) => line(i));

test("the size of the source is counted in bytes", () => {
  const sourceBytes = problem().length + 100;
  expect(codes(`#${"a".repeat(99)}`, { sourceBytes })).toEqual([]);
  expect(codes(`#${"α".repeat(99)}`, { sourceBytes })).toEqual(["source-too-large"]);
  expect(codes(" ".repeat(DEFAULT_COMPILE_LIMITS.sourceBytes))).toEqual(["source-too-large"]);
});

describe.each([
  ["brackets", "(", ")"],
  ["calls", "sin(1 + 2*", ")"],
  ["lists", "[", "]"],
  ["signs", "-", ""],
  ["negations", "not ", ""],
  ["powers", "x1^", ""],
  ["conditionals", "if x1 < 1 then ", " else 0"],
])("nested %s", (_, before, after) => {
  const nested = (depth) => `let f = ${before.repeat(depth)}x1${after.repeat(depth)}`;
  const { nesting } = DEFAULT_COMPILE_LIMITS;

  test("pass up to the limit", () => {
    expect(codes(nested(nesting))).toEqual([]);
    expect(codes(nested(nesting + 1))).toEqual(["nesting-too-deep"]);
  });

  test("give a diagnostic even if the limit is raised past what the stack holds", () => {
    expect(codes(nested(20_000), { nesting: Infinity })).toEqual(["nesting-too-deep"]);
  });
});

test.each([
  ["numbers", "x1", (a) => `${a}*${a} + ${a}`],
  ["matrices", "[[x1, 1], [1, x2]]", (a) => `${a}*${a}`],
])("lets that double %s are refused once, at the first that is too large", (_, first, step) => {
  const chain = (count) => [`let a0 = ${first}`, ...times(count, (i) => `let a${i + 1} = ${step(`a${i}`)}`)].join("\n");
  expect(codes(chain(6))).toEqual([]);
  expect(codes(chain(500))).toEqual(["expression-too-large"]);
  expect(codes(chain(500), { expressionSize: Infinity })).toEqual([]);
});

test("lets that double their terms and cancel stay small", () => {
  expect(codes(["let a0 = y", ...times(100, (i) => `let a${i + 1} = a${i} - a${i}`)].join("\n"))).toEqual([]);
});

describe("the plan grows linearly", () => {
  const sum = (count, term) => times(count, term).join(" + ");
  const controls = (count) => `control ${times(count, (i) => `P${i}`).join(", ")} uniform`;
  const inTime = (steps, lines) => ({
    equation: "dt(y) - laplace(y) = u",
    conditions: `initial(y) = 0\ntime [0, 1], steps = ${steps}`,
    control: "control u uniform",
    ...lines,
  });

  test.each([
    [
      "sources",
      (n) => ({
        control: controls(n),
        cost: `minimize ${sum(n, (i) => `P${i}^2`)}`,
        equation: `-laplace(y) = ${sum(n, (i) => `P${i}*(x1 < ${i})`)}`,
      }),
    ],
    [
      "materials",
      (n) => ({
        control: controls(n),
        cost: "minimize mean(y)",
        equation: `-div((${times(n, (i) => `if x1 < ${i} then P${i} else`).join(" ")} 1)*grad(y)) = 1`,
      }),
    ],
    [
      "steps",
      (n) =>
        inTime(n, {
          cost: "minimize norm(y)^2 + (total(u) - 1)^2",
          more: "mean(y) <= total(u)\nreport a = mean(y)/total(u)",
        }),
    ],
  ])("in the %s", (_, lines) => {
    const [small, large] = [250, 1000].map((n) => JSON.stringify(lower(lines(n)).assembly).length);
    expect(large / small).toBeLessThan(4.6);
  });

  test("until it is refused", () => {
    const signals = {
      control: controls(1000),
      cost: `minimize ${sum(1000, (i) => `P${i}^2`)}`,
      equation: `dt(y) - laplace(y) = ${sum(1000, (i) => `P${i}`)}`,
    };
    expect(diagnosticsOf(() => lower(inTime(100_000, signals)))).toMatchObject([{ code: "problem-too-large" }]);
  });
});

describe("long and flat", () => {
  const count = 10_000;
  const source = (lines) => at(lower(lines).assembly, { x: [1, 0] }).roles.source;

  test("a sum", () => {
    expect(source({ equation: `-laplace(y) = u + ${times(count, (i) => `${i}*x1`).join(" + ")}` })).toBe(
      (count * (count - 1)) / 2,
    );
  });

  test("a chain of lets, last first", () => {
    const more = [...times(count, (i) => `let a${i} = a${i + 1} + x1`), `let a${count} = 0`].join("\n");
    expect(source({ equation: "-laplace(y) = u + a0", more })).toBe(count);
  });

  test("a chain of else if", () => {
    const branches = times(count / 2, (i) => `if x1 < ${i}/1000 then ${i} else`).join(" ");
    expect(source({ equation: `-laplace(y) = u + (${branches} -1)` })).toBe(1001);
  });

  test("a cost", () => {
    const { terms, assembly } = lower({ cost: `minimize ${times(count / 2, () => "norm(u)^2").join(" + ")}` });
    expect(terms).toHaveLength(count / 2);
    expect(at(assembly).roles.controlWeight).toBe(count);
  });

  test("a cycle", () => {
    expect(codes(times(count, (i) => `let a${i} = a${(i + 1) % count}`).join("\n"))).toEqual(["cycle"]);
  });

  test("a list of faults is cut short", () => {
    expect(codes(times(count, (i) => `let a${i} = b${i}`).join("\n"))).toHaveLength(50);
    expect(codes("@\n".repeat(count))).toHaveLength(50);
  });
});
