import { expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { atNodes, distance, plain, prepared, problemText, refusal, wave, withInput } from "./support.js";

const linearIterations = ({ phases }) => phases.reduce((sum, phase) => sum + phase.linearIterations, 0);

it("rebuilds only what a new input touches, and agrees with a fresh solve", async () => {
  const solver = await prepared(withInput);
  await solver.solve({ inputs: { target: wave } });
  const inputs = { target: atNodes(solver.mesh, (x1, x2) => wave(x2, x1)) };
  const again = await solver.solve({ inputs });
  const fresh = await solve(withInput, { inputs });
  expect(fresh.rebuilt).toEqual(expect.arrayContaining(["mesh", "stiffness", "stateLoad"]));
  expect(again.rebuilt).toEqual(["stateLoad"]);
  expect(distance(again.control, fresh.control)).toBeLessThan(1e-5);
});

it("keeps the mesh and the stiffness when the cost's weight changes", async () => {
  const solver = await prepared(plain);
  const result = await solver.solve({ params: { alpha: 1e-2 } });
  expect(result.rebuilt).not.toContain("mesh");
  expect(result.rebuilt).not.toContain("stiffness");
  expect(distance(result.control, (await solve(plain, { params: { alpha: 1e-2 } })).control)).toBeLessThan(1e-5);
});

it("starts from its last solution unless told not to", async () => {
  const solver = await prepared(plain, { params: { n: 64 } });
  const first = await solver.solve();
  expect(linearIterations(await solver.solve())).toBeLessThan(linearIterations(first) / 2);
  expect(linearIterations(await solver.solve({ warmStart: false }))).toBe(linearIterations(first));
});

it("forgets a solve's options, and keeps those of prepare", async () => {
  const solver = await prepared(withInput, { params: { alpha: 0.1 }, inputs: { target: wave } });
  const before = await solver.solve();
  await solver.solve({ params: { alpha: 1 }, inputs: { target: () => 1 } });
  const after = await solver.solve();
  expect(after.params.alpha).toBe(0.1);
  expect(after.objective).toBeCloseTo(before.objective, 10);
});

it("makes a new mesh when a parameter changes it", async () => {
  const solver = await prepared(plain);
  const finer = await solver.solve({ params: { n: 20 } });
  expect([finer.mesh.nodes, solver.mesh.nodes, finer.state.length]).toEqual([441, 441, 441]);
  expect(finer.rebuilt).toContain("mesh");
});

it("meshes a polygon again when a parameter moves a corner", async () => {
  const domain = "domain polygon([[0, 0], [n, 0], [0, 1]])";
  const solver = await prepared(problemText({ domain, mesh: "mesh size = 0.2" }), { params: { n: 1 } });
  expect((await solver.solve()).rebuilt).not.toContain("mesh");
  expect((await solver.solve({ params: { n: 3 } })).mesh.measure).toBeCloseTo(1.5, 12);
});

it("still solves after each kind of failure", async () => {
  const solver = await prepared(problemText({ control: "param top = 6\ncontrol u in [x1, top]" }));
  const { objective } = await solver.solve();
  for (const [params, code] of [
    [{ top: 0.5 }, "crossed-bounds"],
    [{ n: 1e6 }, expect.stringMatching(/too-many-nodes|memory-limit/)],
    [{ nope: 1 }, "unknown-param"],
  ]) {
    expect((await refusal(solver.solve({ params }))).code).toEqual(code);
    expect(solver.mesh.nodes).toBe(289);
    expect((await solver.solve()).objective).toBeCloseTo(objective, 10);
  }
});

it("leaves its results whole when it is closed", async () => {
  const solver = await prepared(plain);
  const result = await solver.solve();
  const control = result.control.slice();
  await solver.solve({ params: { alpha: 1 } });
  solver.close();
  expect(result.control).toEqual(control);
  expect(distance(result.sample("control", result.mesh.points), control)).toBeLessThan(1e-12);
});
