// The language beyond the linear-quadratic class, as users write it: forms that must mean the same, and faults with their place.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { checkProblem } from "../../src/compiler/index.js";
import { solve } from "../../src/index.js";
import { diagnosticsOf, faults, problem, type Lines } from "./support.js";

const baseDir = mkdtempSync(join(tmpdir(), "ocpc-language-"));
afterAll(() => rmSync(baseDir, { recursive: true }));
writeFileSync(join(baseDir, "k.csv"), "T,k\n0,1\n1,2\n2,3\n");
writeFileSync(join(baseDir, "sensors.csv"), "x,y,T,sd\n0.25,0.5,0.1,0.5\n0.75,0.5,0.2,0.5\n");
writeFileSync(join(baseDir, "log.csv"), "x,y,t,T\n0.25,0.5,2,0.1\n0.75,0.5,2,0.2\n");

const SMALL = { domain: "domain rectangle([0, 1], [0, 1])\nmesh cells = 4", control: "control u in [-5, 5]" };
const inTime = (lines: Lines = {}, steps = 4): Lines => ({
  domain: `${SMALL.domain}\ntime [0, 2], steps = ${steps}`,
  equation: "dt(y) - laplace(y) = u",
  conditions: "y = 0 on boundary\ninitial(y) = 0",
  ...lines,
});
const equation = (text: string, more = "") => ({ equation: text, more });
const cost = (text: string, more = "") => ({ cost: `minimize 0.01*norm(u)^2 + ${text}`, more });
const add = (more: string) => ({ more });
const K = (argument: string) => `table("k.csv", "T", "k", ${argument})`;

async function solved(lines: Lines) {
  const result = await solve(problem({ ...SMALL, ...lines }), { baseDir, fields: "none" });
  expect(result.status).toBe("converged");
  return result;
}

// prettier-ignore
test.each<[string, Lines[]]>([
  ["a flow", ["-laplace(y) + dot([1, 2], grad(y)) = u", "-laplace(y) + grad(y)[1] + 2*grad(y)[3 - 1] = u", "div([1, 2]*y - grad(y)) = u", "div(y*[1, 2]) = laplace(y) + u"].map((text) => equation(text))],
  ["a flux entry by entry", [{}, equation("-div([grad(y)[1], grad(y)[2]]) = u"), equation("div([-grad(y)[1], -grad(y)[2]]) = u")]],
  ["a conductivity", [equation("-div(exp(y)*grad(y)) = u"), equation("div(q) = u", "let q = -exp(y)*grad(y)"), equation("div(k*grad(y)) = u", "let k = -exp(y)"), equation("-laplace(exp(y)) = u")]],
  ["a table", [equation(`-div(${K("y + 0.5")}*grad(y)) = u`), equation("-div((1.5 + y)*grad(y)) = u")]],
  ["a relative misfit", [cost("(norm(y - 1)/norm(2))^2"), cost("norm(y - 1)^2/norm(4)"), cost("norm(y - 1)^2/4")]],
  ["a fourth power", [cost("norm(y - 1)^4"), cost("integral((y - 1)^2)^2")]],
  ["a mean within a field", [cost("norm(y - mean(y))^2 - mean(y)"), cost("norm(y)^2 - mean(y)^2 - integral(y)")]],
  ["sensors", [
    cost('squared_error(y, "sensors.csv", "T", sigma = "sd")'), cost('squared_error(y, "sensors.csv", [1, 2]/10, sigma = 0.5)'),
    cost('16*squared_error(y, "sensors.csv", "T", sigma = 2)'), cost("4*squared_error(y, [[0.25, 0.5], [0.75, 0.5]], [0.1, 0.2])"),
    cost("4*((at(y, [0.25, 0.5]) - 0.1)^2 + (at(y, [0.75, 0.5]) - 0.2)^2)"),
  ]],
  ["a bound on the state", ["y <= 0.1", "0.1 > y", "abs(y) <= 0.1", "-1 <= y <= 0.1 on x1 < 0.6", "at(y, [0.5, 0.5]) = 0.1"].map(add)],
  ["a bound on the control", [{ control: "control u in [-5, 1]" }, add("u <= 1"), add("2*u <= 2"), add("-u >= -1")]],
  ["a bound on a norm", ["norm(u) <= 1", "norm(u)^2 <= 1"].map(add)],
  ["a budget", ["integral(u) <= 1", "1 = integral(u)", "integral(u) = divided\nparam divided = 1"].map(add)],
  ["a maximum", [{}, { cost: "maximize 2*0.8959858\n - norm(y - 1)^2 - 0.01*norm(u)^2" }]],
  ["first guesses", [equation("-laplace(y) + y^3 = u"), equation("-laplace(y) + y^3 = u", "start y = x1\nstart u = 100")]],
  ["the end of time", ["final(norm(y - 1)^2)", "norm(final(y) - 1)^2", "final(norm(y - 1))^2"].map((text) => inTime(cost(text)))],
  ["sensors with times", ['squared_error(y, "log.csv", "T")', 'total(squared_error(y, "log.csv", "T"))', 'final(squared_error(y, "sensors.csv", "T"))'].map((text) => inTime(cost(text)))],
  ["an initial value", [inTime(), inTime({ conditions: "y = 0 on boundary\n0 = initial(y)", equation: "dt(y) = laplace(y) + u" })]],
  ["a long total within a function", [
    inTime({ control: "control u uniform", cost: "minimize norm(y - 1)^2 + u^2 + (total(u) - 3)^2" }, 101),
    inTime({ control: "control u uniform\ncontrol s uniform steady", cost: "minimize norm(y - 1)^2 + u^2 + final((s - 3)^2)", more: "total(u) = s" }, 101),
  ]],
])("%s may be written in several ways", async (_, ways) => {
  const [first, ...others] = await Promise.all(ways.map(solved));
  for (const { objective } of others) expect(objective).toBeCloseTo(first.objective, 6);
});

