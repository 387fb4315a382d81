// VTK's XML format for unstructured grids, .vtu.
import { failure } from "../../../diagnostics/catalogue.js";
import { printable } from "../../describe.js";
import { Contents, type MeshLimits } from "../contents.js";
import { firstAtPoint } from "../repeats.js";
import type { Source } from "../source.js";
import { NUMBER_TYPES, type Numbers } from "./arrays.js";
import { addCellGroups, type CellArray } from "./cell-data.js";
import { DataArrays } from "./data-arrays.js";
import { addCells, addPoints, cellCount, joinPlacements, type Placed, type Placement } from "./grid.js";
import { childrenOf, readXml, type XmlElement } from "./xml.js";

export function readVtu(source: Source, limits: MeshLimits): Contents {
  const contents = new Contents(source, limits);
  contents.mayBeRod = true;
  const root = readXml(contents);
  const { type = "" } = root.attributes;
  if (type !== "UnstructuredGrid") {
    const isList = /Collection|MultiBlock/.test(type);
    const format = { title: `a VTK file of type ${printable(type)}`, cure: isList ? "member" : "vtkXml" } as const;
    throw failure("not-a-mesh-file", { name: source.name, empty: false, format });
  }
  const arrays = new DataArrays(contents, root);
  const pieces = childrenOf(childrenOf(root, type).at(0), "Piece");
  const cellData = new Map<string, Numbers[]>();
  const placements = pieces.map((piece) => readPiece(contents, arrays, piece, cellData));
  if (pieces.length > 1) joinPieces(contents);

  const count = cellCount(placements);
  const whole = [...cellData].flatMap(([name, parts]): CellArray[] =>
    parts.reduce((sum, { length }) => sum + length, 0) === count ? [{ name, values: concatenated(parts, count) }] : [],
  );
  addCellGroups(contents, whole, joinPlacements(placements), pieces.length === 1);
  return contents;
}

function readPiece(
  contents: Contents,
  arrays: DataArrays,
  piece: XmlElement,
  cellData: Map<string, Numbers[]>,
): Placement {
  const { source, limits } = contents;
  const points = arrays.wholeNumber(piece, "NumberOfPoints");
  const cells = arrays.wholeNumber(piece, "NumberOfCells");
  const cellsBefore = contents.elements.reduce((sum, { count }) => sum + count, 0);
  if (contents.nodes.count + points > limits.maxNodes) throw contents.tooLarge("nodes", limits.maxNodes);
  if (cellsBefore + cells > limits.maxCells) throw contents.tooLarge("elements", limits.maxCells);
  if (cells === 0) return joinPlacements([]);

  const arraysIn = (section: string) => childrenOf(childrenOf(piece, section).at(0), "DataArray");
  const find = (section: string, name?: string) => {
    const array = arraysIn(section).find(({ attributes }) => name === undefined || attributes.Name === name);
    if (!array) throw source.at(piece.position).damaged(`the piece has no array of ${name ?? "points"}`);
    return array;
  };
  const read = (array: XmlElement, count: number): Placed => ({
    values: arrays.read(array, count),
    position: array.position,
  });

  const firstPoint = contents.nodes.count;
  const width = arrays.wholeNumber(find("Points"), "NumberOfComponents", "3") === 2 ? 2 : 3;
  const coordinates = read(find("Points"), width * points);
  addPoints(contents, width === 3 ? coordinates : { ...coordinates, values: inSpace(coordinates.values) });

  const ends = read(find("Cells", "offsets"), cells);
  const length = ends.values[cells - 1];
  if (!Number.isInteger(length) || length < 0) throw source.at(ends.position).damaged(`the last offset is ${length}`);
  const connectivity = read(find("Cells", "connectivity"), length);
  const placement = addCells(contents, { connectivity, ends, types: read(find("Cells", "types"), cells) }, firstPoint);

  for (const array of arraysIn("CellData")) {
    const { Name: name = "", type = "", NumberOfComponents: components } = array.attributes;
    if (!NUMBER_TYPES.has(type.toLowerCase()) || Number(components || 1) !== 1) continue;
    const parts = cellData.get(name) ?? [];
    parts.push(arrays.read(array, cells));
    cellData.set(name, parts);
  }
  return placement;
}

function inSpace(planar: Numbers): Numbers {
  const points = new Float64Array((planar.length / 2) * 3);
  for (let i = 0; i < planar.length; i++) points[i + (i >> 1)] = planar[i];
  return points;
}

/** The pieces of one file are partitions of one mesh, each with its own copy of the nodes between them. */
function joinPieces({ points, nodes, elements }: Contents): void {
  const first = firstAtPoint(points.subarray(0, 3 * nodes.count), 3);
  for (const { corners, length } of elements) for (let i = 0; i < length; i++) corners[i] = first[corners[i]];
}

function concatenated(parts: Numbers[], count: number): Numbers {
  if (parts.length === 1) return parts[0];
  const values = new Float64Array(count);
  parts.reduce((at, part) => (values.set(part, at), at + part.length), 0);
  return values;
}
