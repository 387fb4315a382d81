import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkProblem, planToJson } from "../../src/compiler/index.js";
import { at } from "./interpret.js";
import { faults, lower, problem } from "./support.js";

/** The value of an expression, which an upper bound carries into the plan unchanged. */
function valueOf(expression, x = [0.3, 0.7], more = "") {
  const { assembly } = lower({ control: `control u in [-inf, ${expression}]`, more });
  return at(assembly, { x }).values[assembly.control.upper.value];
}

test.each([
  ["1 + 2*3 - 4/8", 6.5],
  ["10 - 3 - 2", 5],
  ["8 / 4 / 2", 1],
  ["1/2*4", 2],
  ["-2^2", -4],
  ["2^3^2", 512],
  ["2^-1*4", 2],
  ["2 - -+3", 5],
  ["2*3²", 18],
  ["10⁻² * 100", 1],
  [".5 + 5. + 1e1 + 2.5E-1", 15.75],
  ["1 or 0 and 0", 1],
  ["not 1 < 0 and 1", 1],
  ["0.2 < x1 < 0.4", 1],
  ["0.4 < x1 < 0.8", 0],
  ["(x1 >= 0.3) + (x1 > 0.3) + 2*(x1 == 0.3) + 4*(x1 != 0.3)", 3],
  ["if x1 > 1 then 1 else if x2 > 0.5 then 2 else 3", 2],
  ["2 * if x1 > 1 then 1 else 2 + 3", 10],
  ["if 1 < 2 then 5 else sqrt(-1)", 5],
  ["clamp(x2, 0, 0.5) + clamp(x1, 1, 2)", 1.5],
  ["min(3, x2, 1) + max(x1, -1)", 1],
  ["atan2(1, 0) / pi", 0.5],
  ["floor(-x1) + sign(x2)", 0],
])("%s is %d", (expression, value) => expect(valueOf(expression)).toBeCloseTo(value, 14));

test("random expressions have the value that JavaScript gives them", () => {
  const leaf = fc.constantFrom("x1", "x2", "0", "1", "(-1)", "2", "0.5", "3").map((text) => [text, text]);
  const { node } = fc.letrec((tie) => ({
    node: fc.oneof(
      { maxDepth: 5, depthSize: "medium" },
      leaf,
      fc
        .tuple(tie("node"), fc.constantFrom("+", "-", "*"), tie("node"))
        .map(([a, op, b]) => [0, 1].map((i) => `(${a[i]} ${op} ${b[i]})`)),
      fc
        .tuple(tie("node"), tie("node"))
        .map(([a, b]) => [`(${a[0]} / (2 + sin(${b[0]})))`, `(${a[1]} / (2 + Math.sin(${b[1]})))`]),
      fc
        .tuple(tie("node"), fc.integer({ min: -3, max: 17 }))
        .map(([a, n]) => [`(2 + cos(${a[0]}))^${n}/2^${n}`, `(2 + Math.cos(${a[1]}))**${n}/2**${n}`])
        .map((pair) => pair.map((text) => `(${text})`)),
      tie("node").map((a) => a.map((text) => `(- ${text})`)),
      fc.tuple(tie("node"), tie("node")).map(([a, b]) => [`max(${a[0]}, ${b[0]})`, `Math.max(${a[1]}, ${b[1]})`]),
      fc
        .tuple(tie("node"), tie("node"))
        .map(([a, b]) => [`(if x1 > x2 then ${a[0]} else ${b[0]})`, `(x1 > x2 ? ${a[1]} : ${b[1]})`]),
    ),
  }));
  fc.assert(
    fc.property(node, fc.constantFrom([0.3, 0.7], [0.9, -0.2]), ([ocp, js], x) => {
      const expected = new Function("x1", "x2", `return ${js}`)(...x);
      expect(Math.abs(valueOf(ocp, x) - expected)).toBeLessThanOrEqual(1e-9 * (1 + Math.abs(expected)));
    }),
    { seed: 1, numRuns: 150 },
  );
});

describe("the program of values", () => {
  const operations = (lines) => lower(lines).assembly.values.map(([op]) => op);

  test("holds equal terms once, and nothing unused", () => {
    const ops = operations({ equation: "-laplace(y) = u + sin(pi*x1) + x2*sin(x1*pi)", more: "let unused = exp(x1)" });
    expect(ops.filter((op) => op === "sin")).toHaveLength(1);
    expect(ops).not.toContain("exp");
  });

  test("has constants folded, and small powers multiplied out", () => {
    const ops = operations({ equation: "-laplace(y) = u + cos(a)*x1^5", more: "param a = 2^0.3" });
    expect(ops).not.toContain("cos");
    expect(ops).not.toContain("pow");
  });

  test("keeps infinite bounds in JSON", () => {
    const { values, control } = JSON.parse(planToJson(lower({ control: "control u" }).assembly));
    expect([values[control.lower.value], values[control.upper.value]]).toEqual([
      ["const", "-inf"],
      ["const", "inf"],
    ]);
  });

  test("numbers responses in the order of their use, and inputs and tables in that of the source", () => {
    const checked = checkProblem(
      problem({
        cost: 'minimize norm(y - response(2*response(b)) - samples("a.csv", "T") - samples("a.csv", "T"))^2 + norm(u)^2',
        more: "input a\ninput b\nlet unused = response(a)",
      }),
    );
    const { assembly, tables } = checked.lower({}, null);
    expect(checked.inputs.map(({ name }) => name)).toEqual(["a", "b"]);
    expect(tables).toMatchObject([{ path: "a.csv", column: "T" }]);
    const [inner, outer] = assembly.responses.map(({ value }) => assembly.values[value]);
    expect(assembly.responses).toHaveLength(2);
    expect(inner).toEqual(["input", 1]);
    expect(outer.slice(1).map((operand) => assembly.values[operand])).toContainEqual(["response", 0]);
  });
});