test("the multiplier of a bound on a norm is the rate at which the cost improves", async () => {
  const [tight, middle, loose] = await Promise.all(
    [0.999, 1, 1.001].map((limit) => solved(add(`norm(u) <= ${limit}`))),
  );
  expect(middle.constraints[0].multiplier).toBeCloseTo((tight.objective - loose.objective) / 0.002, 4);
});

test("a mean is over the stated part, and an integral keeps its part when a parameter is 0", async () => {
  const more = "param w = 0\nreport mean = mean(u, x2 < 2)\nreport all = integral(u)\nreport one = norm(w*u - 1)^2";
  const { reports } = await solved({ control: "control u on x1 < 0.5", more });
  expect(reports).toEqual({
    mean: expect.closeTo(reports.all as number, 12),
    all: expect.any(Number),
    one: expect.closeTo(0.5, 12),
  });
});

test.each([
  [equation(`-div(${K("y + 1")}*grad(y)) = u`), 0],
  [equation(`-div(${K("y + 1.99")}*grad(y)) = u`), 1],
  [equation(`-div((if x1 < 0.5 then ${K("y + 3*x1")} else 1)*grad(y)) = u`, ""), 0],
  [equation(`-div((1 + inside(x1 < 0.5)*${K("y + 3*x1")})*grad(y)) = u`), 0],
  [{ conditions: `y = 0 on right\nflux(y) = ${K("1 + 9*x1")} on left` }, 0],
  [cost(K("mean(y) - 1")), 1],
])("a table beyond its rows gets a notice: %j", async (lines, count) => {
  const { notices } = await solved(lines);
  expect(notices.map(({ code }) => code)).toEqual(Array(count).fill("outside-table"));
});

describe.each("time start report maximize uniform steady t dt total final initial mean at table delta dot".split(" "))(
  "%s",
  (word) => {
    test("may still be a name, even at the start of a line", () => {
      const values = (name: string) =>
        [
          {
            state: `state ${name}`,
            cost: `minimize norm(${name})^2 + norm(u)^2`,
            equation: `${name} - laplace(${name}) = u`,
            conditions: `${name} = 0 on left`,
          },
          {
            control: `control P, ${name} uniform`,
            cost: `minimize norm(y)^2 + 2 *\n${name}^2`,
            equation: `${name} + P = -laplace(y)`,
          },
          { more: `param ${name} = 2`, equation: `${name} * -laplace(y) = u` },
          { more: `region ${name} = x1 < 0.5`, control: `control u on ${name} in [0, 1]` },
        ].map((lines) => checkProblem(problem(lines)).lower({}, null).assembly.values);
      expect(values(word)).toEqual(values("other"));
    });
  },
);

