// Medit's .mesh, as Mmg, TetGen, FreeFEM and Gmsh write it: keywords, each followed by a count and that many records.
import { failure } from "../../diagnostics/catalogue.js";
import { printable } from "../describe.js";
import { Contents, type MeshLimits } from "./contents.js";
import { TextFields } from "./fields.js";
import { readLabelledElements, readLabelledNodes, numbersInNextLine } from "./labelled.js";
import * as shapes from "./shapes.js";
import type { Source } from "./source.js";

// prettier-ignore
const TYPES = shapes.typeTable([
  [shapes.LINE, { edges: 2, edgesp2: 3, edgesp3: 4, edgesp4: 5 }],
  [shapes.TRIANGLE, { triangles: 3, trianglesp2: 6, trianglesp3: 10, trianglesp4: 15 }],
  [shapes.QUADRILATERAL, { quadrilaterals: 4, quadrangles: 4, quadrilateralsq2: 9, quadrilateralsq3: 16, quadrilateralsq4: 25 }],
  [shapes.TETRAHEDRON, { tetrahedra: 4, tetrahedrons: 4, tetrahedrap2: 10, tetrahedrap3: 20, tetrahedrap4: 35 }],
  [shapes.PYRAMID, { pyramids: 5, pyramidsp2: 14, pyramidsp3: 30, pyramidsp4: 55 }],
  [shapes.PRISM, { prisms: 6, pentahedra: 6, prismsp2: 18, prismsp3: 40, prismsp4: 75 }],
  [shapes.HEXAHEDRON, { hexahedra: 8, hexaedra: 8, hexahedrons: 8, hexahedraq2: 27, hexahedraq3: 64, hexahedraq4: 125 }],
]);
/** Sections of cells that would leave a hole if they were passed over. */
const OTHER_CELLS = /^poly(gons|hedra)|^(triangles|quadrilaterals|tetrahedra|pyramids|prisms|hexahedra)[pq]\d+$/;
const [HASH, QUOTE] = [0x23, 0x22];

/** The label that ends each element's record is its group. */
export function readMedit(source: Source, limits: MeshLimits): Contents {
  const contents = new Contents(source, limits);
  const fields = new TextFields(source);
  const count = () => (skipComments(source), fields.size());
  let dimension = 3;
  for (;;) {
    skipComments(source);
    if (!isLetter(source.peek() ?? 0)) throw source.unexpected("a keyword such as End, by the counts,");
    const word = source.word();
    const keyword = word.toLowerCase();
    const type = TYPES.get(keyword);
    if (keyword === "end") return contents;
    if (keyword === "dimension") {
      dimension = count();
      if (dimension !== 2 && dimension !== 3) throw source.damaged(`the dimension is ${dimension}, and not 2 or 3`);
    } else if (keyword === "vertices") readLabelledNodes(contents, count(), dimension, skipComments);
    else if (type) {
      const records = count();
      readLabelledElements(contents, records, withTrueOrder(source, type, records), skipComments);
    } else if (OTHER_CELLS.test(keyword)) {
      throw failure("mesh-cell-type", { name: source.name, where: source.where(), shape: printable(word) });
    } else skipSection(source);
  }
}

/** Gmsh writes cells of higher order under the keyword of the first order, one to a line. */
function withTrueOrder(source: Source, type: shapes.ElementType, records: number): shapes.ElementType {
  const nodes = numbersInNextLine(source) - 1;
  if (nodes <= type.nodes) return type;
  const start = source.position;
  const isOneToALine = skipSection(source) === records * (nodes + 1);
  source.position = start;
  return isOneToALine ? { ...type, nodes } : type;
}

function skipComments(source: Source): void {
  while (source.peek() === HASH) source.skipLine();
}

/** A section holds numbers, which are counted, or text in quotation marks. */
function skipSection(source: Source): number {
  let numbers = 0;
  for (let byte = source.peek(); byte !== undefined && !isLetter(byte); byte = source.peek()) {
    if (byte === HASH || byte === QUOTE) source.skipLine();
    else if (source.word() !== "") numbers++;
  }
  return numbers;
}

function isLetter(byte: number): boolean {
  return (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
}
