import { describe, expect, it } from "vitest";
import { TextFields } from "../../src/input/mesh/fields.js";
import { Source } from "../../src/input/mesh/source.js";
import { groupSizes, refusal, seeded } from "./support/measure.js";
import { ELEMENTS, FORMATS, NAMES, NODES, read, SQUARE, squareFile, text22 } from "./support/msh.js";
import { outcomesOfMutations } from "./support/mutations.js";

const PLAIN = text22(NODES, ELEMENTS, NAMES);
const codes = ({ notices }) => notices.map(({ code }) => code);

describe("a Gmsh file", () => {
  it.each(FORMATS)("is read in format %j", (format) => {
    expect(read(squareFile(format))).toEqual({ mesh: SQUARE, notices: [] });
  });

  const tagged = (a, b, c, d) =>
    text22(
      NODES.map((line, i) => line.replace(/^\d/, [a, b, c, d][i])),
      [`1 1 ${a} ${b}`, `2 1 ${a} ${b} ${c}`, `2 1 ${a} ${c} ${d}`],
      NAMES,
    );
  it.each(
    Object.entries({
      CRLF: PLAIN.replaceAll("\n", "\r\n"),
      "old Mac line ends": PLAIN.replaceAll("\n", "\r"),
      "a byte-order mark and no last newline": `\ufeff${PLAIN.trimEnd()}`,
      "UTF-16": Buffer.from(`\ufeff${PLAIN}`, "utf16le"),
      "tabs, blank lines and trailing spaces": PLAIN.replaceAll(" ", "\t").replaceAll("\n", " \n\n"),
      "unknown sections": `$Comments\n$Nodes\n$EndComments\n${PLAIN}$NodeData\n1\n"T"\n$EndNodeData\n`,
      "an empty $Periodic section": `${PLAIN}$Periodic\n0\n$EndPeriodic\n`,
      "the mesh twice over": PLAIN + PLAIN,
      "gaps in its tags": tagged(5, 6, 40, 0),
      "huge tags": tagged(9e15, 3, 2 ** 32 + 3, 2 ** 31),
      "unused nodes, off the plane": text22(["9 5 5 5", ...NODES, "7 0 0 1"], ["15 3 9", ...ELEMENTS], NAMES),
      "a plane z = 3": text22(
        NODES.map((line) => line.replace(/0$/, "3")),
        ELEMENTS,
        NAMES,
      ),
      "repeated elements": text22(NODES, [...ELEMENTS, "2 1 3 2 1", "1 1 2 1"], NAMES),
    }),
  )("gives the same mesh with %s", (_, content) => {
    expect(read(content)).toEqual({ mesh: SQUARE, notices: [] });
  });

  it("has one cell where it repeats an element for each group", () => {
    const { mesh } = read(text22(NODES, ["2 5 1 2 3", "2 8 1 2 3", "2 8 1 3 4"]));
    expect(mesh.cells).toEqual(SQUARE.cells);
    expect(mesh.groups.map(({ tag, name, members }) => [tag, name, ...members])).toEqual([
      [5, null, 0],
      [8, null, 0, 1],
    ]);
  });

  it("keeps names with spaces and accents, in UTF-8 or Windows-1252", () => {
    const content = text22(NODES, ELEMENTS, ['1 1 "côté froid"']);
    for (const encoding of ["utf8", "latin1"]) {
      expect(groupSizes(read(Buffer.from(content, encoding)).mesh, "facets")).toEqual({ "côté froid": 1 });
    }
  });

  it("gets a notice for facets of no cell, for empty groups and for nodes that are not joined", () => {
    const stray = read(text22([...NODES, "5 2 0 0"], [...ELEMENTS, "1 1 2 5"], NAMES));
    expect([stray.mesh, codes(stray)]).toEqual([SQUARE, ["mesh-detached-facets"]]);
    expect(codes(read(text22(NODES, ELEMENTS, ['2 4 "chip"'])))).toEqual(["mesh-empty-groups"]);
    const split = read(text22([...NODES, "5 -0 0 0"], ["2 0 1 2 3", "2 0 5 3 4"]));
    expect(split.notices).toMatchObject([
      { code: "mesh-coincident-nodes", message: expect.stringContaining("(0, 0)") },
    ]);
  });

  it("may have very thin cells", () => {
    expect(read(text22(["1 0 0 0", "2 1 1 0", "3 0.5 0.500000001 0"], ["2 0 1 2 3"])).mesh.cells).toHaveLength(3);
  });
});

