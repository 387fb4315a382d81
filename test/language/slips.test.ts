// Files as a new user gets them wrong. Each must give one message, at the slip, whose hint holds the cure.
import { describe, expect, test } from "vitest";
import { checkProblem } from "../../src/compiler/index.js";
import { diagnosticsOf, faults, notices, problem } from "./support.js";

const add = (more) => ({ more });
const cost = (text) => ({ cost: `minimize ${text}` });

// prettier-ignore
const SLIPS = [
  [add("let f = 2x1"), "missing-operator", "2x1", "2*x1"],
  [add("let f = 3(x1 + 1)"), "missing-operator", "3(", "3*("],
  [add("let f = sin^2(x1)"), "missing-operator", "2(", "sin(…)^2"],
  [add("param T0 = 20 K"), "missing-operator", "20 K", "if K is a unit"],
  [add("let f = sin(πx1)"), "unknown-name", "πx1", "π*x1"],
  [add("let f = x1**2"), "unexpected-character", "**", "^"],
  [add("let f = e^x1"), "unknown-name", "e", "exp(a)"],
  [add("let f = ln(x1)"), "unknown-function", "ln", "write log"],
  [add("let f = sin"), "unknown-name", "sin", "sin(a)"],
  [add("let f = x[0]"), "wrong-type", "x[0]", "x1, x2 and x3"],
  [add("let f = x1 < 0.5 ? 1 : 0"), "unexpected-character", "?", "if … then … else"],
  [add("let f = if x1 < 0.5 then 7"), "syntax", "7", "with all three"],
  [add("let f = if x1 = 0 then 1 else 0"), "syntax", "=", "=="],
  [add("let f = x1\n  - x2"), "not-an-equation", "- x2", "end that line with the minus sign"],
  [add("let f(x1, x2) = x1"), "syntax", "(", "leave out the arguments"],
  [add("let f = x1\nlet g = f(x1, x2)"), "unknown-function", "f", "write f alone"],
  [add("param a = 2\nlet g = a(x1 + 1)"), "unknown-function", "a", "a*(…)"],
  [add("let f = x3"), "no-third-coordinate", "x3", "x1 and x2"],
  [add("let pi = 3.14"), "reserved-name", "pi", "remove this line"],
  [add("param a = x1"), "not-constant", "x1", "write let"],
  [add("param a = 1;"), "unexpected-character", ";", "nothing at its end"],
  [add("param a = 1, b = 2"), "syntax", ",", "one param a line"],
  [add("// heat (in W"), "unexpected-character", "//", "starts with #"],
  [add("alpha = 1e-3"), "missing-keyword", "alpha", "param alpha = 1e-3"],
  [add("parameter alpha = 1\nlet f = alpha"), "unknown-statement", "parameter", "write param"],

  [add("param a = 0,5"), "decimal-comma", "0,5", "write 0.5"],
  [add("param a = 50,000"), "decimal-comma", "50,000", "50000 if the comma marks thousands"],
  [add("solver tolerance = 0,001"), "decimal-comma", "0,001", "write 0.001"],
  [add("let f = sin(0,5*x1)"), "argument-count", "sin(0,5*x1)", "decimal point"],
  [{ control: "control u in [0,5, 1]" }, "wrong-type", "[0,5, 1]", "write 0.5"],
  [cost("norm(y - 0,5)^2 + norm(u)^2"), "wrong-type", "5", "write 0.5"],

  [add("let f = sin(pi*x)"), "short-coordinate", "x", "write x1"],
  [add("region r = y > 0.5"), "unknown-in-data", "y", "write x2"],

  [{ equation: "-Laplace(y) = u" }, "unknown-function", "Laplace", "laplace"],
  [{ equation: "-Δy = u" }, "unknown-name", "Δy", "laplace(y)"],
  [{ equation: "-∇·(∇y) = u" }, "unexpected-character", "∇", "div(k * grad(y))"],
  [{ equation: "-y_xx = u" }, "unknown-name", "y_xx", "laplace(y)"],
  [{ equation: "-laplace y = u" }, "missing-operator", "laplace y", "laplace(y)"],
  [{ equation: "-laplace(u) = y" }, "wrong-type", "u", "laplace(y)"],
  [{ equation: "-laplace(y) == u" }, "not-an-equation", "-laplace(y) == u", "write ="],
  [{ equation: "-laplace(y) = u in Omega" }, "syntax", "in", "needs no place"],
  [{ equation: "-laplace(y) = u on boundary", conditions: "" }, "misplaced-derivative", "laplace(y)", "leave out on"],
  [{ equation: "-laplace(y) = u + f" }, "unknown-name", "f", "let f ="],
  [{ conditions: "y = 0" }, "no-diffusion", "y = 0", "y = 0 on boundary"],
  [{ conditions: "flux(y) + y = 0" }, "misplaced-derivative", "flux(y)", "on boundary"],
  [{ conditions: "y = 0 on the boundary" }, "missing-operator", "the boundary", "leave out the"],
  [{ conditions: "y = 0 on Left" }, "unknown-part", "Left", "did you mean left?"],
  [{ conditions: "y = 0 on left, right" }, "syntax", ",", "left or right"],
  [{ conditions: "y = 0 on left and right" }, "disjoint-parts", "left and right", "left or right"],
  [{ conditions: "y(0, x2) = 0" }, "unknown-function", "y", "y = 0 on left"],
  [{ conditions: "grad(y) = 0 on boundary" }, "misplaced-derivative", "grad(y)", "flux(y)"],
  [add("boundary b = x1 = 0"), "syntax", "=", "=="],
  [add("region r = x1 < 0.5 && x2 < 0.5"), "unexpected-character", "&&", "the word and"],

  [{ more: "param alpha = 1", ...cost("norm(y)^2 + alhpa*norm(u)^2") }, "unknown-name", "alhpa", "did you mean alpha?"],
  [cost("norm(y - 1) + norm(u)^2"), "missing-square", "norm(y - 1)", "norm(…)^2"],
  [cost("norm((y - 1)^2) + norm(u)^2"), "missing-square", "norm((y - 1)^2)", "after the bracket"],
  [cost("||y - 1||^2 + ||u||^2"), "unexpected-character", "||", "norm(e)"],
  [cost("(y - 1)^2 + u^2"), "missing-integral", "(y - 1)^2 + u^2", "integral(…)"],
  [cost("1/2 norm(y)^2 + norm(u)^2"), "missing-operator", "2 norm", "2*norm"],
  [cost("norm(y)^2 + norm(u)^2 + norm(u, 1)"), "wrong-type", "1", "norm1(u)"],
  [cost("norm(y - 1^2 + norm(u)^2"), "unbalanced-bracket", "(", '")"'],
  [cost("J = norm(y)^2 + norm(u)^2"), "syntax", "=", "with no name"],
  [{ cost: "minimise norm(y)^2 + norm(u)^2" }, "unknown-statement", "minimise", "write minimize"],

  [{ control: "control u", more: "u in [0, 1]" }, "syntax", "in", "control u in [0, 1]"],
  [{ control: "control 0 <= u <= 1" }, "syntax", "0", "control u in [lower, upper]"],
  [{ control: "control u in (0, 1)" }, "syntax", ",", "square brackets"],
  [{ control: "control u in [0, inf)" }, "unbalanced-bracket", ")", "even with inf"],
  [{ control: "control u in hot", more: "region hot = x1 < 0.5" }, "wrong-type", "hot", "control u on hot"],

  [{ subject: "" }, "syntax", "=", "write subject to"],
  [{ subject: "", equation: "u = -laplace(y)" }, "missing-subject-to", "u = -laplace(y)", "write subject to"],
  [{ subject: "s.t." }, "unknown-statement", "s", "write subject to"],
  [{ subject: "Subject to" }, "unknown-statement", "Subject", "write subject to"],
  [{ subject: "subject to:" }, "unexpected-character", ":", "leave out the colon"],
  [{ state: "" }, "missing-statement", "", "state y"],

  [{ domain: "domain square(1)" }, "bad-domain", "square(1)", "rectangle([0, 1], [0, 1])"],
  [{ domain: "domain rectangle([0, 0], [1, 1])" }, "bad-domain", "[0, 0]", "not a corner"],
  [{ domain: "domain file(part.msh)" }, "unexpected-character", ".", "quotation marks"],
  [{ domain: 'domain file("part.msh)' }, "unclosed-text", '"', "close it"],
  [{ domain: 'domain file("part.msh")', conditions: "y = 0 on inlet" }, "unknown-part", "inlet", '"inlet"'],
  [{ domain: 'domain file("part.msh")', more: "region chip = chip" }, "cycle", "chip", '"chip"'],
  [{ domain: 'domain file("part.msh")', more: "region chip = 3" }, "wrong-type", "3", "group(3)"],
  [{ domain: "domain disk()\nmesh cells = 8" }, "bad-mesh-setting", "8", "mesh size ="],
  [add("mesh cells = 64x32"), "missing-operator", "64x32", "[64, 32]"],
  [add("mesh h = 0.1"), "bad-mesh-setting", "h", "size"],
  [add("solver method = pdsa"), "bad-option", "pdsa", 'did you mean "pdas"?'],
  [add("solver tol = 1e-3"), "unknown-option", "tol", "tolerance"],
];

