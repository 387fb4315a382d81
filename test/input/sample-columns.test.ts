// Which cells of a file are read: delimiters, headings, and the rows that are left out.
import { describe, expect, it } from "vitest";
import { OcpError } from "../../src/diagnostics/diagnostic.js";
import { readColumns, readMeasurements, readSamples } from "../../src/input/samples/index.js";
import { refusal, seeded } from "./support/measure.js";

const read = (content, options = {}) =>
  readSamples(Buffer.from(content), { name: "data.csv", column: "T", dimension: 2, ...options });

// prettier-ignore
const POINTS = [[0, 0, 20.5], [0.5, 0, 21], [0, 2, 22.25], [0.5, 2, 23]];
const SOUND = {
  table: {
    kind: "grid",
    axes: [Float64Array.of(0, 0.5), Float64Array.of(0, 2)],
    values: Float64Array.from(POINTS, (row) => row[2]),
  },
  bounds: [
    [0, 0.5],
    [0, 2],
  ],
  notices: [],
};
const file = (header, row) => `${header}\n${POINTS.map(([x, y, T], i) => row(x, y, T, i + 1)).join("\n")}\n`;
const padded = (...cells) => cells.map((cell) => String(cell).padEnd(25)).join("");
const COMSOL = "% Model:   plate.mph\n% Version:   COMSOL 6.2.0.290\n% Date:   Mar 25 2025, 09:23\n% Nodes:   4\n";
const PLAIN = file("x,y,T", (x, y, T) => [x, y, T]);

// prettier-ignore
const FILES = {
  "ParaView": [file('"T","U:0","Points:0","Points:1","Points:2"', (x, y, T) => [T, 7, x, y, 0])],
  "ParaView's spreadsheet view": [file("Point ID,Points_0,Points_1,Points_2,Points_Magnitude,T", (x, y, T, i) => [i, x, y, 1, 9, T])],
  "Fluent": [file("nodenumber,    x-coordinate,    y-coordinate,  x-velocity,  temperature,    x-coordinate", (x, y, T, i) => `   ${[i, x, y, 7, T, x].join(", ")}`), { column: "temperature" }],
  "Fluent, with spaces": [file("cellnumber     x-coordinate     y-coordinate T", (x, y, T, i) => `   ${i}  ${x.toExponential(9)}  ${y} ${T}`)],
  "Ansys Mechanical": [file("Node Number\tX Location (m)\tY Location (m)\tZ Location (m)\tTemperature (°C)", (x, y, T, i) => [i, x, y, "0.", T].join("\t")), { column: "Temperature" }],
  "CFD-Post": [`${file("\n[Name]\nPlane 1\n\n[Data]\nNode Number, X [ m ], Y [ m ], Z [ m ], T [ K ]", (x, y, T, i) => [i, x, y, 0, T].join(", "))}\n[Faces]\n0, 1, 2\n1, 3, 2\n`],
  "COMSOL's text": [file(COMSOL + padded("% x", "y", "ht.Q (W/m^3)", "T (K)"), (x, y, T) => padded(x, y, 7, T))],
  "COMSOL's text, with long headings": [file(`${COMSOL}% X   Y   T (K) @ t=0, p=1 T (K) @ t=1, p=1`, (x, y, T) => padded(x, y, 7, T)), { column: "T (K) @ t=1, p=1" }],
  "COMSOL's CSV": [file("% Model,plate.mph\n% Dimension,2\n% X,Y,T (K) @ t=1", (x, y, T) => [x, y, T])],
  "COMSOL, about an axis": [file(COMSOL + padded("% r", "z", "T (K)"), (x, y, T) => padded(x, y, T)), { coordinates: ["r", "z"] }],
  "tabs, and a heading with a space": [file("x\ty position\tT\tsd", (x, y, T) => [x, y, T, 0.5].join("\t"))],
  "tabs, and a date with spaces": [file("day\tx\ty\tT", (x, y, T) => ["2024 01 31", x, y, T].join("\t"))],
  "spaces, and a quoted heading": [file('x y "Run id" T P', (x, y, T) => [x, y, 7, T, 9].join(" "))],
  "spaces, and headings set apart": [file("x  y  Run id  T  P", (x, y, T) => [x, y, 7, T, 9].join(" "))],
  "spaces, and units": [file("x [ m ] y / m T (deg C) P", (x, y, T) => [x, y, T, 9].join(" "))],
  "spaces, and a comment": [file("# x y T", (x, y, T) => `${x} ${y} ${T}\n# next probe`)],
  "spaces, and a title that names the columns": [file("T at x and y\nx y T", (x, y, T) => [x, y, T].join(" "))],
  "spaces over tabs": [file("# x y T", (x, y, T) => [x, y, T].join("\t"))],
  "commas over spaces": [file("# x,y,Run id,T", (x, y, T) => [x, y, 7, T].join(" "))],
  "an empty last column": [file("x,y,T,note", (x, y, T) => [x, y, T])],
  "no header": [file("", (x, y, T, i) => [i, T, y, x]).trim(), { column: 2, coordinates: [4, 3] }],
  "no header, and decimal commas": [file("Run 7 of 12", (x, y, T) => [x, y, T].join(" ").replaceAll(".", ",")), { column: 3, coordinates: [1, 2] }],
  "numbers for columns with headings": [PLAIN, { column: 3, coordinates: [1, 2] }],
  "numbers and headings": [file("a;b;T", (x, y, T) => [y, x, T].join(";")), { coordinates: [2, "a"] }],
  "millimetres": [file("x,y,T", (x, y, T) => [1000 * x, 1000 * y, T]), { scale: 1e-3 }],
  "a z that is meant to be dropped": [file("x,y,z,T", (x, y, T, i) => [x, y, i, T]), { coordinates: ["x", "y"] }],
  "a z that is the value": [file("x,y,z", (x, y, T) => [x, y, T]), { column: "z" }],
  "a z that is noise": [file("x,y,z,T", (x, y, T, i) => [x, y, i * 1e-17, T])],
  "a z that is text": [file("x,y,Z,T", (x, y, T) => [x, y, "top", T])],
};

