import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { defaultLimits, solve } from "../../src/index.js";
import { resolveLimits } from "../../src/runtime/limits.js";
import { endless, LINE, plain, problemText, refusal, scratchFolder, squareMesh, squareMeshFile } from "./support.js";

const onFile = problemText({ domain: 'domain file("a.msh")', mesh: "" });
const polygon = problemText({ domain: "domain polygon([[0, 0], [1, 0], [0, 1]])", mesh: "mesh size = 0.1" });
const nested = problemText({ target: `let target = ${"sin(".repeat(20)}x1${")".repeat(20)}` });

it.each([
  ["source-too-large", plain, { sourceBytes: 100 }, undefined],
  ["nesting-too-deep", nested, { nesting: 10 }, LINE.target],
  ["expression-too-large", nested, { expressionSize: 10 }, expect.any(Number)],
  ["too-many-nodes", plain, { nodes: 288 }, LINE.mesh],
  ["memory-limit", plain, { memoryBytes: 20_000 }, LINE.mesh],
  ["memory-limit", plain, { totalMemoryBytes: 20_000 }, LINE.mesh],
  ["polygon-too-many-nodes", polygon, { nodes: 20 }, LINE.mesh],
  ["file-too-large", onFile, { fileBytes: 100 }, LINE.domain],
  ["mesh-file-too-large", onFile, { nodes: 24 }, LINE.domain],
  ["mesh-file-too-large", onFile, { cells: 31 }, LINE.domain],
])("gives %s at a low limit, and solves at the default (%#)", async (code, source, limits, line) => {
  const baseDir = scratchFolder();
  writeFileSync(join(baseDir, "a.msh"), squareMeshFile(4));
  const found = await refusal(solve(source, { baseDir, limits }));
  expect([found.code, found.span?.line]).toEqual([code, line]);
  expect((await solve(source, { baseDir })).status).toBe("converged");
});

it("admits a mesh that is exactly at the limits", async () => {
  expect((await solve(plain, { limits: { nodes: 289 } })).mesh.nodes).toBe(289);
  expect((await solve(plain, { mesh: squareMesh(4), limits: { nodes: 25, cells: 32 } })).mesh.nodes).toBe(25);
  expect((await refusal(solve(plain, { mesh: squareMesh(4), limits: { cells: 31 } }))).code).toBe("mesh-limit");
});

it.each([
  { mesh: "mesh cells = 1e9" },
  { mesh: "mesh cells = 4294967296" },
  { mesh: "mesh size = 1e-9" },
  { mesh: "mesh refine = 20" },
  { domain: "domain disk()", mesh: "mesh size = 1e-300" },
  { domain: "domain box([0, 1], [0, 1], [0, 1])", mesh: "mesh cells = 2097152" },
])("refuses %j before allocating it, even with the limits lifted", async (statements) => {
  for (const limits of [{}, { nodes: Infinity, memoryBytes: Infinity }]) {
    const found = await refusal(solve(problemText(statements), { limits }));
    expect(found.code).toMatch(/too-many-nodes|memory-limit|bad-mesh-setting/);
    expect(found.span.line).toBe(LINE.mesh);
  }
});

it("stops at the time limit, and takes one beyond the range of timers", async () => {
  expect((await refusal(solve(plain, { ...endless, limits: { seconds: 0.05 } }))).code).toBe("time-limit");
  for (const seconds of [1e7, Infinity]) expect((await solve(plain, { limits: { seconds } })).status).toBe("converged");
});

it("raises either memory limit with the other", () => {
  const more = 2 * defaultLimits.memoryBytes;
  const both = { memoryBytes: more, totalMemoryBytes: more };
  expect(resolveLimits({ memoryBytes: more })).toMatchObject(both);
  expect(resolveLimits({ totalMemoryBytes: more })).toMatchObject(both);
  expect(resolveLimits({ memoryBytes: 1 }).totalMemoryBytes).toBe(defaultLimits.totalMemoryBytes);
});
