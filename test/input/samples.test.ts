import { incircle, orient2d } from "robust-predicates";
import { describe, expect, it } from "vitest";
import { readSamples } from "../../src/input/samples/index.js";
import { chunks, measureOf, refusal, seeded } from "./support/measure.js";

const read = (content, column = "T", dimension = 2) =>
  readSamples(Buffer.from(content), { name: "data.csv", column, dimension }).table;

const PLAIN = "x,y,T\n0,0,20.5\n0.5,0,-1.125\n0,2,1234.5\n0.5,2,4\n";
const GRID = {
  kind: "grid",
  axes: [Float64Array.of(0, 0.5), Float64Array.of(0, 2)],
  values: Float64Array.of(20.5, -1.125, 1234.5, 4),
};
const GERMAN = PLAIN.replaceAll(",", ";").replaceAll(".", ",");
const eachCell = (change) => PLAIN.replace(/[^,\n]+/g, change);

describe("a sample file", () => {
  it.each(
    Object.entries({
      "nothing odd": PLAIN,
      "a byte-order mark, CRLF and no last newline": `\ufeff${PLAIN.trimEnd().replaceAll("\n", "\r\n")}`,
      "old Mac line ends": PLAIN.replaceAll("\n", "\r"),
      "UTF-16 and tabs": Buffer.from(`\ufeff${PLAIN.replaceAll(",", "\t")}`, "utf16le"),
      "Windows-1252 and units": Buffer.from(PLAIN.replace("x,y,T", "x [m],y / m,T (°C)"), "latin1"),
      "a row of units": PLAIN.replace("T\n", "T\nm,m,°C\n"),
      "a heading on two lines": PLAIN.replace("T\n", '"T\n(K)"\n'),
      "semicolons and decimal commas": GERMAN,
      "a sep line": `sep=;\n${GERMAN}`,
      "tabs and decimal commas": GERMAN.replaceAll(";", "\t"),
      "quoted decimal commas": eachCell((cell) => `"${cell.replace(".", ",")}"`),
      "thousands set off by points": GERMAN.replace("1234,5", "1.234,5"),
      "thousands set off by commas": PLAIN.replace("1234.5", '"1,234.5"'),
      "thousands set off by spaces": GERMAN.replace("1234,5", "1\u202f234,5"),
      "exponents and a typeset minus": PLAIN.replace("20.5", "2.05E+01").replace("-", "−"),
      "full-width digits": PLAIN.replace("0,0,20.5", "０,０,２０.５"),
      "sensors numbered #1": `id,${PLAIN.replace(/\n(?=.)/g, "\n#1,")}`,
      "title rows": `Run 7; 12" plate, côté nord\n,,\n\n${PLAIN}`,
      "blank rows and comments": PLAIN.replace("0,2,", "\n,,\n  \n# second row of sensors\n0,2,"),
      "spaces around cells": eachCell((cell) => ` ${cell}\u00a0`),
      "spaces around quoted cells": eachCell((cell) => ` "${cell}" `),
      "other letter case": PLAIN.replace("x,y,T", "X1,x2,t"),
      "columns lined up with spaces": `# ${PLAIN.replaceAll(",", "   ").replaceAll("\n", "\n  ")}`,
      "empty columns and notes": PLAIN.replace(/^(.+)$/gm, ",$1,,").replace("4,,", "4,,loose wire"),
      "other columns, in another order": "T,id,y,x\n4,a,2,0.5\n20.5,,0,0\n1234.5,c,2,0\n-1.125,d,0,0.5\n",
      "two files joined": PLAIN + PLAIN,
      "rounding in a coordinate": PLAIN.replace("0.5,2", "0.5000000000000001,2"),
    }),
  )("gives the same table with %s", (_, content) => {
    expect(read(content)).toEqual(GRID);
  });

  it("takes the column of exactly that name before one in another case", () => {
    const content = "x,y,t,T\n0,0,1,2\n1,0,1,2\n0,1,1,2\n";
    expect([read(content, "t").values[0], read(content, "T").values[0]]).toEqual([1, 2]);
  });

  it("has its row of totals left out, with a notice, unless every row has such a label", () => {
    const labelled = (label) => PLAIN.replace(/^(?=.)/gm, `${label},`);
    const content = Buffer.from(`${labelled("probe")}Total,1,4,1257.875\n`);
    expect(readSamples(content, { name: "data.csv", column: "T", dimension: 2 })).toMatchObject({
      table: GRID,
      notices: [{ code: "samples-summary-row", message: expect.stringContaining("row 6") }],
    });
    expect(read(labelled("mean"))).toEqual(GRID);
  });

  it("may be long, with notes that span lines, and still has its rows counted", () => {
    const rows = Array.from(
      { length: 3000 },
      (_, i) => `${i % 50},${Math.floor(i / 50)},${i},"${"a note\n".repeat(9)}"\n`,
    );
    const content = `x,y,T,note\n${rows.join("")}`;
    expect([...read(content).values]).toEqual([...rows.keys()]);
    expect(refusal(() => read(`${content}1,,1,\n`)).message).toMatch(/row 3002:/);
    expect(refusal(() => read(`${content}1,1,"1,\n`)).message).toMatch(/row 3002 /);
  });

  it("may be a result of ocpc, whose state is called y", () => {
    expect(read(PLAIN.replace("x,y,T", "x1,x2,y"), "y")).toEqual(GRID);
  });

  it("reads 1,250 by the delimiter where nothing else tells", () => {
    expect(read("x;y;T\n0;0;1,250\n1;0;2\n0;1;3\n").values[0]).toBe(1.25);
    expect(read("x,y,T\n0,0,1.250\n1,0,2\n0,1,3\n").values[0]).toBe(1.25);
  });

  it("gives a grid in 3D from rows in any order, with the first axis fastest", () => {
    const rows = Array.from({ length: 12 }, (_, i) => [i % 3, Math.floor(i / 3) % 2, -5 + Math.floor(i / 6), i]);
    const table = read(`x,y,z,T\n${rows.map((_, i) => rows[(5 * i) % 12]).join("\n")}`, "T", 3);
    expect(table.axes.map(String)).toEqual(["0,1,2", "0,1", "-5,-4"]);
    expect([...table.values]).toEqual([...rows.keys()]);
  });

  it.each([1e-20, 1, 1e20])("gives scattered points triangles that fill their hull, in units of %d", (unit) => {
    const random = seeded(2);
    const inner = Array.from({ length: 200 }, () => [random(), random()]);
    const points = [...chunks([0, 0, 1, 0, 0, 1, 1, 1], 2), ...inner].map(([x, y]) => [x * unit, y * unit]);
    const file = (list) => `x,y,T\n${list.map(([x, y]) => [x, y, x - y]).join("\n")}`;
    const table = read(file(points));
    expect(new Set(table.triangles).size).toBe(points.length);
    expect(measureOf({ dimension: 2, points: table.points, cells: table.triangles }) / unit ** 2).toBeCloseTo(1, 12);
    expect([...table.values]).toEqual(chunks(table.points, 2).map(([x, y]) => x - y));
    expect(read(file(points.toReversed()))).toEqual(table);
  });

  it.each(
    Object.entries({
      "three lines": (i) => [(i * 0.618) % 1, i % 3],
      "a slanted grid": (i) => [0.8 * (i % 12) - 0.6 * Math.floor(i / 12), 0.6 * (i % 12) + 0.8 * Math.floor(i / 12)],
      "a circle and its centre": (i) => (i === 0 ? [0, 0] : [Math.cos(i), Math.sin(i)]),
    }),
  )("gives points on %s triangles with empty circumcircles", (_, pointAt) => {
    const table = read(`x,y,T\n${Array.from({ length: 120 }, (_, i) => [...pointAt(i), i]).join("\n")}`);
    const points = chunks(table.points, 2);
    const corners = chunks(table.triangles, 3).map((triangle) => triangle.flatMap((point) => points[point]));
    expect(new Set(table.triangles).size).toBe(120);
    expect(corners.filter((triangle) => orient2d(...triangle) >= 0)).toEqual([]);
    expect(corners.filter((triangle) => points.some((point) => incircle(...triangle, ...point) > 1e-12))).toEqual([]);
  });
});