describe("a slip", () => {
  test.each(SLIPS)("%j", (lines, code, text, cure) => {
    const source = problem(lines);
    expect(faults(source)).toEqual([[code, text]]);
    expect(diagnosticsOf(() => checkProblem(source))[0].hint).toContain(cure);
  });
});

// prettier-ignore
test.each([
  [{ conditions: "flux(y) = 10*(y - 20) on boundary" }, "negative-robin", "10*(y - 20)", "flux(y) + k*y"],
  [{ control: "control u", ...cost("norm(y - 1)^2") }, "free-control", "u", "alpha/2 * norm(u)^2"],
  [{ control: "control u", ...cost("norm(y - 1)^2 + 0*norm(u)^2") }, "free-control", "u", "alpha/2 * norm(u)^2"],
  [cost("norm(y - 1)^2 - 0.1*norm(u)^2"), "rewarded-square", "0.1*norm(u)^2", "positive weight"],
  [{ cost: "maximize mean(y) + 0.1*norm(u)^2" }, "rewarded-square", "0.1*norm(u)^2", "negative weight"],
])("%j is a problem, but gets a notice", (lines, code, text, cure) => {
  expect(notices(problem(lines))).toEqual([[code, text]]);
  expect(checkProblem(problem(lines)).notices[0].hint).toContain(cure);
});

