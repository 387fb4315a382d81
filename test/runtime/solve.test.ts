import { describe, expect, it } from "vitest";
import * as api from "../../src/index.js";
import { compile, OcpError, solve } from "../../src/index.js";
import { atNodes, distance, LINE, plain, problemText, refusal, squareMesh, wave, withInput } from "./support.js";

describe("solve", () => {
  it("is exported with no internals", () => {
    expect(Object.keys(api).sort()).toEqual(["OcpError", "compile", "defaultLimits", "solve", "sweep"]);
  });

  it("gives one value a node, and terms that add up to the objective", async () => {
    const result = await solve(plain);
    expect(result).toMatchObject({ status: "converged", method: "auto", params: { n: 16 }, details: null });
    expect(result.mesh).toMatchObject({ dimension: 2, nodes: 289, cellCount: 512 });
    for (const field of ["state", "control", "adjoint", "activeSet"]) expect(result[field]).toHaveLength(289);
    expect([Math.min(...result.control), Math.max(...result.control)]).toEqual([-4, 3]);
    expect(result.terms).toHaveLength(2);
    expect(result.terms[0].value + result.terms[1].value).toBe(result.objective);
    expect(result.misfits[0].absolute ** 2 / 2).toBeCloseTo(result.terms[0].value, 12);
    expect(structuredClone(result).control).toEqual(result.control);
  });

  it("leaves every array empty when asked for no fields", async () => {
    const result = await solve(withInput, { fields: "none", inputs: { target: wave } });
    expect([result.state, result.mesh.points, result.mesh.cells].map((array) => array.length)).toEqual([0, 0, 0]);
    expect(result.mesh.nodes).toBe(289);
    expect(() => result.sample("state", [0.5, 0.5])).toThrow(expect.objectContaining({ code: "no-fields" }));
  });

  it("gives the parts and the target when asked for all fields", async () => {
    const source = problemText({ control: "region near = x1 < 0.5\ncontrol u on near" });
    const { mesh, details } = await solve(source.replace("y - target", "y - target, near"), { fields: "all" });
    const near = atNodes(mesh, (x1) => Number(x1 <= 0.5));
    expect([...details.controlNodes]).toEqual([...near]);
    expect([...details.target].map(Number.isFinite)).toEqual([...near].map(Boolean));
    expect(details.regions.map(({ name }) => name)).toEqual(["near"]);
    for (const cells of [details.regions[0].cells, details.controlCells, details.targetCells]) {
      expect(cells.reduce((sum, inside) => sum + inside)).toBe(256);
    }
    expect(details.cellTags).toBeNull();
  });

  it("hands out arrays too large to copy", async () => {
    const { mesh } = await solve(plain, { params: { n: 300 }, solver: { tolerance: 1e-2 } });
    expect(mesh.cells.byteLength).toBeGreaterThan(2 ** 21);
    expect(new Set(mesh.cells).size).toBe(301 ** 2);
  });

  it("takes an input as a function or as any array", async () => {
    const sampled = await solve(withInput, { inputs: { target: wave } });
    const values = atNodes(sampled.mesh, wave);
    for (const target of [values, [...values]]) {
      expect((await solve(withInput, { inputs: { target } })).control).toEqual(sampled.control);
    }
    const linear = await solve(withInput, { inputs: { target: (x1, x2, x3) => x1 - 2 * x2 + x3 } });
    const written = await solve(problemText({ target: "let target = x1 - 2*x2" }));
    expect(distance(linear.control, written.control)).toBeLessThan(1e-6);
  });

  it("reads a source from bytes", async () => {
    const utf16 = Buffer.from(`\ufeff${plain}`, "utf16le");
    expect((await solve(utf16)).objective).toBe((await solve(plain)).objective);
  });
});

describe("compile", () => {
  it("throws an OcpError that names the file and the place", () => {
    const attempt = () => compile(problemText({ target: "let target = missing" }), { file: "a.ocp" });
    expect(attempt).toThrow(OcpError);
    expect(attempt).toThrow(`a.ocp:${LINE.target}:14:`);
  });

  it("tells what the source declares", () => {
    expect(compile(withInput)).toMatchObject({
      names: { state: "y", control: "u" },
      params: { n: 16, alpha: 1e-3 },
      inputs: ["target"],
    });
  });

  it("checks what only assembly reveals, and needs no inputs for that", async () => {
    const crossed = compile(problemText({ target: "input target", control: "control u in [x1, 0.5]" }));
    expect(await refusal(crossed.check())).toMatchObject({ code: "crossed-bounds", span: { line: 7 } });
    expect(await compile(withInput).check()).toEqual([]);
  });

  it("lays a call's options over its own", async () => {
    const problem = compile(plain, { params: { n: 4 }, solver: { method: "pdas" } });
    const result = await problem.solve({ params: { alpha: 1 }, solver: { tolerance: 1e-5 }, refine: 1 });
    expect(result).toMatchObject({ params: { n: 4, alpha: 1 }, method: "pdas", tolerance: 1e-5, mesh: { nodes: 81 } });
    expect((await problem.plan()).assembly.mesh.shape.cells).toEqual([4, 4]);
  });
});

describe("a caller's mesh", () => {
  const points = [0.3, 0.4, 0.71, 0.2, 0.05, 0.9];

  it("gives the generated mesh's solution, in the caller's node order", async () => {
    const mesh = squareMesh(16);
    const result = await solve(problemText({ domain: "", mesh: "" }), { mesh });
    expect(result.mesh.points).toEqual(mesh.points);
    expect(distance(result.control, (await solve(plain)).sample("control", mesh.points))).toBeLessThan(1e-6);
  });

  it("has named parts", async () => {
    const heater = Array.from({ length: 256 }, (_, cell) => cell);
    const floor = Array.from({ length: 16 }, (_, i) => [i, i + 1]).flat();
    const mesh = { ...squareMesh(16), regions: { heater }, boundaries: { floor } };
    const source = problemText({ domain: "", mesh: "", control: 'control u on "heater"', fixed: '"floor"' });
    const named = await solve(source, { mesh });
    const placed = await solve(problemText({ control: "region r = x2 < 0.5\ncontrol u on r", fixed: "bottom" }));
    expect(named.unknowns).toEqual({ state: 272, control: 153 });
    expect(named.freeBoundary.measure).toBeCloseTo(3, 12);
    expect(distance(named.sample("state", points), placed.sample("state", points))).toBeLessThan(1e-7);
  });

  it("may be a result's mesh, and replaces the source's domain", async () => {
    const first = await solve(plain, { params: { n: 6 } });
    const second = await solve(plain, { mesh: first.mesh });
    expect(second.mesh.nodes).toBe(49);
    expect(second.objective).toBeCloseTo(first.objective, 9);
  });

  it("crosses whole when it takes several slices", async () => {
    const mesh = squareMesh(300);
    const solver = await compile(withInput).prepare({ mesh });
    solver.close();
    expect(solver.mesh).toMatchObject({ nodes: 301 ** 2, cellCount: 2 * 300 ** 2, measure: expect.closeTo(1, 9) });
  });
});