describe("the columns of a sample file", () => {
  it.each(Object.entries(FILES))("are found with %s", (_, [content, options]) => {
    expect(read(content, options)).toEqual(SOUND);
  });

  // prettier-ignore
  it.each([
    ["samples-wide-header", /row 1: the header has 6 words, but the rows have 5/, file("x y Run id T P", (x, y, T) => [x, y, 7, T, 9].join(" "))],
    ["samples-wide-header", /6 headings/, file("x,y,Run, id,T,P", (x, y, T) => [x, y, 7, T, 9])],
    ["samples-no-coordinates", /"x", "y of probe", "T" and "sd"/, file("x\ty of probe\tT\tsd", (x, y, T) => [x, y, T, "0.5 or so"].join("\t"))],
    ["samples-unknown-column", /"T max"/, file("x\ty\tT max\tsd", (x, y, T) => [x, y, T, 0.5].join("\t"))],
    ["samples-short-row", /row 4: there are 4 cells where other rows have 5/, file("x y id T P", (x, y, T, i) => [x, y, i === 3 ? "" : i, T, 9].join(" "))],
    ["samples-ambiguous-column", /"x" could mean column 1 .* or column 4/, file("x,y,P,x,y,T", (x, y, T) => [x, y, 9, x + 1, y, T])],
    ["samples-unknown-column", /no column "r"; it has "x", "y" and "T"/, PLAIN, { coordinates: ["r", "y"] }],
    ["samples-unknown-column", /no column 4; it has 3/, PLAIN, { column: 4, coordinates: [1, 2] }],
    ["samples-bad-number", /row 1: "2O.5" in column "3"/, PLAIN.slice(6).replace("20.5", "2O.5"), { column: 3, coordinates: [1, 2] }],
    ["samples-no-coordinates", /no header row/, PLAIN.slice(6)],
  ])("are refused with %s: %s", (code, message, content, options) => {
    expect(refusal(() => read(content, options))).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  it("are read with a notice under a header whose last column may be just empty", () => {
    const { table, notices } = read(file("id,x,y,T,note", (x, y, T, i) => [i, x, y, T]));
    expect([table, notices]).toMatchObject([SOUND.table, [{ code: "samples-wide-header", severity: "notice" }]]);
  });

  it("give a notice if z varies in 2D, and blame it for two values at one point", () => {
    const content = file("x,y,z,T", (x, y, T, i) => [x, y, i / 10, T]);
    expect(read(content).notices).toMatchObject([
      { code: "samples-not-in-plane", message: expect.stringContaining("from 0.1 to 0.4") },
    ]);
    expect(refusal(() => read(`${content}0,0,1,30\n`)).hint).toMatch(/column "z" varies/);
  });
});

describe("the rows of a sample file", () => {
  it("are skipped and counted if they have no value", () => {
    const gaps = ["", "NaN", "-nan", "NA", "#N/A", "#DIV/0!", "null", "-"].map((cell) => `9,9,${cell}\n`);
    const { table, notices } = read(`${PLAIN}${gaps.join("")}9,9\nnan,nan,nan\n`);
    expect(table).toEqual(SOUND.table);
    expect(notices).toMatchObject([
      { code: "samples-no-value", message: expect.stringMatching(/10 rows .* 6, 7, 8, 9, 10 and 5 more/) },
    ]);
  });

  it("are merged at a point where they agree to rounding, in any order", () => {
    const again = "0.5,2,23.0001\n0.5000000000000001,2,22.9999999\n";
    expect(read(PLAIN + again).table.values[3]).toBeCloseTo(23.00005, 6);
    expect(read(PLAIN.replace("\n", `\n${again}`)).table).toEqual(read(PLAIN + again).table);
    expect(refusal(() => read(`${PLAIN}0.5,2,23.01\n`)).code).toBe("samples-repeated-point");
  });

  it("come with their numbers, in the file's order, for any columns", () => {
    const bytes = Buffer.from("Steel\nT [K];grade;k\n400;A;1,5\n\n350;B;\n300;C;2\n");
    for (const columns of [
      ["k", "T"],
      [3, 1],
    ]) {
      expect(readColumns(bytes, { name: "k.csv", columns })).toMatchObject({
        columns: [Float64Array.of(1.5, 2), Float64Array.of(400, 300)],
        rows: Int32Array.of(3, 6),
        notices: [{ code: "samples-no-value" }],
      });
    }
    expect(readColumns(Buffer.from("k\n1.5\n2\n"), { name: "k.csv", columns: [1] }).columns).toEqual([
      Float64Array.of(1.5, 2),
    ]);
  });

  it("may all be at one point, as measurements", () => {
    const bytes = Buffer.from("t,x,y,T,sd\n0,1,2,300,0.5\n1,1,2,310,0.25\n");
    const { coordinates, columns } = readMeasurements(bytes, {
      name: "a.csv",
      dimension: 2,
      columns: ["T", "sd", "t"],
      scale: 2,
    });
    expect([...coordinates, ...columns].map(String)).toEqual(["2,2", "4,4", "300,310", "0.5,0.25", "0,1"]);
  });
});

it("a sample file ends in a table or a diagnostic however it is mutated", () => {
  const cloud = `x,y,z,T\n${Array.from({ length: 9 }, (_, i) => [i & 1, i & 2, i >> 2, i]).join("\n")}`;
  const seeds = [...Object.values(FILES), ...Array(8).fill([cloud, { dimension: 3 }])];
  const pieces = ["", "", ...'",;.\n\t e-9#%[(\0', "e300", "e-300", "NaN"];
  const outcomes = new Set();
  for (let seed = 0; seed < 800; seed++) {
    const random = seeded(seed);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const [content, options] = pick(seeds);
    const characters = [...content];
    for (let i = 0; i <= seed % 4; i++) characters[pick([...characters.keys()])] = pick(pieces);
    if (seed % 10 === 0) characters.length = pick([...characters.keys()]);
    try {
      const { values, points = [], axes = [] } = read(characters.join(""), options).table;
      outcomes.add(
        [values, points, ...axes].every((array) => array.every(Number.isFinite))
          ? "table"
          : `not finite at seed ${seed}`,
      );
    } catch (error) {
      outcomes.add(error instanceof OcpError ? "diagnostic" : `${error} at seed ${seed}`);
    }
  }
  expect([...outcomes].sort()).toEqual(["diagnostic", "table"]);
});
