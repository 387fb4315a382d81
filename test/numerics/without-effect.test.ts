// Conditions and controls that the source states, but that can do nothing.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compile, solve } from "../../src/index.js";
import { refusal, squareMesh } from "../runtime/support.js";

const FIRST_CONDITION = 8;
const CONTROL = 4;

function source(
  conditions,
  { control = "q", cost = "norm(T - 60)^2", load = "q", domain = "rectangle([0, 1], [0, 1])" } = {},
) {
  return `${domain && `domain ${domain}`}
${domain && "mesh cells = 6"}
state T
control ${control} in [0, 5000]
minimize ${cost} + 1e-4 * norm(q)^2
subject to
  -laplace(T) + T = ${load}
${conditions.join("\n")}`;
}

const placed = (notices) => notices.map(({ code, span }) => [code, span.line]);
const noticesOf = async (...given) => placed(await compile(source(...given)).check());

describe("a condition that holds nowhere", () => {
  it.each([
    [["T = 1 on left", "T = 0 on boundary"], "overridden-condition", "later condition on boundary covers"],
    [["T = 1 on left or top", "T = 0 on left", "T = 2 on top"], "overridden-condition", "on left and on top cover"],
    [["flux(T) + 60*T = 0 on bottom", "flux(T) + 12*T = 0 on boundary"], "overridden-condition", "on boundary"],
    [["flux(T) = 1 on top", "flux(T) + T = 0 on x2 > 0.9"], "overridden-condition", "on x2 > 0.9"],
    [["flux(T) = 1 on left or top", "T = 0 on left", "flux(T) = 2 on top"], "overridden-condition", "other conditions"],
    [["flux(T) = 1 on top", "T = 0 on boundary"], "flux-under-dirichlet", "Dirichlet condition on boundary"],
  ])("is noticed in %j", async (conditions, code, words) => {
    const { notices, status } = await solve(source(conditions));
    expect(status).toBe("converged");
    expect(placed(notices)).toEqual([[code, FIRST_CONDITION]]);
    expect(notices[0].message).toContain(words);
  });

  it("is one whose removal changes nothing", async () => {
    const parts = ["left", "top", "left or top", "boundary", "x1 < 0.5", "x2 > 0.5", "not left"];
    const line = fc.tuple(fc.boolean(), fc.constantFrom(...parts));
    const property = fc.asyncProperty(fc.array(line, { minLength: 2, maxLength: 4 }), async (lines) => {
      const conditions = lines.map(([isFlux, part], k) => `${isFlux ? "flux(T) + T" : "T"} = ${3 ** k} on ${part}`);
      const { objective, notices } = await solve(source(conditions));
      const noticed = notices.map(({ span }) => span.line - FIRST_CONDITION);
      for (const k of conditions.keys()) {
        // The lines that hold nowhere go too, or they would take the place of this one.
        const rest = await solve(source(conditions.filter((_, j) => j !== k && !noticed.includes(j))));
        expect(Math.abs(rest.objective / objective - 1) < 1e-9).toBe(noticed.includes(k));
      }
    });
    await fc.assert(property, { seed: 4, numRuns: 25 });
  });

  it("is named as the cause where it was the only Robin condition", async () => {
    const text = source(["flux(T) + T = 0 on top", "flux(T) = 1 on boundary"]).replace("(T) + T = q", "(T) = q");
    expect((await refusal(solve(text))).message).toContain("later flux conditions cover every Robin condition");
  });
});

describe("a control that can change nothing", () => {
  const onTop = { control: "q on top", load: "400" };

  it.each([
    ["T = 25 on boundary", "flux-under-dirichlet"],
    ["flux(T) + T = 0 on boundary", "overridden-condition"],
    ["flux(T) + T = 0 on top or left", "overridden-condition"],
  ])("is noticed under %s", async (cover, code) => {
    const result = await solve(source(["flux(T) = q on top", cover], onTop));
    expect(result).toMatchObject({ status: "converged", controlRange: { min: 0, max: 0 } });
    expect(placed(result.notices)).toEqual([
      [code, FIRST_CONDITION],
      ["idle-control", CONTROL],
    ]);
  });

  it("is noticed where it enters away from its own part", async () => {
    expect(await noticesOf(["flux(T) = q on bottom"], onTop)).toEqual([["idle-control", CONTROL]]);
    const apart = { control: "q on x1 < 0.3", load: "(if x1 > 0.7 then 1 else 0) * q" };
    expect(await noticesOf([], apart)).toEqual([["idle-control", CONTROL]]);
  });

  it("is noticed where the cost observes only fixed values", async () => {
    expect(await noticesOf(["T = 25 on top"], { cost: "norm(T - 60, top)^2" })).toEqual([
      ["unobserved-control", CONTROL],
    ]);
  });

  it("is noticed where the cost observes another piece of the mesh", async () => {
    const { points, cells } = squareMesh(3);
    const mesh = {
      dimension: 2,
      points: [...points, ...points.map((x, k) => (k % 2 ? x : x + 2))],
      cells: [...cells, ...cells.map((node) => node + points.length / 2)],
    };
    const check = (cost) => compile(source([], { domain: "", control: "q on x1 < 0.3", cost })).check({ mesh });
    expect(placed(await check("norm(T - 60, x1 > 2)^2"))).toEqual([["unobserved-control", CONTROL]]);
    expect(await check("norm(T - 60, x1 > 0.7)^2")).toEqual([]);
  });

  it.each([
    [["flux(T) = q on top", "T = 0 on not top"], onTop],
    [["flux(T) = q on top", "T = 0 on x1 < 0.5"], onTop],
    [["flux(T) + T = 0 on boundary", "flux(T) = q on top"], { ...onTop, cost: "norm(T - 60, bottom)^2" }],
    [["T = 0 on boundary", "T = 1 on left"], { cost: "integral(T)", load: "(x1 - 0.5) * q" }],
    [["T = 0 on boundary"], { cost: "norm(q - 1)^2" }],
  ])("is not claimed of %j", async (conditions, options) => {
    expect(await noticesOf(conditions, options)).toEqual([]);
  });
});
