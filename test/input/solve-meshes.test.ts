// Imported meshes and polygons, through the public API.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { chunks } from "./support/measure.js";
import { read } from "./support/msh.js";

const baseDir = process.env.OCPC_TEST_MESHES ?? "";

/** The optimum is u = 0 and y = exact, which linear elements reproduce on any mesh. */
const patchTest = (domain, exact, conditions = [`y = ${exact} on boundary`]) => `
  ${domain}
  state y
  control u in [-1, 1]
  minimize norm(y - (${exact}))^2 + norm(u)^2
  subject to
    -laplace(y) = u
    ${conditions.join("\n")}`;

function largestError({ mesh, state }, exact) {
  return Math.max(...chunks(mesh.points, mesh.dimension).map((point, node) => Math.abs(state[node] - exact(...point))));
}

describe("an optimum of zero, of which rounding leaves a trace", () => {
  it("converges on each of many meshes", async () => {
    for (let k = 0; k < 40; k++) {
      const domain = `domain polygon([[0, 0], [2, 0], [1.7, 1], [0.1, 1.2]])\nmesh size = ${0.15 + k / 200}`;
      const result = await solve(patchTest(domain, "1 + x1 - 2*x2"));
      expect(result.status, domain).toBe("converged");
      expect(Math.max(...result.control.map(Math.abs))).toBeLessThan(1e-12);
    }
  });
});

const PUBLIC = {
  "nutils_mesh2d_p1_v2.msh": { cells: 138, measure: 2 },
  "nutils_mesh2d_p1_v4.msh": { cells: 134, measure: 2 },
  "nutils_mesh2d_p2_v4.msh": { cells: 134, measure: 2, notices: ["mesh-higher-order"] },
  "nutils_mesh3d_p1_v4.msh": { cells: 1453, measure: 2, notices: ["mesh-periodic"] },
  "petsc_square_bin_physnames.msh": { cells: 242, measure: 1 },
  "petsc_gmsh-3d-binary-32.msh": { cells: 364, measure: 1, notices: ["mesh-periodic"] },
  "petsc_gmsh-3d-binary-64.msh": { cells: 364, measure: 1, notices: ["mesh-periodic"] },
  "mfem_nested_cubes.msh": { cells: 520, measure: 1 },
};
const CURVED = "nutils_mesh3dmani_p1_v4.msh";

