// Loads .vtu files of a million nodes: ocpc's own output, and compressed hexahedra, which must be split.
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { deflateSync } from "node:zlib";
import { count } from "./harness/format.js";
import { inCache, inPackage } from "./harness/paths.js";
import { box, example2, type Problem } from "./harness/problems.js";
import { announce, measureProcess } from "./harness/process.js";
import type { BenchRecord } from "./harness/record.js";

const BLOCK_BYTES = 2 ** 15;
const HEXAHEDRON = 12;

export async function benchVtu(record: BenchRecord): Promise<void> {
  const { quick, runs } = record.settings;
  const [square, cube] = quick ? [128, 20] : [1024, 100];
  const files = {
    "triangles, as ocpc writes them": cached(`square-${square}.vtu`, (path) => writeOutput(example2(square), path)),
    "tetrahedra, as ocpc writes them": cached(`box-${cube}.vtu`, (path) => writeOutput(box(cube), path)),
    "hexahedra, compressed": cached(`hexahedra-${cube}.vtu`, (path) => writeFileSync(path, hexahedra(cube))),
  };
  const { solve } = (await import(
    pathToFileURL(inPackage("dist", "index.js")).href
  )) as typeof import("../src/index.js");
  for (const [kind, file] of Object.entries(files)) {
    announce(`ocpc: ${file}`);
    const source = readFileSync(inPackage("bench", "problems", "plate.ocp"), "utf8").replace(
      /file\(".*"\)/,
      `file("${file}")`,
    );
    const seconds: number[] = [];
    let nodes = 0;
    for (let run = 0; run < runs; run++) {
      const result = await solve(source, { baseDir: inCache(), threads: 2, fields: "none" });
      seconds.push(result.seconds.read + result.seconds.mesh);
      nodes = result.mesh.nodes;
    }
    record.result(`.vtu of ${count(nodes)} nodes: ${kind}`, "seconds to read and import", seconds, { atMost: 5 });
  }
}

function cached(name: string, write: (path: string) => void): string {
  if (existsSync(inCache(name))) return name;
  announce(`writing ${name}`);
  write(inCache(`partial-${name}`));
  renameSync(inCache(`partial-${name}`), inCache(name));
  return name;
}

function writeOutput({ file, params }: Problem, path: string): void {
  measureProcess(process.execPath, [inPackage("dist", "cli.js"), "run", file, "--set", `n=${params.n}`, "--out", path]);
}

/** The unit cube, encoded as meshio encodes it. */
function hexahedra(n: number): string {
  const side = n + 1;
  const digit = (index: number, base: number, place: number) => Math.floor(index / base ** place) % base;
  const points = Float64Array.from({ length: 3 * side ** 3 }, (_, i) => digit(Math.floor(i / 3), side, i % 3) / n);
  const corners = [0, side ** 2].flatMap((layer) => [layer, layer + 1, layer + side + 1, layer + side]);
  const connectivity = BigInt64Array.from({ length: 8 * n ** 3 }, (_, i) => {
    const [x, y, z] = [0, 1, 2].map((place) => digit(i >> 3, n, place));
    return BigInt(x + side * (y + side * z) + corners[i % 8]);
  });
  const offsets = BigInt64Array.from({ length: n ** 3 }, (_, cell) => BigInt(8 * (cell + 1)));
  const materials = Int32Array.from({ length: n ** 3 }, (_, cell) => 1 + (digit(cell, n, 2) % 3));
  return `<VTKFile type="UnstructuredGrid" byte_order="LittleEndian" compressor="vtkZLibDataCompressor">
<UnstructuredGrid><Piece NumberOfPoints="${side ** 3}" NumberOfCells="${n ** 3}">
<Points>${dataArray('Name="Points" type="Float64" NumberOfComponents="3"', points)}</Points>
<Cells>
${dataArray('Name="connectivity" type="Int64"', connectivity)}
${dataArray('Name="offsets" type="Int64"', offsets)}
${dataArray('Name="types" type="UInt8"', new Uint8Array(n ** 3).fill(HEXAHEDRON))}
</Cells>
<CellData>${dataArray('Name="material" type="Int32"', materials)}</CellData>
</Piece></UnstructuredGrid></VTKFile>`;
}

function dataArray(attributes: string, { buffer }: ArrayBufferView): string {
  const bytes = Buffer.from(buffer);
  const blocks = Array.from({ length: Math.ceil(bytes.length / BLOCK_BYTES) }, (_, block) =>
    deflateSync(bytes.subarray(BLOCK_BYTES * block, BLOCK_BYTES * (block + 1))),
  );
  const header = Uint32Array.of(
    blocks.length,
    BLOCK_BYTES,
    bytes.length % BLOCK_BYTES,
    ...blocks.map(({ length }) => length),
  );
  const text = [Buffer.from(header.buffer), Buffer.concat(blocks)].map((part) => part.toString("base64")).join("");
  return `<DataArray ${attributes} format="binary">${text}</DataArray>`;
}
