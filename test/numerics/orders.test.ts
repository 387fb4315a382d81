// Each feature converges to a manufactured solution at the order that theory gives.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { solve, type Result } from "../../src/index.js";
import { smoothCostTerms } from "./reference/assemble.js";
import { geometryOf } from "./reference/simplices.js";
import { expectConverged, solveModel } from "./support/compare.js";
import { wave } from "./support/fields.js";
import { irregularMesh } from "./support/irregular-mesh.js";
import { poissonModel } from "./support/known-problems.js";
import { MANUFACTURED, preamble } from "./support/manufactured.js";
import { Random } from "./support/random.js";
import { writeSource } from "./support/source.js";

/** Both results converged, and the second mesh is `halvings` halvings finer. */
function expectOrders(coarse: Result, fine: Result, halvings: number, kinks: boolean): void {
  expectConverged(coarse);
  expectConverged(fine);
  const order = (field: string) => Math.log2(coarse.errors[field] / fine.errors[field]) / halvings;
  expect(order("y"), "order of the state").toBeGreaterThan(1.8);
  expect(order("u"), "order of the control").toBeGreaterThan(kinks ? 1.35 : 1.8);
  expect(Math.max(order("y"), order("u")), "faster than P1 allows").toBeLessThan(2.4);
}

/** y = u = `shape`, whose negative Laplacian is `load`. The adjoint's boundary values are zero only if `shape`'s are. */
const smoothProblem = (shape: string, load: string, target = "ys + alpha*Ly") => `
let ys = ${shape}
let us = ys
let Ly = ${load}
control u
minimize norm(y - (${target}))^2 / 2 + alpha/2 * norm(u)^2
subject to
  -laplace(y) = u + Ly - us
  y = 0 on boundary
`;

describe.each([
  { dimension: 2, domain: "rectangle([0, 1], [0, 1])", cells: 32, halvings: 2 },
  { dimension: 3, domain: "box([0, 1], [0, 1], [0, 1])", cells: 14, halvings: 1 },
] as const)("orders in $dimension dimensions", ({ dimension, domain, cells, halvings }) => {
  const header = (n: number) => `domain ${domain}\nmesh cells = ${n}\n${preamble(dimension)}`;
  const finer = cells * 2 ** halvings;

  it.each(MANUFACTURED)("$feature", async ({ body, kinks }) => {
    const text = typeof body === "string" ? body : body(dimension);
    expectOrders(await solve(header(cells) + text), await solve(header(finer) + text), halvings, kinks);
  });

  it("an irregular mesh and its uniform refinements", async () => {
    const { points, cells } = irregularMesh(new Random(3), dimension, 6);
    const source = preamble(dimension) + smoothProblem("S", "lambda*S");
    const refined = (refine: number) => solve(source, { mesh: { dimension, points, cells }, refine });
    expectOrders(await refined(1), await refined(1 + halvings), halvings, false);
  });

  it("a target from samples on a grid that is refined with the mesh", async () => {
    const baseDir = mkdtempSync(join(tmpdir(), "ocpc-orders-"));
    onTestFinished(() => rmSync(baseDir, { recursive: true }));
    const sampled = (n: number) => {
      const axes = [0, 1, 2].slice(0, dimension);
      const rows = Array.from({ length: (n + 2) ** dimension }, (_, row) => {
        const x = axes.map((axis) => (Math.floor(row / (n + 2) ** axis) % (n + 2)) / (n + 1));
        return [...x, x.reduce((value, xi) => value * Math.sin(Math.PI * xi), 1)].join(",");
      });
      writeFileSync(
        join(baseDir, "bump.csv"),
        [`${axes.map((axis) => `x${axis + 1}`).join(",")},T`, ...rows].join("\n"),
      );
      const target = '(1 + alpha*lambda) * samples("bump.csv", "T")';
      return solve(header(n) + smoothProblem("S", "lambda*S", target), { baseDir });
    };
    expectOrders(await sampled(cells), await sampled(finer), halvings, false);
  });

  it("rest on errors that are reported as the reference integrates them", async () => {
    const { kind, ...mesh } = irregularMesh(new Random(4), dimension, 5);
    const field = wave(0.1, 0.3, [3, -2, 1].slice(0, dimension), 1);
    const model = poissonModel({ kind, ...mesh }, field, 1, -1, 0.01);
    const { state, control } = await solveModel(model);
    const { errors } = await solve(`${writeSource(model)}exact y = ${field.text}\nexact u = 0`, { mesh });
    const [halfStateSquare, halfControlSquare] = smoothCostTerms(model, geometryOf(mesh), state, control);
    expect(errors.y / Math.sqrt(2 * halfStateSquare)).toBeCloseTo(1, 10);
    expect(errors.u / Math.sqrt(2 * halfControlSquare)).toBeCloseTo(1, 10);
  });
});

describe("orders on other domains", () => {
  it("a disk", async () => {
    const source = `domain disk()\nmesh size = 2, refine = 4\n${preamble(2)}${smoothProblem("x1 * (1 - x1^2 - x2^2)", "8*x1")}`;
    expectOrders(await solve(source), await solve(source.replace("refine = 4", "refine = 6")), 2, false);
  });

  it("a polygon with a notch and a hole", async () => {
    const source = (size: number) => `
domain polygon([[0,0], [4,0], [4,2], [3,2], [3,3], [0,3]], holes = [[[1,1], [2,1], [2,2], [1,2]]])
mesh size = ${size}
${preamble(2)}${smoothProblem("S", "lambda*S")}`;
    const coarse = await solve(source(0.2));
    const fine = await solve(source(0.05));
    expectOrders(coarse, fine, Math.log2(fine.mesh.cellCount / coarse.mesh.cellCount) / 2, false);
  });
});
