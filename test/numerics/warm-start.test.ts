// A prepared solver keeps what it can between solves. Whatever changed, it must give what a fresh solve gives.
import { describe, expect, it, onTestFinished } from "vitest";
import { compile, solve, type Result } from "../../src/index.js";
import { expectConverged, finestLevel, nodalDistance, type SolverSettings } from "./support/compare.js";
import { Random } from "./support/random.js";

const PARAMS = {
  n: [36, 41],
  width: [1, 1.3],
  cut: [0.51, 0.33],
  heaterEnd: [0.62, 0.41],
  sensorStart: [0.21, 0.47],
  heldEnd: [0.52, 0.83],
  conductivity: [5, 0.02],
  reaction: [1, 0],
  transfer: [2, 40],
  ambient: [0.1, -0.2],
  held: [0, 0.3],
  heating: [1, -2],
  gain: [1, -0.5],
  weight: [1, 30],
  goal: [0.2, -0.1],
  guess: [1, 3],
  price: [0, 0.02],
  alpha: [1e-3, 1e-6],
  beta: [1e-3, 0],
  rest: [0, 2],
  lo: [-2, 0.5],
  hi: [3, 0.6],
};
const INPUTS = ["target", "load", "material", "cap"];

const SOURCE = `
${Object.entries(PARAMS)
  .map(([name, [value]]) => `param ${name} = ${value}`)
  .join("\n")}
${INPUTS.map((name) => `input ${name}`).join("\n")}
domain rectangle([0, width], [0, 1])
mesh cells = n
region metal = x2 > cut
region heater = x1 < heaterEnd
region sensor = x1 > sensorStart
boundary mount = x1 < 1e-6 and x2 < heldEnd
state y
control u on heater in [lo, hi + cap]
minimize weight * norm(y - goal*sin(7*x2) - target/10 - response(guess*x2)/5, sensor)^2 + price * integral(y, top)
  + alpha * norm(u - rest)^2 + beta * norm1(u)
subject to
  -div(((if inside(metal) then conductivity else 1) + material) * grad(y)) + reaction*y = gain*u + heating*load
  y = held on mount
  flux(y) + transfer*(y - ambient) = 0 on right
`;

/** The values of one solve, with the names in `changed` at their second values. */
function valuesWith(changed: ReadonlySet<string>) {
  const input = (name: string, k: number) => (x1: number, x2: number) =>
    1 + Math.sin((changed.has(name) ? 6 : 2) * x1 + (k + 1) * x2);
  return {
    params: Object.fromEntries(Object.entries(PARAMS).map(([name, pair]) => [name, pair[Number(changed.has(name))]])),
    inputs: Object.fromEntries(INPUTS.map((name, k) => [name, input(name, k)])),
  };
}

function expectSame(warm: Result, cold: Result): void {
  expectConverged(warm);
  expectConverged(cold);
  expect(warm.unknowns).toEqual(cold.unknowns);
  expect(nodalDistance(warm.control, cold.control), "control").toBeLessThan(2e-7);
  expect(nodalDistance(warm.state, cold.state), "state").toBeLessThan(1e-6);
  expect(warm.objective / cold.objective).toBeCloseTo(1, 6);
}

async function prepared(solver: SolverSettings = {}) {
  const instance = await compile(SOURCE).prepare({ solver });
  onTestFinished(() => instance.close());
  return instance;
}

describe("a warm solve equals a cold one", () => {
  const names = [...Object.keys(PARAMS), ...INPUTS];
  const original = valuesWith(new Set());

  it.each(names)("after a change of %s, and after changing it back", async (name) => {
    const solver = await prepared();
    const changed = valuesWith(new Set([name]));
    const first = await solver.solve(original);
    const cold = await solve(SOURCE, changed);
    expect(Math.abs(cold.objective / first.objective - 1), "the change matters").toBeGreaterThan(1e-5);
    expectSame(await solver.solve(changed), cold);
    expectSame(await solver.solve(original), first);
  });

  it.each<SolverSettings>([{}, { multigrid: "algebraic" }, { method: "two-phase" }, { method: "pdas-armijo" }])(
    "along a random walk of changes, with %o",
    async (settings) => {
      const random = new Random(11);
      const solver = await prepared(settings);
      const changed = new Set<string>();
      for (let step = 0; step < 12; step++) {
        for (const name of names) if (random.chance(0.12) && !changed.delete(name)) changed.add(name);
        const values = valuesWith(changed);
        expectSame(await solver.solve(values), await solve(SOURCE, values));
      }
    },
  );

  it.each<Record<string, number>>([{ conductivity: -50 }, { lo: 100 }, { reaction: Infinity }, { heaterEnd: -1 }])(
    "after a solve that was refused for %o",
    async (bad) => {
      const solver = await prepared();
      const first = await solver.solve(original);
      await expect(solver.solve({ ...original, params: { ...original.params, ...bad } })).rejects.toHaveProperty(
        "code",
      );
      expectSame(await solver.solve(original), first);
    },
  );

  it("after a change so small that the last solution nearly passes", async () => {
    const solver = await prepared();
    const first = await solver.solve(original);
    const nudged = { ...original, params: { ...original.params, goal: 0.200002 } };
    const warm = await solver.solve(nudged);
    expect(nodalDistance(warm.control, first.control)).toBeGreaterThan(1e-6);
    expectSame(warm, await solve(SOURCE, nudged));
    expect(finestLevel(warm).linearIterations).toBeLessThan(finestLevel(first).linearIterations);
  });

  it("after the data, and with it the solution, becomes zero", async () => {
    const solver = await prepared();
    await solver.solve(original);
    const { status, control } = await solver.solve({
      params: { ambient: 0, heating: 0, goal: 0, guess: 0, beta: 0 },
      inputs: { ...original.inputs, target: () => 0 },
    });
    expect(status).toBe("converged");
    expect(Math.max(...control.map(Math.abs))).toBeLessThan(1e-12);
  });
});
