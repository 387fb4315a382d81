// Problems without a unique minimiser, and data that only the mesh shows to be bad, are refused with their place.
import { describe, expect, it } from "vitest";
import { OcpError, solve, type SolveOptions } from "../../src/index.js";
import { expectConverged } from "./support/compare.js";

const GOOD = {
  control: "control u in [-1, 1]",
  cost: "minimize norm(y - 1)^2 + 0.01 * norm(u)^2",
  heading: "subject to",
  equation: "-laplace(y) = u",
  condition: "y = 0 on boundary",
};
type Line = keyof typeof GOOD;

const PAPER = 'solver method = "pdas"';
const SQUARE = "domain rectangle([0, 1], [0, 1])\nmesh cells = 36";
const BOX = "domain box([0, 1], [0, 1], [0, 1])\nmesh cells = 6";

const sourceWith = (lines: Partial<typeof GOOD>, domain: string) =>
  [...Object.values({ ...GOOD, ...lines }), "state y", domain].join("\n");

async function refusal(source: string, options?: SolveOptions): Promise<OcpError> {
  const outcome: unknown = await solve(source, options).then(
    ({ status }) => status,
    (error: unknown) => error,
  );
  expect(outcome).toBeInstanceOf(OcpError);
  return outcome as OcpError;
}

describe.each([
  { dimension: 2, domain: SQUARE },
  { dimension: 3, domain: BOX },
])("in $dimension dimensions", ({ domain }) => {
  it.each<[string, Line, string]>([
    ["crossed-bounds", "control", "control u in [x1, 0.99]"],
    ["not-finite", "control", "control u in [-1, sqrt(x1 - 0.01)]"],
    ["not-finite", "cost", "minimize norm(y - log(x1 - 0.2))^2 + norm(u)^2"],
    ["not-finite", "cost", "minimize norm(y - exp(1000*x1))^2 + norm(u)^2"],
    ["not-finite", "equation", "-laplace(y) = u + sqrt(0.8 - x2)"],
    ["not-finite", "equation", "-div(sqrt(0.8 - x2) * grad(y)) = u"],
    ["not-elliptic", "equation", "-div((x1 - 0.2) * grad(y)) = u"],
    ["not-elliptic", "equation", "-div(max(x1 - 0.2, 0) * grad(y)) = u"],
    ["not-finite", "condition", "y = 1/x1 on boundary"],
  ])("%s in the %s: %s", async (code, line, text) => {
    const error = await refusal(sourceWith({ [line]: text }, domain));
    expect(error.code).toBe(code);
    expect(error.diagnostics[0].span?.line).toBe(Object.keys(GOOD).indexOf(line) + 1);
  });

  it.each<[string, Line, string]>([
    ["not-convex-in-control", "cost", "minimize norm(y - 1)^2 + integral((x1 - 0.2) * u^2)"],
    ["not-convex-in-control", "cost", "minimize norm(y - 1)^2 + integral(max(x1 - 0.2, 0) * u^2)"],
    ["not-convex-in-state", "cost", "minimize integral((x1 - 0.2) * y^2) + norm(u)^2"],
    ["negative-reaction", "equation", "-laplace(y) + (x1 - 0.2)*y = u"],
    ["negative-reaction", "condition", "flux(y) + (x1 - 0.2)*y = 0 on boundary"],
  ])("%s in the %s is for the general method alone: %s", async (code, line, text) => {
    const source = sourceWith({ [line]: text }, domain);
    const error = await refusal(`${source}\n${PAPER}`);
    expect(error.code).toBe(code);
    expect(error.diagnostics[0].span?.line).toBe(Object.keys(GOOD).indexOf(line) + 1);
    expect((await solve(source.replace(/cells = \d+/, "cells = 6"))).status).toBe("converged");
  });

  it.each([
    { name: "no condition", lines: { condition: "" } },
    { name: "flux conditions alone", lines: { condition: "flux(y) = 1 on boundary" } },
    { name: "a Robin term that vanishes", lines: { condition: "flux(y) + max(x1 - 2, 0)*y = 1 on boundary" } },
    { name: "a reaction that vanishes", lines: { equation: "-laplace(y) + max(x1 - 2, 0)*y = u", condition: "" } },
  ])("a problem with $name is singular", async ({ lines }) => {
    expect((await refusal(sourceWith(lines, domain))).code).toBe("singular-problem");
  });

  it("a reaction in one corner is enough", async () => {
    const equation = "-laplace(y) + (if x1 + x2 < 0.3 then 1 else 0)*y = u";
    expectConverged(await solve(sourceWith({ equation, condition: "" }, domain)));
  });
});

describe("a matrix coefficient", () => {
  it.each([
    ["not-elliptic", "[[1, 1.2*x1], [1.2*x1, 1]]", SQUARE],
    ["not-elliptic", "[[1, -0.7*x1, -0.7*x1], [-0.7*x1, 1, -0.7*x1], [-0.7*x1, -0.7*x1, 1]]", BOX],
  ])("is %s: %s", async (code, matrix, domain) => {
    expect((await refusal(sourceWith({ equation: `-div(${matrix} * grad(y)) = u` }, domain))).code).toBe(code);
  });

  it("that is not symmetric is for the general method alone", async () => {
    const source = sourceWith({ equation: "-div([[1, x1/2], [x2/2, 1]] * grad(y)) = u" }, SQUARE);
    expect((await refusal(`${source}\n${PAPER}`)).code).toBe("not-symmetric");
    expect((await solve(source)).status).toBe("converged");
  });
});

describe("a mesh in two pieces", () => {
  const square = (x: number) => [x, 0, x + 1, 0, x + 1, 1, x, 1];
  const mesh = {
    dimension: 2 as const,
    points: Float64Array.from([...square(0), ...square(2)]),
    cells: Int32Array.of(0, 1, 2, 0, 2, 3, 4, 5, 6, 4, 6, 7),
  };
  const heldUpTo = (x: number) => sourceWith({ condition: "y = 0 on held" }, `boundary held = x1 < ${x}`);

  it("is singular if one of them floats", async () => {
    expect((await refusal(heldUpTo(1.5), { mesh, refine: 5 })).code).toBe("singular-problem");
  });

  it("is solved if both are held", async () => {
    expectConverged(await solve(heldUpTo(2.1), { mesh, refine: 5 }));
  });
});
