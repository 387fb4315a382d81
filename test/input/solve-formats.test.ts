// Mesh files of every format, through the public API and the command line.
import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { pythonWith, scratch } from "../cli/support.js";
import { block, fileOf } from "./support/blocks.js";
import { MEDIT } from "./support/formats.js";
import { ELEMENTS, hasGmsh, NAMES, NODES, read, text22 } from "./support/msh.js";

const problem = (file, region = "group(2)", side = "group(7)") => `
  domain file(${file})
  state y
  region heater = ${region}
  control u on heater in [0, 5]
  minimize norm(y - x1 * x2)^2 + 1e-3 * norm(u)^2
  subject to
    -laplace(y) = u
    y = 0 on ${side}`;

// Quadrilaterals beside triangles, and hexahedra beside prisms when they are extruded.
const PLANE = `
  For i In {0:2}
    Point(10 + i) = {i, 0, 0, 0.4}; Point(20 + i) = {i, 1, 0, 0.4}; Line(30 + i) = {10 + i, 20 + i};
  EndFor
  Line(1) = {10, 11}; Line(2) = {11, 12}; Line(3) = {20, 21}; Line(4) = {21, 22};
  Curve Loop(1) = {1, 31, -3, -30}; Curve Loop(2) = {31, 4, -32, -2}; Plane Surface(1) = {1}; Plane Surface(2) = {2};
  Recombine Surface{1};`;
const PARTS = {
  2: `${PLANE} Physical Surface(1) = {1}; Physical Surface(2) = {2}; Physical Curve(7) = {1};`,
  3: `${PLANE} Extrude {0, 0, 1} { Surface{1, 2}; Layers{2}; Recombine; }
      Physical Volume(1) = {1}; Physical Volume(2) = {2}; Physical Surface(7) = {1};`,
};
const SAVES = `Mesh.SaveElementTagType = 2; Mesh.SaveGroupsOfNodes = 1;
  Save "part.msh"; Save "text.vtk"; Save "part.inp"; Mesh.Binary = 1; Save "binary.vtk";
  Mesh.Binary = 0; Mesh.SecondOrderIncomplete = 1; SetOrder 2; Save "second.msh"; Save "second.vtk"; Save "second.inp";`;

function gmshIn(script) {
  const folder = scratch({ "part.geo": script });
  execFileSync("gmsh", ["part.geo", "-v", "1", "-"], { cwd: folder.folder });
  return folder;
}

describe.skipIf(!hasGmsh)("files made by Gmsh, meshio and VTK (skipped without gmsh)", () => {
  const python = pythonWith("meshio", "vtkmodules");

  it.each([2, 3])("give one objective in %iD", async (dimension) => {
    const medit = dimension === 2 ? 'Save "second.mesh";' : "";
    const { folder, list } = gmshIn(`${PARTS[dimension]} Mesh ${dimension}; ${SAVES} ${medit}\n`);
    // Python is slow to load VTK, and the solid has more kinds of cell.
    if (python && dimension === 3)
      execFileSync(python, [fileURLToPath(new URL("support/convert.py", import.meta.url))], {
        cwd: folder,
        stdio: "pipe",
      });
    const { objective } = await solve(problem('"part.msh"'), { baseDir: folder });
    for (const file of list().filter((name) => name !== "part.geo")) {
      const result = await solve(problem(`"${file}"`), { baseDir: folder });
      expect(result.objective / objective, file).toBeCloseTo(1, 8);
      expect(result.mesh.measure, file).toBeCloseTo(2, 9);
      expect(
        result.notices.map(({ code }) => code),
        file,
      ).toEqual(file.startsWith("second") ? ["mesh-higher-order"] : []);
    }
  });

  it("are noted if they hold one partition", () => {
    const saves = [2.2, 4.1].map(
      (version) => `Mesh.MshFileVersion = ${version}; Mesh.PartitionSplitMeshFiles = 0; Save "whole${version}.msh";
        Mesh.PartitionSplitMeshFiles = 1; Save "piece${version}.msh";`,
    );
    const folder = gmshIn(
      `${PARTS[2]} Mesh 2; Mesh.PartitionCreateGhostCells = 1; PartitionMesh 3; ${saves.join(" ")}\n`,
    );
    const noted = folder
      .list()
      .filter(
        (file) =>
          file.endsWith(".msh") && read(folder.read(file)).notices.some(({ code }) => code === "mesh-one-partition"),
      );
    expect(noted).toEqual([2.2, 4.1].flatMap((version) => [1, 2, 3].map((piece) => `piece${version}_${piece}.msh`)));
  });

  it("are read after the conversion that the hint gives", async () => {
    const { folder } = gmshIn(`${PARTS[2]} Mesh 2; Save "my part.unv";\n`);
    const error = await solve(problem('"my part.unv"'), { baseDir: folder }).catch((caught) => caught);
    execFileSync("sh", ["-c", error.diagnostics[0].hint.split(": ")[1]], { cwd: folder });
    const { mesh } = await solve(problem('"converted.msh"', "x1 > 1", "boundary"), { baseDir: folder });
    expect(mesh.measure).toBeCloseTo(2, 9);
  });
});

