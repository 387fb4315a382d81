// The rest of the language and of the API, on ranks.
import { describe, expect, it } from "vitest";
import { compile, solve, sweep } from "../../src/index.js";
import { atNodes, plain, prepared, problemText, refusal, scratchFolder } from "../runtime/support.js";
import { squareMesh, wave, withInput } from "../runtime/support.js";
import { compared, expectSameAnswer, expectSameField, leftIn, liveRanks, processesIn } from "./support.js";

const SCHEDULE = `domain rectangle([0, 1], [0, 1])
mesh cells = 8
time [0, 1], steps = 4
region heater = x1 < 0.3
input readings
state T
control P uniform in [0, 20]
control Q uniform steady in [0, 5]
minimize squared_error(T, [[0.1, 0.2], [0.5, 0.5], [0.9, 0.85]], readings) + 1e-3 * P^2 + 1e-2 * Q^2
report warmth = mean(T, right)
subject to
  dt(T) - laplace(T) = P * inside(heater) + Q * delta([0.8, 0.7])
  initial(T) = 0
  T <= 2.5
  total(P) <= 6`;

describe("three ranks", () => {
  const solveOnRanks = liveRanks(3);

  // Large enough that the last refinement is made in pieces.
  it.each([
    ["a disk", "domain disk()", "mesh size = 0.3, refine = 3"],
    ["a box", "domain box([0, 1], [0, 2], [0, 1])", "mesh cells = [8, 9, 7], refine = 1"],
    ["a rod", "domain interval([0, 1])", "mesh cells = 200, refine = 3"],
    ["a polygon", "domain polygon([[0, 0], [2, 0], [2, 1], [1, 1], [0, 2]])", "mesh size = 0.4, refine = 3"],
    ["a Gmsh solid", 'domain file("bracket.msh", scale = 40)', "mesh refine = 2"],
  ])("refine %s into the addon's mesh", async (_name, domain, mesh) => {
    await compared(solveOnRanks, problemText({ domain, mesh, target: "let target = sin(5*x1) / 4" }));
  });

  it("take a caller's mesh with its parts, and an input in its order", async () => {
    const mesh = { ...squareMesh(8), regions: { heater: [...Array(50).keys()] } };
    const source = problemText({ domain: "", mesh: "", target: "input target", control: 'control u on "heater"' });
    const inputs = { target: atNodes({ ...mesh, nodes: 81 }, wave) };
    const { actual, expected } = await compared(solveOnRanks, source, { mesh, inputs });
    expect(actual.details.controlParts).toEqual(expected.details.controlParts);
    expect(actual.details.target).toEqual(expected.details.target);
  });

  it("sample an input that is a function, also with no fields", async () => {
    const { actual } = await compared(solveOnRanks, withInput, { inputs: { target: wave }, fields: "none" });
    expect([actual.mesh.nodes, actual.mesh.points.length, actual.state.length]).toEqual([289, 0, 0]);
  });

  it("take sensors, point sources and uniform controls, and report each iteration once", async () => {
    const seen = [];
    const onRanks = (source, options) => solveOnRanks(source, { ...options, onProgress: (each) => seen.push(each) });
    const { actual, expected } = await compared(onRanks, SCHEDULE, { inputs: { readings: [3, 2, 2] } });
    expect(seen).toEqual(actual.history);
    expect(actual.details.regions).toEqual(expected.details.regions);
    expectSameField(actual.reports.warmth, expected.reports.warmth);
    expectSameField(actual.details.contact[0], expected.details.contact[0]);
    expectSameField(actual.sample("T", [0.4, 0.4], 0.6), expected.sample("T", [0.4, 0.4], 0.6));
    expect(actual.constraints[0]).toMatchObject({ active: true, time: expected.constraints[0].time });
  });

  it("find a problem infeasible", async () => {
    const result = await solveOnRanks(`${plain}  integral(y) >= 5`, { params: { n: 6 } });
    expect(result).toMatchObject({ status: "infeasible", reason: expect.stringContaining("integral(y) >= 5") });
  });

  it("hold each rank to the limit on memory, and gather only what fits", async () => {
    const limits = { memoryBytes: 400_000 };
    expect((await refusal(solve(plain, { limits, solver: { method: "newton" } }))).code).toBe("memory-limit");
    expect((await solveOnRanks(plain, { limits })).status).toBe("converged");
    const small = { totalMemoryBytes: 1000 };
    expect((await refusal(solveOnRanks(plain, { limits: small }))).code).toBe("too-large-to-gather");
    expect((await solveOnRanks(plain, { limits: small, fields: "none" })).status).toBe("converged");
    expect((await refusal(solveOnRanks(plain, { limits, refine: 1 }))).code).toBe("memory-limit");
  });
});

it("a prepared solver keeps its ranks, starts warm, follows the mesh, and outlives a fault", async () => {
  const scratch = scratchFolder();
  const source = problemText({ target: "param shift = 1\nlet target = log(x1 + x2 + shift) / 9" });
  const solver = await prepared(source, { ranks: 2, scratch });
  const started = processesIn(scratch);
  const [cold, warm] = [await solver.solve(), await solver.solve()];
  expect(cold.mesh.points).toBe(solver.mesh.points);
  expect(warm.history.length).toBeLessThan(cold.history.length);
  expectSameAnswer(await solver.solve({ params: { n: 9 } }), await solve(source, { params: { n: 9 } }));
  expect([solver.mesh.nodes, processesIn(scratch)]).toEqual([100, started]);

  expect((await refusal(solver.solve({ params: { shift: -0.1 } }))).code).toBe("not-finite");
  expect(leftIn(scratch)).toEqual([]);
  expectSameAnswer(await solver.solve(), cold);
  solver.close();
  await expect.poll(() => leftIn(scratch), { timeout: 60_000 }).toEqual([]);
});

it("a sweep has the addon's rows, and gathers no mesh", async () => {
  const [vary, gathered] = [{ alpha: [1e-2, 1e-3] }, []];
  const limits = { totalMemoryBytes: 1000 };
  const { rows } = await sweep(plain, { vary, ranks: 2, limits, onRow: (_, { mesh }) => gathered.push(...mesh.cells) });
  const expected = (await sweep(plain, { vary })).rows;
  expect(rows.map(({ objective }, k) => objective / expected[k].objective)).toEqual(
    Array(2).fill(expect.closeTo(1, 7)),
  );
  expect(gathered).toEqual([]);
});

it("a check finds what only the mesh reveals", async () => {
  const problem = compile(problemText({ control: "control u in [x1 * x2, 0.9]" }));
  expect((await refusal(problem.check({ ranks: 2 }))).code).toBe("crossed-bounds");
});