test.each([
  cost("norm(y - 1)^2"),
  cost("norm(y - 1)^2 + norm(u)^2 - 0.95*norm(u)^2 - norm(x1)^2"),
  { cost: "maximize -norm(y)^2 - norm(u)^2" },
  { cost: "maximize norm(y)^2" },
  { control: "control u uniform", ...cost("norm(y - 1)^2") },
  { control: "control u", ...cost("norm(y - 1)^2 + norm(grad(u))^2") },
  { control: "control u", ...cost("norm(y - 1)^2"), more: "0.3 <= u <= 2" },
  { control: "control u", ...cost("norm(y - 1)^2"), more: "u ≥ 0" },
  { control: "control u", ...cost("norm(y - 1)^2"), more: "abs(u) <= 3" },
])("%j is no slip", (lines) => expect(notices(problem(lines))).toEqual([]));

test("one run reports the faults of every line, in the order of the file", () => {
  const source = problem({
    domain: "domain rectangle([0, 1], [1, 0])",
    cost: "minimize norm(y - goal)^2 + alhpa * norm(u)^2",
    conditions: "y = 0 on lft",
    more: "param alpha = 2x1\nlet f = (alpha\nsolver metod = pdas",
  });
  expect(faults(source)).toEqual([
    ["bad-domain", "[1, 0]"],
    ["unknown-name", "goal"],
    ["unknown-name", "alhpa"],
    ["unknown-part", "lft"],
    ["missing-operator", "2x1"],
    ["unbalanced-bracket", "("],
    ["unknown-option", "metod"],
  ]);
});

test("each norm that lacks its square is reported", () => {
  expect(faults(problem(cost("norm(y - 1) + 0.1*norm(u)")))).toEqual([
    ["missing-square", "norm(y - 1)"],
    ["missing-square", "0.1*norm(u)"],
  ]);
});

test("a misspelt override names the parameter that was meant", () => {
  const checked = checkProblem(problem(add("param alpha = 1\nlet f = 2")));
  const [misspelt, isLet] = diagnosticsOf(() => checked.lower({ params: { alpah: 2, f: 1 } }, null));
  expect(misspelt).toMatchObject({ code: "unknown-param", hint: expect.stringContaining("did you mean alpha?") });
  expect(isLet).toMatchObject({ code: "unknown-param", hint: expect.stringContaining("declare it with param") });
});
