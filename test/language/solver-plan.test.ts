import { expect, test } from "vitest";
import { faults, lower, problem } from "./support.js";

const plan = (settings, overrides = {}, lines = {}) =>
  lower({ ...lines, more: settings && `solver ${settings}` }, { solver: overrides }).solver;
const LOCAL = { cost: "minimize norm(y - 1, x1 < 0.5)^2 + norm(u)^2" };

test("auto runs a short ihADMM and then PDAS, from coarse to fine", () => {
  expect(plan("")).toMatchObject({
    method: "auto",
    levels: "coarse-to-fine",
    transfers: "auto",
    phases: [
      { variant: "heterogeneous", stop: "residual", tolerance: 1e-2, maxIterations: 30, sigma: null, tau: 1 },
      { kind: "pdas", tolerance: 1e-8, maxIterations: 300, c: null, lineSearch: "exact", linearSolver: "multigrid" },
    ],
  });
});

test.each([
  ["two-phase", [{ method: "ihadmm", tolerance: 1e-2, maxIterations: 50 }, { method: "pdas" }]],
  ["ihadmm", [{ variant: "heterogeneous", tau: 1, linearSolver: "auto", maxIterations: 2000, tolerance: 1e-8 }]],
  ["admm", [{ variant: "euclidean", tau: 1.618, linearSolver: "minres" }]],
  ["admm-lumped", [{ variant: "lumped", tau: 1.618, linearSolver: "multigrid" }]],
  ["ladmm", [{ variant: "linearized", tau: 1.618, linearSolver: "auto" }]],
  ["pdas", [{ lineSearch: "exact" }]],
  ["pdas-armijo", [{ lineSearch: "armijo", method: "pdas-armijo" }]],
])("%s runs on the finest mesh", (method, phases) => {
  expect(plan(`method = ${method}`)).toMatchObject({ method, levels: "finest", phases });
});

test("the paper's preset", () => {
  const shared = { stop: "eta", maxIterations: 500 };
  expect(plan('preset = "paper"')).toMatchObject({
    method: "two-phase",
    phases: [
      { ...shared, tolerance: 1e-3, sigma: { value: 0.1, timesAlpha: true }, linearSolver: "pmhss" },
      { ...shared, tolerance: 1e-11, c: 1, linearSolver: "bpcg" },
    ],
  });
  expect(plan("preset = paper, method = admm-lumped").phases).toMatchObject([
    { tolerance: 1e-6, linearSolver: "minres" },
  ]);
  expect(lower({ more: "solver preset = paper" }).assembly.control.space).toBe("interior");
});

test("keys beat the preset, and the caller beats the source", () => {
  const solver = plan("sigma = 2^-3, tolerance = 1e-4, multigrid = amg, method = pdas", {
    preset: "paper",
    method: "ihadmm",
    tau: undefined,
  });
  expect(solver).toMatchObject({
    transfers: "algebraic",
    phases: [{ sigma: { value: 0.125, timesAlpha: false }, tolerance: 1e-4, stop: "eta" }],
  });
});

test("max_iterations holds for every phase", () => {
  expect(plan("max_iterations = 3").phases.map(({ maxIterations }) => maxIterations)).toEqual([3, 3]);
  expect(plan("max_iterations = 999").phases.map(({ maxIterations }) => maxIterations)).toEqual([30, 999]);
});

test("admm leaves MINRES when the state is observed in part", () => {
  expect(plan("method = admm", {}, LOCAL).phases[0].linearSolver).toBe("multigrid");
});

test.each([
  [{ ...LOCAL, more: "solver pdas_solver = bpcg" }, "unsupported-by-solver", "bpcg"],
  [{ ...LOCAL, more: "solver preset = paper, method = admm" }, "unsupported-by-solver", "paper"],
  [{ control: "control u on x1 < 0.5", more: "solver admm_solver = pmhss" }, "unsupported-by-solver", "pmhss"],
  [
    {
      control: "control u on top",
      equation: "-laplace(y) + y = 0",
      conditions: "flux(y) = u on top",
      more: "solver control_space = interior",
    },
    "unsupported-by-solver",
    "interior",
  ],
  [{ more: "solver tolerance = 0" }, "bad-option", "0"],
  [{ more: "solver max_iterations = 2.5" }, "bad-option", "2.5"],
  [{ more: "solver tau = 2" }, "bad-option", "2"],
  [{ more: "solver constructor = 2" }, "unknown-option", "constructor"],
  [{ more: "solver tau = 1\nsolver tau = 1.5" }, "duplicate-statement", "tau"],
])("%j is refused", (lines, code, text) => expect(faults(problem(lines))).toEqual([[code, text]]));

test("a bad override is refused without a place", () => {
  expect(faults("", () => plan("", { method: "simplex", tolerance: "1e-3", speed: 1 }))).toEqual([
    ["bad-option", undefined],
    ["bad-option", undefined],
    ["unknown-option", undefined],
  ]);
});
