import { expect, test } from "vitest";
import { checkProblem } from "../../src/compiler/index.js";
import { diagnosticsOf, notices, problem } from "./support.js";

test.each([
  [{ equation: "-laplace(y) = u + sin(x1)*sin(y)" }, "sin(y)"],
  [{ equation: "-laplace(y) = u + x1^2 + y^2" }, "y^2"],
  [{ equation: "-laplace(y) = u + sin(pi*y)" }, "sin(pi*y)"],
  [{ equation: "-laplace(y) = u + f", more: "let f = sin(pi*y)" }, "sin(pi*y)"],
  [{ more: "let f = exp(-(x1 - 0.5)^2 - (y - 0.25)^2)" }, "(y - 0.25)^2"],
  [{ more: "let f = x1*(1 - x1)*y*(1 - y)" }, "(1 - y)"],
  [{ cost: "minimize norm(y - sin(pi*x1)*cos(2*π*y))^2 + norm(u)^2" }, "cos(2*π*y)"],
])("y may be the coordinate in %j", (parts, text) => {
  expect(notices(problem(parts))).toEqual([["unknown-as-coordinate", text]]);
  expect(checkProblem(problem(parts)).notices[0].hint).toContain("write x2");
});

test.each([{ conditions: "y = y*(1 - y) on left" }, { control: "control u in [y - 0.5, 1]" }])(
  "the error in %j names the coordinate",
  (parts) => expect(diagnosticsOf(() => checkProblem(problem(parts)))[0].hint).toContain("write x2"),
);

test.each([
  { equation: "-laplace(y) + y^3 = u" },
  { equation: "-laplace(y) + exp(y) = u # on x1" },
  { equation: "-laplace(y) = y*u" },
  { equation: "-laplace(y) + y^3 = u + x1*x2" },
  { equation: "-laplace(y) + y^3 = u + sin(pi*x1)" },
  { equation: "-laplace(y) + sin(pi*y) = u + x2" },
  { equation: "-laplace(y) + sin(pi*y) = u", domain: "domain interval([0, 1])" },
  { conditions: "flux(y) + y^4 = 0 on left" },
  { conditions: "flux(y) + (x1 - 2)*(y - 20) = 0 on left" },
  { cost: "minimize integral(abs(y - sin(pi*x1))) + norm(u)^2" },
  { more: "let goal = x1\nlet e = y - goal" },
])("y is plainly the state in %j", (parts) => expect(notices(problem(parts))).toEqual([]));