describe("a mesh file", () => {
  it("may be ocpc's own output, with its regions", async () => {
    const { folder, ocpc } = scratch({ "part.mesh": MEDIT, "part.ocp": `mesh refine = 2${problem('"part.mesh"')}` });
    const { objective } = JSON.parse(ocpc(["run", "part.ocp", "--json", "--out", "out.vtu"]).stdout);
    for (const region of ["group(2)", '"heater"']) {
      const again = await solve(`boundary wall = x2 < 1e-9 and x1 < 1${problem('"out.vtu"', region, "wall")}`, {
        baseDir: folder,
      });
      expect(again.objective / objective).toBeCloseTo(1, 8);
    }
  });

  it("may be ocpc's own output for a rod", async () => {
    const rest =
      "state y\ncontrol u\nminimize norm(y - x1)^2 + norm(u)^2\nsubject to\n-laplace(y) = u\ny = 0 on boundary";
    const { folder, ocpc } = scratch({ "rod.ocp": `domain interval([0, 2])\n${rest}` });
    const { objective } = JSON.parse(ocpc(["run", "rod.ocp", "--json", "--out", "out.vtu"]).stdout);
    const again = await solve(`domain file("out.vtu")\n${rest}`, { baseDir: folder });
    expect([again.objective / objective, again.notices]).toEqual([expect.closeTo(1, 8), []]);
  });

  it("is scaled by a parameter, which must be positive", async () => {
    const { folder: baseDir } = scratch({ "part.mesh": MEDIT });
    const source = `param unit = 1e-3${problem('"part.mesh", scale = unit')}`;
    expect((await solve(source, { baseDir })).mesh.measure).toBeCloseTo(2e-6, 15);
    await expect(solve(source, { baseDir, params: { unit: 0 } })).rejects.toMatchObject({ code: "bad-domain" });
  });

  const UNGROUPED = ELEMENTS.map((line) => line.replace(/ 1/, " 0"));
  it.each([
    ["empty-part", /-save_all/, '"wall"', text22(NODES, UNGROUPED, NAMES)],
    ["unknown-part", /-save_all/, "group(1)", text22(NODES, UNGROUPED)],
    ["empty-part", /^the file names the group/, '"lid"', text22(NODES, ELEMENTS, ['1 5 "lid"'])],
    ["unknown-part", /Physical Point/, '"pin"', text22(NODES, [...ELEMENTS, "15 9 1"], ['0 9 "pin"'])],
    ["unknown-part", /Physical Point/, "group(9)", text22(NODES, [...ELEMENTS, "15 9 1"])],
    ["unknown-part", /^the parts are/, "group(8)", text22(NODES, [...ELEMENTS, "15 9 1"])],
  ])("explains %s by %s for %s", async (code, hint, side, content) => {
    const solving = solve(problem('"part.msh"', "x1 < 2", side), { baseDir: scratch({ "part.msh": content }).folder });
    await expect(solving).rejects.toMatchObject({ diagnostics: [{ code, hint: expect.stringMatching(hint) }] });
  });

  it("is read on a worker whatever --input-type NODE_OPTIONS has", () => {
    const content = `${fileOf(block([0, 0], [1, 1], [4, 4]))}${"\n".repeat(2 ** 19)}`;
    const script = `
      import { solve } from ${JSON.stringify(new URL("../../dist/index.js", import.meta.url))};
      console.log((await solve(${JSON.stringify(problem('"part.msh"', "x1 < 2", "boundary"))}, { baseDir: "." })).mesh.nodes);`;
    const { stdout, stderr } = spawnSync(process.execPath, ["-e", script], {
      cwd: scratch({ "part.msh": content }).folder,
      env: { ...process.env, NODE_OPTIONS: "--input-type=module", FORCE_COLOR: "0" },
      encoding: "utf8",
    });
    expect(stdout, stderr).toBe("25\n");
  });
});
