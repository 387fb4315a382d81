import { expect, test } from "vitest";
import { checkProblem } from "../../src/compiler/index.js";
import { diagnosticsOf, problem } from "./support.js";

const hintOf = (parts) => diagnosticsOf(() => checkProblem(problem(parts)))[0].hint;

test.each([
  { equation: "-laplace(y) = u + sin(x1)*sin(y)" },
  { equation: "-laplace(y) = u + x1^2 + y^2" },
  { conditions: "y = y*(1 - y) on left" },
  { more: "let f = y - 0.5" },
])("y may be the coordinate in %j", (parts) => {
  expect(hintOf(parts)).toContain("write x2");
});

test.each([
  { equation: "-laplace(y) + y^3 = u" },
  { equation: "-laplace(y) + exp(y) = u # on x1" },
  { equation: "-laplace(y) = y*u" },
  { equation: "-laplace(y) + y^3 = u + x1*x2" },
  { conditions: "flux(y) + y^4 = 0 on left" },
  { cost: "minimize integral(abs(y - 1)) + norm(u)^2" },
  { more: "let goal = x1\nlet e = y - goal" },
])("y is plainly the state in %j", (parts) => {
  expect(hintOf(parts)).not.toContain("coordinate");
});