describe("a number in a Gmsh file", () => {
  it("is rounded as JavaScript rounds it", () => {
    const random = seeded(1);
    const words = ["0", "-0", "+1.", ".5", "1E3", "1e-400", "4.9e-324", "1.7976931348623157e308", "9007199254740993"];
    words.push("1.00000000000000011102230246251565404236316680908203125", "4503599627370496.5", "2251799813685248.25");
    for (let i = 0; i < 40_000; i++) {
      const value = (random() - 0.5) * 10 ** Math.floor(50 * random() - 30);
      words.push(value.toPrecision(14 + (i % 10)), value.toExponential(i % 22));
    }
    const fields = new TextFields(new Source(Buffer.from(words.join(" ")), "numbers"));
    expect(words.filter((word) => !Object.is(fields.real(), Number(word)))).toEqual([]);
  });

  it.each(["1,5", "1.2.3", "1e", "-", ".", "0x10", "1e5x"])("is refused with its line if it is %s", (word) => {
    const { message } = refusal(() => read(PLAIN.replace("2 1 0 0", `2 ${word} 0 0`)));
    expect(message).toBe(`part.msh, line 12: expected a number but found "${word}"`);
  });
});

describe("a bad Gmsh file", () => {
  const SOLID = [...NODES, "5 0 0 1"];
  // prettier-ignore
  it.each([
    ["not-a-mesh-file", /is empty/, ""],
    ["not-a-mesh-file", /is a geometry/, "Point(1) = {0, 0, 0};\n"],
    ["mesh-version", /format 4\.0/, PLAIN.replace("2.2", "4")],
    ["mesh-version", /format 1/, "$NOD\n0\n$ENDNOD\n"],
    ["mesh-tangled-cell", /nodes 1, 3, 2, 4 and 5/, text22(SOLID, ["7 1 1 3 2 4 5"])],
    ["mesh-no-cells", /no triangles/, text22(NODES, ["1 1 1 2"])],
    ["mesh-not-planar", /from 0 to 1/, text22(SOLID, ["2 1 1 2 3", "2 1 1 2 5"])],
    ["mesh-degenerate-cell", /nodes 1, 3 and 70/, text22([...NODES, "70 0.3 0.30000000000000004 0"], [...ELEMENTS, "2 1 1 3 70"])],
    ["mesh-degenerate-cell", /nodes 2, 2 and 3/, text22(NODES, [...ELEMENTS, "2 1 2 2 3"])],
    ["mesh-degenerate-cell", /no volume/, text22(SOLID, ["4 1 1 2 3 5", "4 1 1 2 3 4"])],
    ["mesh-damaged", /line 16: an element uses node 9/, text22(NODES, ["2 1 1 2 9"])],
    ["mesh-damaged", /node 4 is given twice/, text22([...NODES, "4 7 7 0"], ELEMENTS)],
    ["mesh-damaged", /node 5 is not a finite/, text22([...NODES, "5 nan 0 0"], ELEMENTS)],
    ["mesh-damaged", /element type 999/, text22(NODES, ["999 1 1 2 3"])],
    ["mesh-damaged", /expected \$EndElements/, PLAIN.replace("$Elements\n3", "$Elements\n2")],
    ["mesh-damaged", /too short for the 900000 nodes/, PLAIN.replace("$Nodes\n4", "$Nodes\n900000")],
    ["mesh-damaged", /too short for the 4000000000000 elements/, PLAIN.replace("$Elements\n3", "$Elements\n4000000000000")],
  ])("gets %s: %s", (code, message, content) => {
    expect(refusal(() => read(content))).toMatchObject({ code, message: expect.stringMatching(message), hint: expect.any(String) });
  });

  it.each(FORMATS)("is held to the limits in format %j", (format) => {
    const content = squareFile(format);
    expect(read(content, { maxNodes: 4, maxCells: 2 }).mesh).toEqual(SQUARE);
    expect(refusal(() => read(content, { maxNodes: 3 })).message).toMatch(/more nodes than the limit of 3/);
    expect(refusal(() => read(content, { maxCells: 1 })).message).toMatch(/more elements than the limit of 1/);
  });

  it.each(FORMATS)("is called cut off wherever it is cut, in format %j", (format) => {
    const content = squareFile(format);
    for (let length = "$MeshFormat".length; length < content.length - 1; length++) {
      expect(refusal(() => read(content.subarray(0, length))).code, `${length} bytes`).toBe("mesh-cut-off");
    }
  });

  it.each(FORMATS)("ends in a sound mesh or a diagnostic however it is mutated, in format %j", (format) => {
    expect(outcomesOfMutations(squareFile(format), 1000)).toEqual(["diagnostic", "sound"]);
  });
});
