import { beforeAll, describe, expect, it } from "vitest";
import { cellCorners, chunks, groupSizes, measureOf, refusal } from "./support/measure.js";
import { hasGmsh, read, runGmsh } from "./support/msh.js";

// Two unit squares side by side, the second clockwise, and a point that is in no cell.
const PLANE = `
  For i In {0:2}
    Point(10 + i) = {i, 0, 0, 0.4}; Point(20 + i) = {i, 1, 0, 0.4}; Line(30 + i) = {10 + i, 20 + i};
  EndFor
  Line(1) = {10, 11}; Line(2) = {11, 12}; Line(3) = {20, 21}; Line(4) = {21, 22}; Point(99) = {5, 5, 5};
  Curve Loop(1) = {1, 31, -3, -30}; Curve Loop(2) = {31, 4, -32, -2}; Plane Surface(1) = {1}; Plane Surface(2) = {2};`;
const SOLID = `${PLANE} a[] = Extrude {0, 0, 1} { Surface{1}; }; b[] = Extrude {0, 0, 1} { Surface{2}; };`;
const PARTS = {
  2: `${PLANE} Physical Surface("left", 1) = {1}; Physical Surface("all", 2) = {1, 2};
      Physical Curve("floor", 1) = {1, -2}; Physical Curve(7) = {2}; Physical Point("far", 1) = {99};`,
  3: `${SOLID} Physical Volume("left", 1) = {a[1]}; Physical Volume("all", 2) = {a[1], b[1]};
      Physical Surface("floor", 1) = {1, 2}; Physical Surface(7) = {2}; Physical Curve("edge", 1) = {1};`,
};

const FORMATS = {
  text41: "Mesh.MshFileVersion = 4.1; Mesh.Binary = 0;",
  binary41: "Mesh.MshFileVersion = 4.1; Mesh.Binary = 1;",
  text22: "Mesh.MshFileVersion = 2.2; Mesh.Binary = 0;",
  binary22: "Mesh.MshFileVersion = 2.2; Mesh.Binary = 1;",
};
// Each follows on the one before.
const STAGES = {
  plain: "",
  parametric: "Mesh.SaveParametric = 1;",
  everything: "Mesh.SaveParametric = 0; Mesh.SaveAll = 1;",
  second: "Mesh.SaveAll = 0; Mesh.SecondOrderLinear = 1; SetOrder 2;",
  third: "SetOrder 3;",
  partitioned: "SetOrder 1; PartitionMesh 3;",
};

const rounded = (point) => point.map((value) => Math.round(value * 1e9) + 0).join(" ");
const shapes = (list) => list.map((corners) => corners.map(rounded).sort().join()).sort();

/** The cells and groups by their coordinates, whatever the numbering. */
function shapeOf(mesh) {
  const nodes = chunks(mesh.points, mesh.dimension);
  const cells = cellCorners(mesh);
  const membersOf = ({ of, members }) =>
    of === "cells"
      ? Array.from(members, (cell) => cells[cell])
      : chunks(members, mesh.dimension).map((facet) => facet.map((node) => nodes[node]));
  const groups = mesh.groups.map((group) => [group.of, group.tag, group.name, shapes(membersOf(group))]);
  return { nodes: nodes.length, cells: shapes(cells), groups };
}

describe.skipIf(!hasGmsh)("meshes made by Gmsh (skipped without gmsh)", () => {
  describe.each([2, 3])("in %iD", (dimension) => {
    const cases = Object.keys(STAGES).flatMap((stage) => Object.keys(FORMATS).map((format) => [stage, format]));
    let files;
    let reference;
    beforeAll(() => {
      const saves = cases.map(
        ([stage, format]) =>
          `${format === "text41" ? STAGES[stage] : ""} ${FORMATS[format]} Save "${stage}-${format}.msh";`,
      );
      const names = cases.map((pair) => pair.join("-"));
      files = runGmsh(`${PARTS[dimension]} Mesh ${dimension};\n${saves.join("\n")}\n`, names);
      reference = read(files["plain-text41"]).mesh;
    });

    it("have the measure and the groups of their geometry", () => {
      expect(reference.dimension).toBe(dimension);
      expect(measureOf(reference)).toBeCloseTo(2, 12);
      const cells = cellCorners(reference);
      const left = cells.filter((corners) => corners.every(([x]) => x < 1 + 1e-9)).length;
      expect(groupSizes(reference, "cells")).toEqual({ left, all: cells.length });
      const onFloor = (corners) => corners.filter((point) => point.at(-1) === 0).length === dimension;
      const floor = cells.filter(onFloor);
      const right = floor.filter((corners) => corners.every(([x]) => x > 1 - 1e-9));
      expect(groupSizes(reference, "facets")).toEqual({ floor: floor.length, 7: right.length });
    });

    it.each(cases)("are the same saved as %s, %s", (stage, format) => {
      const { mesh, notices } = read(files[`${stage}-${format}`]);
      const codes = notices.map(({ code }) => code);
      if (stage === "everything" && format.endsWith("22")) {
        expect([shapeOf(mesh).cells, codes]).toEqual([shapeOf(reference).cells, ["mesh-empty-groups"]]);
      } else {
        expect(shapeOf(mesh)).toEqual(shapeOf(reference));
        expect(codes).toEqual(["second", "third"].includes(stage) ? ["mesh-higher-order"] : []);
      }
    });
  });

  it("are read with no groups, and refused or noted where the script has a common slip", () => {
    const steps = {
      bare: `${PLANE} Mesh 2;`,
      lines: "Physical Curve(1) = {1};",
      quads: "Delete Physicals; Recombine Surface{1}; Mesh 1; Mesh 2;",
      skin: `Delete Model; ${SOLID} Mesh 2;`,
      face: "Mesh 3; Physical Surface(1) = {1};",
      prisms: `Delete Model; ${PLANE} Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; } Mesh 3;`,
    };
    const script = Object.entries(steps).map(([name, step]) => `${step} Save "${name}.msh";\n`);
    const files = runGmsh(script.join(""), Object.keys(steps));
    const { mesh } = read(files.bare);
    expect([measureOf(mesh), mesh.groups]).toEqual([expect.closeTo(2, 12), []]);
    expect(refusal(() => read(files.lines)).hint).toMatch(/Physical Surface/);
    expect(measureOf(read(files.quads).mesh)).toBeCloseTo(2, 12);
    expect(refusal(() => read(files.skin)).hint).toMatch(/gmsh -3/);
    expect(read(files.face).notices).toMatchObject([{ code: "mesh-unmeshed-volume" }]);
    expect(measureOf(read(files.prisms).mesh)).toBeCloseTo(1, 12);
  });
});
