import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { ABAQUS, FILES, FREEFEM, legacyVtk, MEDIT, TEXT_FILES, vtu } from "./support/formats.js";
import { groupSizes, measureOf, refusal } from "./support/measure.js";
import { read } from "./support/msh.js";
import { outcomesOfMutations } from "./support/mutations.js";

function expectTwoSquares(content) {
  const { mesh, notices } = read(content);
  expect(notices).toEqual([]);
  expect([...mesh.points]).toEqual([0, 0, 1, 0, 2, 0, 0, 1, 1, 1, 2, 1]);
  expect([...mesh.cells]).toEqual([0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4]);
  expect(mesh.groups.map(({ of, tag, members }) => [of, tag, ...members])).toEqual([
    ["cells", 1, 0, 1],
    ["cells", 2, 2, 3],
    ["facets", 7, 0, 1],
  ]);
}

describe.each(Object.entries(FILES))("%s", (name, content) => {
  it("is told by its content, and read with its groups", () => expectTwoSquares(content));

  it("is scaled", () => expect(measureOf(read(content, { scale: 0.5 }).mesh)).toBe(0.5));

  it("is held to the limits", () => {
    expect(read(content, { maxNodes: 6, maxCells: 4 }).mesh.cells).toHaveLength(12);
    for (const limits of [{ maxNodes: 5 }, { maxCells: 3 }]) {
      expect(refusal(() => read(content, limits)).code).toBe("mesh-file-too-large");
    }
  });

  it("ends in a sound mesh or a diagnostic however it is mutated", () => {
    expect(outcomesOfMutations(content, 300)).toEqual(["diagnostic", "sound"]);
  });

  // Nothing marks the end of an Abaqus file, or of the optional data of a .vtk.
  if (name.includes("Abaqus")) return;
  it("is refused with a place wherever it is cut", () => {
    const end = name.includes(".vtk") ? content.indexOf("POINT_DATA") - 2 : content.length - "</VTKFile>\n".length;
    for (let length = 50; length < end; length += 3) {
      expect(refusal(() => read(content.subarray(0, length))).message).toMatch(/(line|byte) \d+/);
    }
  });
});

it.each(Object.entries(TEXT_FILES))("%s is the same however its text is saved", (_, content) => {
  const text = content.toString();
  expectTwoSquares(text.replaceAll("\n", "\r\n"));
  expectTwoSquares(text.replaceAll("\n", "\r"));
  expectTwoSquares(`\ufeff\n${text.trimEnd()}`);
  expectTwoSquares(text.replaceAll("\n", " \t\n"));
  expectTwoSquares(Buffer.from(`\ufeff${text}`, "utf16le"));
  expectTwoSquares(Buffer.from(text, "utf16le").swap16());
});

describe("cell data", () => {
  const regions = (cellData) => groupSizes(read(vtu({ cellData })).mesh, "cells");

  it("gives numbers from the likeliest array, and names from the others", () => {
    const cellData = {
      layer: ["Int32", [4, 4, 5, 0]],
      "gmsh:physical": ["Float64", [0, 3, 3, 0]],
      "chip &amp; pad": ["UInt8", [1, 0, 0, 0]],
      pressure: ["Float64", [0.5, 1, 2, 3]],
    };
    expect(regions(cellData)).toEqual({ 3: 2, "layer=4": 3, "layer=5": 1, "chip & pad": 2 });
  });

  it("gives back the names of sets that meshio has joined", () => {
    expect(regions({ "steel-copper": ["Int64", [0, 1, 1, -1]] })).toEqual({ steel: 2, copper: 2 });
  });

  it("shows by its ghost cells that the file is one partition", () => {
    const { notices } = read(vtu({ cellData: { vtkGhostType: ["UInt8", [0, 1, 1, 0]] } }));
    expect(notices).toMatchObject([{ code: "mesh-one-partition" }]);
  });
});

it("joins the pieces of one .vtu", () => {
  const text = vtu().toString();
  const [piece] = /<Piece.*<\/Piece>/s.exec(text);
  const above = piece.replace("0 0 0 1 0 0 2 0 0", "0 2 0 1 2 0 2 2 0");
  const { mesh, notices } = read(text.replace(piece, piece + above));
  expect([mesh.points.length, measureOf(mesh), notices]).toEqual([18, 4, []]);
  expect(groupSizes(mesh, "cells")).toEqual({ 1: 4, 2: 4 });
});