// prettier-ignore
test.each<[Lines, string, string, string]>([
  [{ cost: "maximise mean(y)" }, "unknown-statement", "maximise", "write maximize"],
  [{ cost: "maximize J = mean(y)" }, "syntax", "=", "after maximize"],
  [add("maximize mean(y)"), "duplicate-statement", "maximize mean(y)", "keep one"],
  [add("reprot a = 1"), "unknown-statement", "reprot", "write report"],
  [add("report mean(y)"), "syntax", "(", "report power ="],
  [add("report a = y"), "missing-integral", "y", "integral(…)"],
  [add("report a = 1\nreport a = 2"), "duplicate-statement", "report a = 2", "keep one"],
  [add("report a = 1\nreport b = 2*a"), "unknown-name", "a", "let a ="],
  [add("start q = 1"), "bad-exact", "q", "start y ="],
  [add(`param k = ${K("1")}`), "wrong-type", K("1"), "with let"],
  [{ control: "control u in [0, 1] uniform" }, "syntax", "uniform", "P, Q uniform in"],
  [{ control: "control u uniform on left" }, "wrong-type", "left", "u * inside(left)"],
  [{ control: "control u uniform in [0, x1]" }, "wrong-type", "[0, x1]", "u is uniform"],
  [add("control v in [0, 1]"), "unused-control", "v", "use it in the equation"],
  [equation("laplace(y)^2 = u"), "nonlinear", "laplace(y)^2", "stands alone"],
  [equation("-laplace(y) + grad(y)[3] = u"), "wrong-type", "3", "count from 1"],
  [equation("-laplace(y) = if y > 0 then u else 0"), "jump-in-unknown", "y > 0", "min, max or abs"],
  [equation("-laplace(y) = u + floor(y)"), "jump-in-unknown", "floor(y)", "min, max or abs"],
  [cost("at(y, 0.5, 0.5)"), "argument-count", "at(y, 0.5, 0.5)", "at(e, [0.2, 0.4])"],
  [cost("max(y)"), "argument-count", "max(y)", "y <= peak"],
  [cost('squared_error(y, "a.csv", "T", sigma = 0)'), "wrong-type", "0", "standard deviation"],
  [cost('squared_error(y, "a.csv", r) + norm(y - r)^2', "input r"), "bad-readings", 'squared_error(y, "a.csv", r)', "one input for each"],
  [add("1 <= 2"), "constraint-without-unknown", "1 <= 2", "remove it"],
  [add("u = 1"), "not-an-equation", "u = 1", "1 <= u <= 1"],
  [add("y in [0, 1]"), "syntax", "in", "lower <= y <= upper"],
  [add("y <= 1 in left"), "syntax", "in", "after on"],
  [add("y <= 1 and u <= 1"), "not-an-equation", "y <= 1 and u <= 1", "one constraint a line"],
  [add("integral(y) <= 1 on left"), "wrong-type", "left", "integral(e, left)"],
  [add("grad(y)[1] <= 1"), "misplaced-derivative", "grad(y)[1] <= 1", "in an integral"],
  [equation("dt(y) - laplace(y) = u"), "needs-time", "dt(y)", "time [0, 1]"],
  [add("time = [0, 1]"), "missing-keyword", "time", "write time [0, 1]"],
  [add("time [0, 1] steps = 3"), "syntax", "steps", "time [0, 2], steps"],
  [inTime({}, 1e9), "too-many-steps", "1000000000", "limits.steps"],
  [inTime({ conditions: "" }), "missing-initial", "time [0, 2], steps = 4", "initial(y) = 0"],
  [inTime({ conditions: "y(0) = 1" }), "unknown-function", "y", "initial(y)"],
  [inTime({ conditions: "initial(y) = u" }), "unsteady-initial", "initial(y) = u", "control u steady"],
  [inTime(equation("-laplace(y) = u")), "missing-rate", "-laplace(y) = u", "positive factor"],
  [inTime(equation("dt(y) + laplace(y) = u")), "capacity-not-positive", "dt(y)", "c and k positive"],
  [inTime(add("total(y) <= 1")), "field-over-time", "total(y) <= 1", "total(integral(y))"],
])("%j is refused", (lines, code, text, cure) => {
  expect(faults(problem(lines))).toEqual([[code, text]]);
  expect(diagnosticsOf(() => checkProblem(problem(lines)))[0].hint).toContain(cure);
});

test.each<[Lines, string, string]>([
  [cost("at(y, [2, 0.5])"), "point-outside", "at(y, [2, 0.5])"],
  [equation("-laplace(y) = u + delta([2, 0.5])"), "point-outside", "delta([2, 0.5])"],
  [add("y >= 0.1"), "broken-constraint", "y >= 0.1"],
  [inTime(equation("(1 - t)*dt(y) - laplace(y) = u")), "capacity-not-positive", "(1 - t)*dt(y)"],
])("%j is refused on the mesh", async (lines, code, text) => {
  const source = problem({ ...SMALL, ...lines });
  const span = { offset: source.indexOf(text), length: text.length };
  await expect(solve(source)).rejects.toMatchObject({ diagnostics: [{ code, span }] });
});
