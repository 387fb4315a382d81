import { describe, expect, it } from "vitest";
import { compile, solve } from "../../src/index.js";
import { atNodes, LINE, plain, prepared, refusal, squareMesh, underWay, wave, withInput } from "./support.js";

function detached(array) {
  structuredClone(array, { transfer: [array.buffer] });
  return array;
}

describe("wrong options", () => {
  it.each([undefined, null, 42, {}, ["state y"]])("refuses the source %j", async (source) => {
    expect((await refusal(solve(source))).code).toBe("invalid-argument");
    expect(() => compile(source)).toThrow("the source must be");
  });

  it.each([
    [null, "options must be an object, not null"],
    ["fast", 'options must be an object, not "fast"'],
    [{ params: [1] }, "params must be an object, not an array"],
    [{ params: new Map() }, "params must be an object, not a Map"],
    [{ params: { alpha: "1e-3" } }, 'params.alpha must be a number, not "1e-3"'],
    [{ params: { alpha: 1n } }, "params.alpha must be a number, not a bigint"],
    [{ solver: { method: null } }, "solver.method must be"],
    [{ refine: -1 }, "refine must be a whole number from 0 up, not -1"],
    [{ threads: 0 }, "threads must be"],
    [{ threads: 1.5 }, "threads must be"],
    [{ threads: NaN }, "threads must be"],
    [{ signal: new AbortController() }, "signal must be an AbortSignal, not an AbortController"],
    [{ onProgress: true }, "onProgress must be a function"],
    [{ fields: "some" }, "fields must be"],
    [{ warmStart: "no" }, "warmStart must be"],
    [{ baseDir: "" }, "baseDir must be"],
    [{ limits: { nodes: NaN } }, "limits.nodes must be a positive number"],
    [{ inputs: { target: "x1" } }, "inputs.target must be a typed array"],
    [{ inputs: { target: new BigInt64Array(289) } }, "inputs.target must be a typed array"],
    [{ inputs: { target: [1, null] } }, "inputs.target[1] must be a number, not null"],
  ])("refuses case %#", async (options, message) => {
    const found = await refusal(solve(withInput, options));
    expect(found).toMatchObject({ code: "invalid-argument", message: expect.stringContaining(message) });
  });

  it.each([
    [{ param: {} }, "params"],
    [{ limits: { node: 5 } }, "nodes"],
    [{ inputs: { targte: wave } }, "target"],
  ])("suggests the key that case %# meant", async (options, meant) => {
    const found = await refusal(solve(withInput, options));
    expect(found).toMatchObject({ code: "unknown-argument", hint: `did you mean "${meant}"?` });
  });

  it.each([NaN, Infinity])("refuses a parameter of %d", async (n) => {
    expect((await refusal(solve(plain, { params: { n } }))).message).toMatch(/\bn\b|cells/);
  });

  it("takes more threads than there are cores", async () => {
    expect((await solve(plain, { threads: 1e9 })).status).toBe("converged");
  });
});

describe("wrong inputs", () => {
  it.each([
    ["none", undefined, "missing-input", "has no values"],
    ["too few values", new Float64Array(288), "input-length", "288 values, but the mesh has 289 nodes"],
    ["a detached buffer", detached(new Float64Array(289)), "input-length", "0 values"],
    ["NaN", new Float64Array(289).fill(NaN, 17), "input-not-finite", "NaN at node 17"],
    ["a function with a pole", (x1, x2) => 1 / (x1 + x2), "input-not-finite", "Infinity at (0, 0)"],
    ["a function that returns nothing", () => {}, "input-not-finite", "undefined"],
  ])("refuses %s, at the input's place", async (_, target, code, message) => {
    expect(await refusal(solve(withInput, { inputs: { target } }))).toMatchObject({
      code,
      message: expect.stringContaining(message),
      span: { line: LINE.target },
    });
  });

  it("passes on what an input function throws", async () => {
    const error = new Error("no data");
    const target = () => {
      throw error;
    };
    await expect(solve(withInput, { inputs: { target } })).rejects.toBe(error);
  });

  it("is not reached by writes or a transfer after the call", async () => {
    const expected = await solve(withInput, { mesh: squareMesh(16), inputs: { target: wave } });
    const [mesh, target, params] = [squareMesh(16), atNodes(expected.mesh, wave), { alpha: 1e-3 }];
    const solving = solve(withInput, { mesh, params, inputs: { target } });
    [target.fill(NaN), mesh.points, mesh.cells.fill(-1)].forEach(detached);
    params.alpha = -1;
    expect((await solving).control).toEqual(expected.control);
  });
});

describe("wrong meshes", () => {
  const good = { dimension: 2, points: [0, 0, 1, 0, 1, 1, 0, 1], cells: [0, 1, 2, 0, 2, 3] };

  it.each([
    [{ dimension: 4 }, "mesh.dimension must be 1, 2 or 3"],
    [{ points: undefined }, "mesh.points must be"],
    [{ points: detached(new Float64Array(8)) }, "empty"],
    [{ points: [0, 0, 1, 0, 1, 1, 0] }, "multiple of the dimension"],
    [{ points: [0, 0, 1, 0, 1, NaN, 0, 1] }, "not finite"],
    [{ points: [0, 0, 1, 0, 1, 1, 0, 1, 5, 5] }, "node 4 belongs to no cell"],
    [{ points: [0, 0, 1, 0, 2, 0, 0, 1] }, /area|degenerate|flat/],
    [{ cells: [0, 1, 2, 0, 2] }, "one node more"],
    [{ cells: [1, 2, 3, 1, 3, 4] }, "cell 1 has node 4, but the nodes are 0 to 3"],
    [{ cells: [0, 1, 2, 0, 2, -1] }, "node -1"],
    [{ cells: [0, 1, 2, 3, 2, 3] }, "node 3 twice"],
    [{ cells: [0, 1, 2, 0, 2, 2.5] }, "mesh.cells[5] must be an index"],
    [{ cells: [0, 1, 2, 0, 2, 2 ** 32 + 3] }, "mesh.cells[5] must be an index"],
    [{ regions: { r: [2] } }, "cell that does not exist"],
    [{ boundaries: { b: [0, 1, 2] } }, "as many nodes"],
    [{ boundaries: { b: [0, 9] } }, "node that does not exist"],
    [{ groups: [] }, '"groups" is not a known key'],
  ])("refuses case %#", async (change, message) => {
    expect((await refusal(solve(plain, { mesh: { ...good, ...change } }))).message).toMatch(message);
  });
});

describe("a solver", () => {
  it("refuses use after close, and may be closed twice", async () => {
    const solver = await prepared(plain);
    solver.close();
    solver.close();
    expect((await refusal(solver.solve())).code).toBe("solver-closed");
  });

  it("refuses a second solve at once, and finishes the first", async () => {
    const solver = await prepared(plain);
    const first = solver.solve();
    expect((await refusal(solver.solve())).code).toBe("solver-busy");
    expect((await first).status).toBe("converged");
  });

  it("stops a running solve when it is closed", async () => {
    const solver = await prepared(plain);
    const { outcome } = await underWay(solver.solve);
    solver.close();
    expect((await outcome).code).toBe("solver-closed");
  });

  it("may be closed from its own progress callback", async () => {
    const solver = await prepared(plain);
    expect((await refusal(solver.solve({ onProgress: () => solver.close() }))).code).toBe("solver-closed");
  });

  it("refuses options that only prepare can honour", async () => {
    const solver = await prepared(plain);
    expect((await refusal(solver.solve({ mesh: squareMesh(2) }))).code).toBe("unknown-argument");
  });
});
