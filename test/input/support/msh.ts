// Small Gmsh files written by the tests, and files made by Gmsh itself.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readMesh } from "../../../src/input/mesh/index.js";

export const readWhole = (content, options = {}) =>
  readMesh(Buffer.from(content), {
    name: "part.msh",
    scale: 1,
    maxNodes: 1e6,
    maxCells: 1e7,
    maxBytes: 1e8,
    ...options,
  });

export function read(content, options = {}) {
  const { mesh, notices } = readWhole(content, options);
  return { mesh, notices };
}

/** Format 2.2, from lines "tag x y z" and lines "type physical node…". */
export function text22(nodes, elements, names = []) {
  const section = (name, lines) =>
    `$${name}\n${lines.length}\n${lines.map((line) => `${line}\n`).join("")}$End${name}\n`;
  const records = elements.map((line, i) => line.replace(/^(\d+) (\d+)/, `${i + 1} $1 2 $2 1`));
  const header = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n";
  return header + section("PhysicalNames", names) + section("Nodes", nodes) + section("Elements", records);
}

/** The unit square as two triangles in the group "plate", with its bottom side in the group "wall". */
export const SQUARE = {
  dimension: 2,
  points: Float64Array.of(0, 0, 1, 0, 1, 1, 0, 1),
  cells: Int32Array.of(0, 1, 2, 0, 2, 3),
  groups: [
    { name: "plate", tag: 1, of: "cells", members: Int32Array.of(0, 1) },
    { name: "wall", tag: 1, of: "facets", members: Int32Array.of(0, 1) },
  ],
};
export const NODES = ["1 0 0 0", "2 1 0 0", "3 1 1 0", "4 0 1 0"];
export const ELEMENTS = ["1 1 1 2", "2 1 1 2 3", "2 1 1 3 4"];
export const NAMES = ['1 1 "wall"', '2 1 "plate"'];

/** SQUARE in any format. In the records, "i" marks an int, "s" a size_t and "d" a double. */
export function squareFile({ version, binary = false, bigEndian = false, sizeBytes = 8 }) {
  const field = (word) => {
    const [type, value] = [word[0], Number(word.slice(1))];
    const bytes = Buffer.alloc(type === "d" ? 8 : type === "s" ? sizeBytes : 4);
    if (type === "d") bytes.writeDoubleLE(value);
    else bytes.writeInt32LE(value);
    return bigEndian ? bytes.reverse() : bytes;
  };
  const data = (...records) => {
    if (!binary) return [records.map((record) => `${record.replace(/[isd]/g, "")}\n`).join("")];
    return [...records.join(" ").split(" ").map(field), "\n"];
  };
  const places = ["d0 d0 d0", "d1 d0 d0", "d1 d1 d0", "d0 d1 d0"];
  const elements22 = binary
    ? data("i1 i1 i2 i1 i1 i1 i1 i2", "i2 i2 i2 i2 i1 i1 i1 i2 i3", "i3 i1 i1 i1 i3 i4")
    : data("1 1 2 1 1 1 2", "2 2 2 1 1 1 2 3", "3 2 2 1 1 1 3 4");
  const sections = {
    MeshFormat: [`${version} ${Number(binary)} ${sizeBytes}\n`, ...(binary ? data("i1") : [])],
    PhysicalNames: [`2\n${NAMES.join("\n")}\n`],
    ...(version === "2.2"
      ? { Nodes: ["4\n", ...data(...places.map((at, i) => `i${i + 1} ${at}`))], Elements: ["3\n", ...elements22] }
      : {
          Entities: data("s0 s1 s1 s0", "i7 d0 d0 d0 d1 d0 d0 s1 i-1 s0", "i7 d0 d0 d0 d1 d1 d0 s1 i1 s1 i7"),
          Nodes: data("s1 s4 s1 s4", "i2 i7 i0 s4", "s1 s2 s3 s4", ...places),
          Elements: data("s2 s3 s1 s3", "i1 i7 i1 s1", "s1 s1 s2", "i2 i7 i2 s2", "s2 s1 s2 s3", "s3 s1 s3 s4"),
        }),
  };
  const parts = Object.entries(sections).flatMap(([name, body]) => [`$${name}\n`, ...body, `$End${name}\n`]);
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

export const FORMATS = [
  { version: "2.2" },
  { version: "2.2", binary: true },
  { version: "2.2", binary: true, bigEndian: true },
  { version: "4.1" },
  { version: "4.1", binary: true },
  { version: "4.1", binary: true, bigEndian: true },
  { version: "4.1", binary: true, sizeBytes: 4 },
];

export const hasGmsh = spawnSync("gmsh", ["--version"]).status === 0;

/** Runs a script that meshes and saves files, all in one process since Gmsh is slow to start. */
export function runGmsh(script, files) {
  const folder = mkdtempSync(join(tmpdir(), "ocpc-gmsh-"));
  try {
    writeFileSync(join(folder, "script.geo"), script);
    execFileSync("gmsh", ["script.geo", "-v", "1", "-"], { cwd: folder });
    return Object.fromEntries(files.map((file) => [file, readFileSync(join(folder, `${file}.msh`))]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
