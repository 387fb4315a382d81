// Files with a column of times, through the public API.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { compile, solve } from "../../src/index.js";
import { seeded } from "./support/measure.js";

const baseDir = mkdtempSync(join(tmpdir(), "ocpc-history-"));
afterAll(() => rmSync(baseDir, { recursive: true }));

const DATA = 'samples("data.csv", "T")';
const FORMULA = "(1 + x1 - 2*x2) * abs(t - 0.3) + t";
const formula = (x, y, t) => (1 + x - 2 * y) * Math.abs(t - 0.3) + t;
const CORNERS = [0, 1].flatMap((x) => [0, 1].map((y) => [x, y]));

const problem = ({ cost = "norm(y - 1)^2", load = "0", wall = "0", initial = "0", most = "9", scheme = "" }) => `
  domain rectangle([0, 1], [0, 1])
  mesh cells = 4
  time [0, 1], steps = 4 ${scheme && `, scheme = "${scheme}"`}
  state y
  control u in [-9, ${most}]
  minimize ${cost} + 0.1 * norm(u)^2
  subject to
    dt(y) - laplace(y) = u + ${load}
    y = ${wall} on left
    initial(y) = ${initial}`;

/** Each time has points of its own, and the rows are shuffled. */
function save(times, header = "x,y,t,T") {
  const random = seeded(5);
  const rows = times.flatMap((t, k) =>
    [...CORNERS, ...Array.from({ length: 2 * k }, () => [random(), random()])].map(([x, y]) => ({
      rank: random(),
      text: [x, y, t, formula(x, y, t)].join(),
    })),
  );
  write([header, ...rows.sort((a, b) => a.rank - b.rank).map(({ text }) => text)].join("\n"));
}
const write = (text) => writeFileSync(join(baseDir, "data.csv"), text);
const run = (parts, options = {}) => solve(problem(parts), { baseDir, solver: { tolerance: 1e-11 }, ...options });

describe("samples with a column of times", () => {
  it.each(["implicit-euler", "crank-nicolson"])("equal their formula wherever they stand, by %s", async (scheme) => {
    save([-1, 0.3, 0.7, 1]);
    const all = (f) => ({ cost: `norm(y - (${f}))^2`, load: f, wall: f, initial: f, most: `0.1 * (${f})`, scheme });
    const [sampled, written] = [await run(all(DATA)), await run(all(FORMULA))];
    expect(sampled).toMatchObject({ status: "converged", notices: [] });
    expect(sampled.active.upper).toBeGreaterThan(0);
    expect(sampled.objective / written.objective).toBeCloseTo(1, 9);
  });

  it.each(["x,y,t [s],T [K]", "X,Y,Time (s),T", "X,Y,T [S],T"])("are found under %s", async (header) => {
    save([0, 0.3, 1], header);
    expect((await run({ load: DATA })).objective).toBeCloseTo((await run({ load: FORMULA })).objective, 10);
  });

  it("take no temperature for a time", async () => {
    write(`x,y,T,q\n${CORNERS.map((point) => `${point.join()},300,2`).join("\n")}`);
    const { objective } = await run({ load: "2" });
    expect((await run({ load: 'samples("data.csv", "q")' })).objective).toBeCloseTo(objective, 10);
    expect((await run({ cost: 'squared_error(y, "data.csv", "T")' })).status).toBe("converged");
  });

  it.each([
    [[0, 0.5], { load: DATA }, "from t = 0 to 0.5, but they are needed from t = 0 to 1"],
    [[0.3, 1], { cost: `norm(y - ${DATA})^2` }, "from t = 0.3 to 1"],
    [[0], { wall: DATA }, "samples at t = 0, but"],
    [[0.25, 1], { initial: DATA }, "needed at t = 0"],
    [[0, 0.9], { cost: `final(norm(y - ${DATA})^2)` }, "needed at t = 1"],
  ])("are refused, with their place, if %j does not cover %j", async (times, parts, message) => {
    save(times);
    const { diagnostics } = await compile(problem(parts), { baseDir })
      .check()
      .catch((error) => error);
    expect(diagnostics).toMatchObject([{ code: "samples-too-short", message: expect.stringContaining(message) }]);
    expect(problem(parts).split("\n")[diagnostics[0].span.line - 1]).toContain(DATA);
  });

  it.each([
    [[0], { initial: DATA }, []],
    [[1], { cost: `final(norm(y - ${DATA})^2)` }, []],
    [[0.25, 1], { load: DATA }, ["samples-too-short"]],
  ])("need only the times that are used: %j for %j", async (times, parts, codes) => {
    save(times);
    expect(await run(parts)).toMatchObject({ status: "converged", notices: codes.map((code) => ({ code })) });
  });

  it("name the time of a point with two values", async () => {
    write("x,y,t,T\n0,0,0,1\n1,1,0,1\n0,0,1,1\n1,1,1,2\n1,1,1,3");
    await expect(run({ load: DATA })).rejects.toThrow(/row 6: the point .* at t = 1 already/);
  });
});

it("refuses readings by position for sensors whose file has a row left out", async () => {
  write("x,y,sd\n0.2,0.2,1\n0.5,0.5,\n0.8,0.8,1");
  await expect(run({ cost: 'squared_error(y, "data.csv", [1, 2], sigma = "sd")' })).rejects.toThrow(
    /row 3 of data.csv lacks a value/,
  );
});
