import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { csvChunks } from "../../src/output/csv.js";
import { csvText } from "../../src/output/text.js";
import { vtuChunks } from "../../src/output/vtu.js";
import { pythonWith, readGrids, scratch } from "../cli/support.js";
import { gridMesh, madeUpResult } from "./made-up.js";

const joined = (chunks) => [...chunks].join("");

/** A unit square. Its lower right triangle is in group 7, and its upper left in group 3. */
const TWO_GROUPS = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
2 7 "<steel & tin>"
2 3 "foam"
$EndPhysicalNames
$Nodes
4
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
$EndNodes
$Elements
2
1 2 2 7 1 1 2 3
2 2 2 3 2 1 3 4
$EndElements
`;

describe("a VTU file", () => {
  const python = pythonWith("meshio", "vtkmodules");
  const readBack = (...paths) => readGrids(python, paths);

  it.skipIf(!python)("gives meshio and VTK the same bits, in each dimension (needs both)", () => {
    const flat = madeUpResult(gridMesh(3, [1, 2]), { names: { state: "θ", control: 'a<"&' } });
    const solid = madeUpResult(gridMesh(2, [1, 2, 3]), { names: { state: "adjoint", control: "active" } });
    solid.details.cellTags = new Int32Array(48).map((_, cell) => 100_000 * cell);
    solid.details.regions = [{ name: "chip", cells: new Uint8Array(48).fill(1, 40) }];
    const rod = madeUpResult(gridMesh(3, [2]));
    const { path } = scratch({
      "rod.vtu": joined(vtuChunks(rod)),
      "flat.vtu": joined(vtuChunks(flat)),
      "solid.vtu": joined(vtuChunks(solid)),
    });
    const fields = (result, names) =>
      Object.fromEntries(["state", "control", "adjoint", "activeSet"].map((key, i) => [names[i], [...result[key]]]));
    const expected = [
      {
        points: [...rod.mesh.points].flatMap((x) => [x, 0, 0]),
        cells: [...rod.mesh.cells],
        type: "line",
        pointData: fields(rod, ["y", "u", "adjoint", "active"]),
        cellData: {},
      },
      {
        points: [...flat.mesh.points].flatMap((x, i) => (i % 2 ? [x, 0] : x)),
        cells: [...flat.mesh.cells],
        type: "triangle",
        pointData: fields(flat, ["θ", 'a<"&', "adjoint", "active"]),
        cellData: {},
      },
      {
        points: [...solid.mesh.points],
        cells: [...solid.mesh.cells],
        type: "tetra",
        pointData: fields(solid, ["adjoint", "active", "adjoint_", "active_"]),
        cellData: { region: [...solid.details.cellTags], chip: [...solid.details.regions[0].cells] },
      },
    ];
    expect(readBack(path("rod.vtu"), path("flat.vtu"), path("solid.vtu"))).toEqual(
      expected.map((grid) => ({ meshio: { ...grid, fieldData: {} }, vtk: { ...grid, fieldData: {} } })),
    );
  });

  it.skipIf(!python)(
    "tags each cell of a refined Gmsh mesh with its group and its regions (needs meshio and VTK)",
    () => {
      const source = `domain file("two.msh")\nmesh refine = 2\nregion metal = "<steel & tin>"\nstate T\ncontrol q on metal in [3, 3]
      minimize norm(T)^2 + norm(q)^2\nsubject to\n-laplace(T) = q\nT = 5 on boundary`;
      const { ocpc, path } = scratch({ "two.msh": TWO_GROUPS, "p.ocp": source });
      expect(ocpc(["run", "p.ocp", "--out", "p.vtu"]).status).toBe(0);
      const [{ meshio, vtk }] = readBack(path("p.vtu"));
      expect(vtk).toEqual(meshio);
      const { points, cells, cellData, pointData } = meshio;
      const side = (node) => points[3 * node] - points[3 * node + 1];
      const isMetal = Array.from({ length: 32 }, (_, cell) =>
        cells.slice(3 * cell, 3 * cell + 3).some((node) => side(node) > 0),
      );
      expect(cellData).toEqual({ region: isMetal.map((metal) => (metal ? 7 : 3)), metal: isMetal.map(Number) });
      expect(pointData.q).toEqual(pointData.q.map((_, node) => (side(node) >= 0 ? 3 : 0)));
      expect(pointData.T.slice(0, 4)).toEqual([5, 5, 5, 5]);
    },
  );

  it("joins the pieces of a long array into one stream of base64", () => {
    const result = madeUpResult(gridMesh(1, [1, 1]));
    result.state = new Float64Array(900_000).map(Math.random);
    const bytes = Buffer.from(/Name="y"[^>]*>\n(.*)\n/.exec(joined(vtuChunks(result)))[1], "base64");
    expect(bytes.readBigUInt64LE()).toBe(7_200_000n);
    expect(bytes.subarray(8).equals(Buffer.from(result.state.buffer))).toBe(true);
  });
});

describe("a CSV file", () => {
  it("reads back exactly, with a row for each node", () => {
    const result = madeUpResult(gridMesh(17, [1, 2, 3]), { state: (x, y, z) => Math.exp(x - 99 * y * z) });
    const [header, ...rows] = parse(joined(csvChunks(result)));
    expect(header).toEqual(["x1", "x2", "x3", "y", "u", "adjoint", "active"]);
    expect(rows.flatMap((row) => row.slice(0, 3).map(Number))).toEqual([...result.mesh.points]);
    expect(rows.map((row) => Number(row[3]))).toEqual([...result.state]);
    expect(rows.map((row) => Number(row[6]))).toEqual([...result.activeSet]);
  });

  it("marks itself as UTF-8 if a name needs that, and renames a clashing field of its own", () => {
    const [header] = csvChunks(madeUpResult(gridMesh(1, [1, 1]), { names: { state: "θ", control: "active" } }));
    expect(header).toBe("\ufeffx1,x2,θ,active,adjoint,active_\n");
  });

  it("keeps text from being a formula or two cells", () => {
    expect(["=1+1", 'a,"b"', "plain"].map(csvText)).toEqual(["'=1+1", '"a,""b"""', "plain"]);
  });
});