it("reads pixels, polygonal data, and FreeFEM's solids and its region 0", () => {
  const text = legacyVtk().toString();
  expectTwoSquares(text.replace("4 0 1 4 3", "4 0 1 3 4").replace("9 5 5 3", "8 5 5 3"));
  const polygons = "POLYGONS 3 13\n4 0 1 4 3 3 1 2 5 3 1 5 4\nLINES 1 3\n2 0 1\nPOINT_DATA";
  expectTwoSquares(text.replace("UNSTRUCTURED_GRID", "POLYDATA").replace(/CELLS.*POINT_DATA/s, polygons));
  const { mesh } = read("4 1 1\n0 0 0 1\n1 0 0 1\n0 1 0 1\n0 0 6 1\n1 2 3 4 0\n1 2 3 5\n");
  expect([measureOf(mesh), groupSizes(mesh, "cells"), groupSizes(mesh, "facets")]).toEqual([1, { 0: 1 }, { 5: 1 }]);
});

describe("a bad file", () => {
  const [xml, packed, legacy] = [vtu(), vtu({ format: "binary", zlib: true }), legacyVtk()].map(String);
  // prettier-ignore
  it.each([
    ["mesh-damaged", /line 6: expected a number but found "x"/, xml.replace("0 0 0 1", "0 x 0 1")],
    ["mesh-damaged", /line 8: cell 1 uses point 9/, xml.replace("1 2 5", "1 2 9")],
    ["mesh-damaged", /line 6: expected the end of the array/, xml.replace('Points="6"', 'Points="5"')],
    ["mesh-damaged", /line 7: the XML is broken/, xml.replace("</Points>", "</Point>")],
    ["mesh-damaged", /line 5: .* declares 144 bytes, where its counts need 21600000/, packed.replace('Points="6"', 'Points="900000"')],
    ["mesh-damaged", /line 5: .* cannot be inflated, in block 1/, packed.replace(/eJ/, "AA")],
    ["mesh-file-too-large", /more nodes/, packed.replace('Points="6"', 'Points="4000000000"')],
    ["mesh-cell-type", /polyhedra/, xml.replace("9 5 5 3", "42 5 5 3")],
    ["mesh-damaged", /line 16: cell 0 of type 5 has 4 points/, legacy.replace("9 5 5 3", "5 5 5 3")],
    ["mesh-cut-off", /too short for the 2700000 numbers/, legacy.replace("POINTS 6", "POINTS 900000")],
    ["mesh-damaged", /line 20: expected a keyword/, MEDIT.replace("Triangles\n2", "Triangles\n1")],
    ["mesh-damaged", /line 10: an element uses node 9/, FREEFEM.replace("2 3 6 2", "2 3 9 2")],
    ["mesh-damaged", /line 12: expected the end of the file/, FREEFEM.replace("6 4 1", "6 4 0")],
    ["mesh-damaged", /line 12: element 1 has more than 3 nodes/, ABAQUS.replace("DC2D4", "DC2D3")],
  ])("gets %s: %s", (code, message, content) => {
    expect(refusal(() => read(content))).toMatchObject({ code, message: expect.stringMatching(message), hint: expect.any(String) });
  });

  it("is not inflated past the limit on a file's size", () => {
    expect(refusal(() => read(packed, { maxBytes: 200 })).message).toMatch(/once inflated/);
  });

  it.each([
    ["part.step", "ISO-10303-21;", /gmsh -3 part.step/],
    ["my part.dat", "    -1\n  2411\n", /gmsh 'my part.dat' -save/],
    ["part.xdmf", "<?xml?><Xdmf>", /meshio convert part.xdmf/],
    ["part.msh", gzipSync(MEDIT), /unpack/],
    ["part.pvtu", '<VTKFile type="PUnstructuredGrid"/>', /import sys, vtk/],
    ["part.mesh", "MFEM mesh v1.0", /^export it as Gmsh/],
    ["notes.txt", "hello", /^export it as Gmsh/],
  ])("in another format, as %s, gets the cure for that format", (name, content, hint) => {
    expect(refusal(() => read(content, { name }))).toMatchObject({
      code: "not-a-mesh-file",
      hint: expect.stringMatching(hint),
    });
  });
});