describe("a bad sample file", () => {
  // prettier-ignore
  it.each([
    ["samples-empty-cell", /row 6: the cell in column "y" is empty/, `Title\n\n${PLAIN.replace("2,1234.5", ",1234.5")}`],
    ["samples-bad-number", /row 5: "0.5;2;4" in column "x"/, PLAIN.replace("0.5,2,4", "0.5;2;4")],
    ["samples-empty-cell", /row 2: the cell in column "x"/, PLAIN.replace("0,0,", ",0,").replaceAll(",", "\t")],
    ["samples-bad-number", /row 2: "#N\/A" in column "x"/, PLAIN.replace("0,0,", "#N/A,0,")],
    ["samples-bad-number", /row 5: "4 K"/, PLAIN.replace(",4", ",4 K")],
    ["samples-bad-number", /row 5: "inf"/, PLAIN.replace(",4", ",inf")],
    ["samples-bad-number", /row 5: "1e999"/, PLAIN.replace(",4", ",1e999")],
    ["samples-ambiguous-number", /row 5: "4.5".*row 2 has a decimal comma/, GERMAN.replace(";4", ";4.5")],
    ["samples-ambiguous-number", /row 5: "4.500".*4.5 or 4500/, GERMAN.replace(";4", ";4.500")],
    ["samples-ambiguous-number", /row 2: "1,250"/, 'x,y,T\n0,0,"1,250"\n1,0,2\n0,1,3\n'],
    ["samples-extra-cells", /row 2/, PLAIN.replaceAll(".", ",")],
    ["samples-ambiguous-column", /row 1: "T" could mean column 3 .* or column 4/, PLAIN.replace("T", "T (K),T (°C)")],
    ["samples-ambiguous-column", /row 1/, PLAIN.replace("T", "T,x1,x2")],
    ["samples-unknown-column", /no column "T"; it has "x", "y" and "T max"/, PLAIN.replace("T", "T max")],
    ["samples-no-coordinates", /"east", "north" and "T"/, PLAIN.replace("x,y", "east,north")],
    ["samples-repeated-point", /row 6: the point \(0, 2\).* row 4/, `${PLAIN}0,2,7\n`],
    ["samples-too-few", /no rows/, "x,y,T\n"],
    ["samples-too-few", /only one point/, "x,y,T\n0,1,1\n0,1,1\n"],
    ["samples-too-few", /no row with a value in "T"/, "x,y,T\n0,0,NaN\n1,0,\n"],
    ["samples-not-csv", /row 3/, PLAIN.replace("-1", '"-1')],
    ["samples-not-csv", /workbook/, "PK\u0003\u0004"],
    ["samples-not-csv", /empty/, "\n"],
  ])("gets %s: %s", (code, message, content) => {
    expect(refusal(() => read(content))).toMatchObject({ code, message: expect.stringMatching(message) });
  });
});