describe.skipIf(!existsSync(baseDir))("the public meshes (skipped unless OCPC_TEST_MESHES names their folder)", () => {
  const run = (file, lines, exact = "x1", conditions = undefined) =>
    solve(patchTest(`domain file("${file}")\n${lines}`, exact, conditions), { baseDir, fields: "all" });
  const regionSizes = ({ details }) => details.regions.map(({ cells }) => cells.reduce((sum, inside) => sum + inside));

  it("are all covered here", () => {
    const files = readdirSync(baseDir).filter((file) => file.endsWith(".msh"));
    expect(files.sort()).toEqual([...Object.keys(PUBLIC), CURVED].sort());
  });

  it.each(Object.entries(PUBLIC))("%s is solved on, in its own order", async (file, { cells, measure, notices }) => {
    const result = await run(file, "", "1 + x1 - 2*x2");
    expect(result).toMatchObject({
      status: "converged",
      mesh: { cellCount: cells, measure: expect.closeTo(measure, 10) },
    });
    expect(result.notices.map(({ code }) => code)).toEqual(notices ?? []);
    const { mesh } = read(readFileSync(join(baseDir, file)));
    expect(result.mesh.points).toEqual(mesh.points);
    const sorted = (list) => chunks(list, mesh.dimension + 1).map((cell) => cell.sort((a, b) => a - b));
    expect(sorted(result.mesh.cells)).toEqual(sorted(mesh.cells));
    expect(largestError(result, (x, y) => 1 + x - 2 * y)).toBeLessThan(1e-7);
  });

  it("keep the order of the lines of $Nodes, also when refined", async () => {
    const lines = readFileSync(join(baseDir, "mfem_nested_cubes.msh"), "utf8").split(/\$(?:End)?Nodes/)[1];
    const listed = lines
      .trim()
      .split("\n")
      .slice(1)
      .flatMap((line) => line.trim().split(" ").slice(1).map(Number));
    const result = await run("mfem_nested_cubes.msh", "mesh refine = 1", "x3");
    expect([...result.mesh.points.subarray(0, listed.length)]).toEqual(listed);
    expect(largestError(result, (_x, _y, z) => z)).toBeLessThan(1e-7);
  });

  it("have their regions, by name and by number", async () => {
    const named = await run("nutils_mesh2d_p1_v4.msh", 'region a = "left"\nregion b = "right"');
    const numbered = await run("mfem_nested_cubes.msh", "region a = group(1)\nregion b = group(2)");
    expect([regionSizes(named), regionSizes(numbered)]).toEqual([
      [66, 68],
      [350, 170],
    ]);
  });

  it("tell a region from a boundary with the same number", async () => {
    const result = await run("petsc_gmsh-3d-binary-32.msh", "region all = group(1)", "3", ["y = 3 on group(1)"]);
    expect(regionSizes(result)).toEqual([364]);
    expect(largestError(result, () => 3)).toBeLessThan(1e-7);
  });

  it("take fluxes on named sides, with all cells clockwise", async () => {
    const conditions = ['y = x1 on "leftside"', 'flux(y) = 1 on "rightside"', 'flux(y) = 0 on "top" or "bottom"'];
    const result = await run("petsc_square_bin_physnames.msh", "", "x1", conditions);
    expect(result.freeBoundary).toBeNull();
    expect(largestError(result, (x) => x)).toBeLessThan(1e-7);
  });

  it("have one entity in two groups, and boundary that no group lists", async () => {
    const plane = await run("nutils_mesh2d_p1_v4.msh", "", "1", ['y = 1 on "extra"']);
    expect(plane.freeBoundary.measure).toBeCloseTo(4, 10);
    const solid = await run("nutils_mesh3d_p1_v4.msh", "", "1", ['y = 1 on "neumann" or "dirichlet"']);
    expect(solid.freeBoundary.measure).toBeCloseTo(4, 10);
  });

  it("give the same answer in first and second order", async () => {
    const files = ["nutils_mesh2d_p1_v4.msh", "nutils_mesh2d_p2_v4.msh"];
    const [first, second] = await Promise.all(files.map((file) => run(file, "", "sin(3*x1)", ["y = 0 on boundary"])));
    expect(first.objective).toBeGreaterThan(0.1);
    expect(second.objective / first.objective).toBeCloseTo(1, 9);
  });

  it("refuse a condition on an interior group", async () => {
    const solving = run("nutils_mesh2d_p1_v2.msh", "", "1", ['y = 1 on "iface"']);
    await expect(solving).rejects.toMatchObject({ code: "interior-group" });
  });

  it("refuse a curved surface, at the domain statement", async () => {
    await expect(run(CURVED, "")).rejects.toMatchObject({
      diagnostics: [{ code: "mesh-not-planar", span: { line: 2 } }],
    });
  });
});

describe("a polygon", () => {
  const FRAME = "domain polygon([[0, 0], [0, 3], [3, 3], [3, 0]], holes = [[[1, 1], [2, 1], [2, 2], [1, 2]]])";

  it("is solved on, with its holes as a boundary part", async () => {
    // The outward normal points into the hole.
    const flux = "if abs(x1 - 1.5) > 0.4999999 then sign(1.5 - x1) else 0";
    const conditions = ["y = x1 on outer", `flux(y) = (${flux}) on holes`];
    const result = await solve(patchTest(`${FRAME}\nmesh size = 0.2`, "x1", conditions));
    expect(result.mesh.measure).toBeCloseTo(8, 12);
    expect(result.mesh.longestEdge).toBeLessThanOrEqual(0.2);
    expect(largestError(result, (x) => x)).toBeLessThan(1e-7);
  });

  it("gives errors of second order as the size falls", async () => {
    const exact = "sin(pi*x1) * sin(pi*x2)";
    const source = (size) =>
      patchTest(`${FRAME}\nmesh size = ${size}\nexact y = ${exact}`, exact).replace("= u", `= u + 2*pi^2 * ${exact}`);
    const [coarse, fine] = await Promise.all([0.2, 0.05].map((size) => solve(source(size))));
    expect(Math.log(coarse.errors.y / fine.errors.y) / Math.log(4)).toBeCloseTo(2, 0.5);
  });

  it("is refused at its statement if it crosses itself", async () => {
    const solving = solve(patchTest("domain polygon([[0, 0], [1, 1], [1, 0], [0, 1]])", "1"));
    await expect(solving).rejects.toMatchObject({ diagnostics: [{ code: "polygon-crossing", span: { line: 2 } }] });
  });
});