describe("names", () => {
  test("may be used before they are declared", () => {
    expect(valueOf("c", [0.3, 0.7], "let c = b * x1\nparam b = 2*a\nparam a = 5")).toBe(3);
  });

  test("x, y and z are coordinates while none of them is declared", () => {
    const lines = { state: "state T", cost: "minimize norm(u)^2", conditions: "T = 0 on boundary" };
    const { assembly } = lower({ ...lines, equation: "-laplace(T) = u + x + 10*y" });
    expect(at(assembly).roles.source).toBeCloseTo(7.3, 14);
    const source = problem({ ...lines, equation: "-laplace(T) = u + x", more: "param z = 1" });
    expect(faults(source)).toEqual([["short-coordinate", "x"]]);
  });

  test("may be Greek or accented, however the letters are encoded", () => {
    expect(valueOf("μ + Wa\u0308rme + x₁", [1, 0], "param µ = 2\nlet Wärme = 4")).toBe(7);
  });

  test("may be words that are keywords only at the start of a line, or names of functions or of objects", () => {
    expect(
      valueOf("exact + max(min, constructor)", [0, 0], "let exact = 1\nparam min = 2\nparam constructor = 3"),
    ).toBe(4);
  });

  test("an override reaches the parameters that are made from it", () => {
    const checked = checkProblem(problem({ more: "param a = 1\nparam b = 2*a\nparam α = 3" }));
    expect(checked.params).toEqual({ a: 1, b: 2, α: 3 });
    expect(checked.lower({ params: { a: 4, α: Infinity } }, null).params).toEqual({ a: 4, b: 8, α: Infinity });
  });

  test("a default that is overridden need not be usable", () => {
    const source = problem({
      cost: "minimize norm(y)^2 + alpha*norm(u)^2",
      more: "param alpha = 0\nsolver method = pdas",
    });
    expect(faults(source)).toEqual([["not-convex-in-control", "alpha*norm(u)^2"]]);
    expect(checkProblem(source, { overrides: { params: { alpha: 2 } } }).params).toEqual({ alpha: 2 });
  });
});

describe("a file as people type and save it", () => {
  const clean = `param alpha = 1e-3
domain rectangle([0, 1], [-1, 1])
region hot = x1 <= 0.5 and x2 >= 0 and x1 != x2
state y
control u on hot in [-inf, 2]
minimize 0.5 * norm(y - sin(pi*x1))^2 + alpha/2 * norm(u)^2 - integral(y, "top")
subject to
  -laplace(y) = u
  y = 0 on left
solver method = "two-phase"
`;
  const plans = (source) => {
    const { assembly, solver } = checkProblem(source).lower({}, null);
    return { ...assembly, parts: assembly.parts.map(({ name, ...part }) => part), solver };
  };

  test.each([
    ["a byte-order mark", (s) => `\ufeff${s}`],
    ["CRLF", (s) => s.replaceAll("\n", "\r\n")],
    ["CR", (s) => s.replaceAll("\n", "\r")],
    ["tabs", (s) => s.replaceAll(" ", "\t")],
    ["no last newline", (s) => s.trimEnd()],
    ["blank lines and comments", (s) => s.replaceAll("\n", " # it's \"(\n\n")],
    ["non-breaking and thin spaces", (s) => s.replaceAll(" ", "\u00a0\u2009\u200b")],
    ["minus signs", (s) => s.replaceAll("-", "−")],
    ["dashes", (s) => s.replaceAll("-", "–")],
    ["× and ÷", (s) => s.replaceAll("*", "×").replaceAll("/", "÷")],
    ["·", (s) => s.replaceAll("*", "·")],
    [
      "π, ∞, ∈, ½ and ²",
      (s) =>
        s.replace("pi", "π").replace("inf", "∞").replace(" in ", " ∈ ").replace("0.5 *", "½ *").replaceAll("^2", "²"),
    ],
    ["≤, ≥ and ≠", (s) => s.replace("<=", "≤").replace(">=", "≥").replace("!=", "≠")],
    ["curly quotes", (s) => s.replace(/"(.*?)"/g, "“$1”")],
    ["German quotes", (s) => s.replace(/"(.*?)"/g, "„$1“")],
    ["single quotes", (s) => s.replace(/"(.*?)"/g, "‘$1’")],
    ["a bare method", (s) => s.replace('"two-phase"', "two-phase")],
    ["breaks after operators and commas", (s) => s.replace(/( \*|,| and| =) /g, "$1\n")],
    ["breaks inside brackets, and last commas", (s) => s.replaceAll("(", "(\n").replaceAll("]", ",\n]")],
    [
      "a cost that goes on with + and -",
      (s) => s.replace(" + alpha", "\n + alpha").replace(" - integral", "\n - integral"),
    ],
    ["the cost under minimize", (s) => s.replace("minimize ", "minimize\n  ")],
    ["the equation beside subject to", (s) => s.replace("subject to\n", "subject to")],
    ["statements among the conditions", (s) => s.replace("state y\n", "").replace("  y = 0", "state y\n  y = 0")],
  ])("with %s gives the same plans", (_, change) => {
    expect(change(clean)).not.toBe(clean);
    expect(plans(change(clean))).toEqual(plans(clean));
  });
});
