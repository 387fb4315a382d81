// One small mesh, written by the tests in each format: two unit squares, of which the right one is two triangles.
// The left square is group 1, the right one group 2, and the bottom side of the left one group 7.
import { deflateSync } from "node:zlib";

const POINTS = [0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 1, 0, 1, 1, 0, 2, 1, 0];
const CELLS = [
  [0, 1, 4, 3],
  [1, 2, 5],
  [1, 5, 4],
  [0, 1],
];
const TYPES = [9, 5, 5, 3];
const TAGS = [1, 2, 2, 7];
const ENDS = [4, 7, 10, 12];

const ARRAYS = {
  Float64: Float64Array,
  Float32: Float32Array,
  Int32: Int32Array,
  UInt32: Uint32Array,
  UInt8: Uint8Array,
};

export function bytesOf(type, values, bigEndian = false) {
  const array = type.endsWith("Int64") ? BigInt64Array.from(values, BigInt) : ARRAYS[type].from(values);
  const bytes = Buffer.from(array.buffer);
  const width = array.BYTES_PER_ELEMENT;
  return bigEndian && width > 1 ? bytes[`swap${8 * width}`]() : bytes;
}

export function vtu({
  format = "ascii",
  encoding = "base64",
  zlib = false,
  bigEndian = false,
  header = "UInt32",
  cellData = { material: ["Int32", TAGS] },
} = {}) {
  const appended = [];
  const array = (name, type, values, more = "") => {
    const open = `<DataArray type="${type}" Name="${name}"${more} format="${format}"`;
    if (format === "ascii") return `${open}>\n${values.join(" ")}\n</DataArray>`;
    const plain = bytesOf(type, values, bigEndian);
    const blocks = Array.from({ length: Math.ceil(plain.length / 64) }, (_, i) =>
      deflateSync(plain.subarray(64 * i, 64 * i + 64)),
    );
    const sizes = zlib ? [blocks.length, 64, plain.length % 64, ...blocks.map(({ length }) => length)] : [plain.length];
    const parts = [bytesOf(header, sizes, bigEndian), zlib ? Buffer.concat(blocks) : plain];
    const data = Buffer.concat(encoding === "raw" ? parts : parts.map((part) => Buffer.from(part.toString("base64"))));
    if (format === "binary") return `${open}>\n${data.toString().replace(/.{30}/g, "$&\n  ")}\n</DataArray>`;
    const offset = Buffer.concat(appended).length;
    appended.push(data);
    return `${open} offset="${offset}"/>`;
  };
  const head = `<?xml version="1.0"?>
<!-- a > b -->
<VTKFile type="UnstructuredGrid" byte_order="${bigEndian ? "Big" : "Little"}Endian" header_type="${header}"${zlib ? ' compressor="vtkZLibDataCompressor"' : ""}>
<UnstructuredGrid><Piece NumberOfPoints="6" NumberOfCells="4">
<Points>${array("Points", bigEndian ? "Float32" : "Float64", POINTS, ' NumberOfComponents="3"')}</Points>
<Cells>${array("connectivity", "Int64", CELLS.flat())}${array("offsets", "Int32", ENDS)}${array("types", "UInt8", TYPES)}</Cells>
<CellData>${Object.entries(cellData)
    .map(([name, [type, values]]) => array(name, type, values))
    .join("")}</CellData>
</Piece></UnstructuredGrid>\n`;
  const tail =
    format === "appended" ? [`<AppendedData encoding="${encoding}">\n _`, ...appended, "\n</AppendedData>"] : [];
  return Buffer.concat([head, ...tail, "</VTKFile>\n"].map((part) => Buffer.from(part)));
}

export function legacyVtk({ binary = false, offsets = false } = {}) {
  const data = (type, values) => (binary ? bytesOf(type, values, true) : values.join(" "));
  const cells = offsets
    ? [
        "CELLS 5 12",
        "OFFSETS vtktypeint64",
        data("Int64", [0, ...ENDS]),
        "CONNECTIVITY vtktypeint64",
        data("Int64", CELLS.flat()),
      ]
    : [
        "CELLS 4 16",
        data(
          "Int32",
          CELLS.flatMap((cell) => [cell.length, ...cell]),
        ),
      ];
  const tags = offsets ? ["FIELD FieldData 1", "material 1 4 int"] : ["SCALARS material int", "LOOKUP_TABLE default"];
  const lines = [
    ...[`# vtk DataFile Version ${offsets ? 5.1 : 3.0}`, "", binary ? "BINARY" : "ASCII", "DATASET UNSTRUCTURED_GRID"],
    ...["POINTS 6 double", data("Float64", POINTS), "METADATA", "COMPONENT_NAMES", "", "y", "", "INFORMATION 0", ""],
    ...[...cells, "CELL_TYPES 4", data("Int32", TYPES)],
    ...["POINT_DATA 6", "VECTORS flux float", data("Float32", POINTS), "CELL_DATA 4", ...tags, data("Int32", TAGS)],
  ];
  return Buffer.concat(lines.flatMap((line) => [Buffer.from(line), Buffer.from("\n")]));
}

export const ABAQUS = `*Heading
two squares
*Node
1, 0., 0.
2, 1., 0.
3, 2.
** a comment
4, , 1.
5, 1., 1.D0
6, 2., 1.
*Element, type=DC2D4, elset=PhysicalSurface1
1, 1, 2, 5, 4
*Element, type=CPS3
2, 2, 3, 6
3, 2, 6,
5
*Elset, elset=PhysicalSurface2, generate
2, 3, 1
*Surface, name=PhysicalLine7
PhysicalSurface1, S1
`;

export const MEDIT = `# two squares
MeshVersionFormatted 2
Dimension
2
Vertices 6
0 0 0\n1 0 0\n2 0 0\n0 1 0\n1 1 0\n2 1 0
Quadrilaterals
1
1 2 5 4 1
Corners 1 1
Triangles
2
# the right square
2 3 6 2\n2 6 5 2
Edges 1
1 2 7
End
`;

export const FREEFEM = "6 4 1\n0 0 1\n1 0 1\n2 0 1\n0 1 1\n1 1 1\n2 1 1\n1 2 5 1\n1 5 4 1\n2 3 6 2\n2 6 5 2\n1 2 7\n";

export const TEXT_FILES = {
  "a text .vtu": vtu(),
  "a base64 .vtu": vtu({ format: "binary", header: "UInt64" }),
  "a compressed .vtu": vtu({ format: "binary", zlib: true, bigEndian: true }),
  "an appended .vtu": vtu({ format: "appended", zlib: true, header: "UInt64" }),
  "a text .vtk": legacyVtk(),
  "a text .vtk of version 5": legacyVtk({ offsets: true }),
  "an Abaqus file": Buffer.from(ABAQUS),
  "a Medit file": Buffer.from(MEDIT),
  "a FreeFEM file": Buffer.from(FREEFEM),
};

export const FILES = {
  ...TEXT_FILES,
  "a raw .vtu": vtu({ format: "appended", encoding: "raw", bigEndian: true }),
  "a raw compressed .vtu": vtu({ format: "appended", encoding: "raw", zlib: true }),
  "a binary .vtk": legacyVtk({ binary: true }),
  "a binary .vtk of version 5": legacyVtk({ binary: true, offsets: true }),
};
