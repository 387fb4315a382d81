// FreeFEM's .msh: the counts of nodes, cells and boundary facets, and then the records of each.
import { Contents, type MeshLimits } from "./contents.js";
import { TextFields } from "./fields.js";
import { readLabelledElements, readLabelledNodes, numbersInNextLine } from "./labelled.js";
import { shapeWith } from "./shapes.js";
import type { Source } from "./source.js";

export function readFreeFem(source: Source, limits: MeshLimits): Contents {
  const contents = new Contents(source, limits);
  const fields = new TextFields(source);
  const [nodes, cells, facets] = [fields.size(), fields.size(), fields.size()];
  const space = numbersInNextLine(source) - 1;
  readLabelledNodes(contents, nodes, space);
  // A surface has triangles, with three coordinates a node.
  const dimension = space === 3 && numbersInNextLine(source) !== 4 ? 3 : 2;
  readLabelledElements(contents, cells, { shape: shapeWith(dimension, dimension + 1), nodes: dimension + 1 });
  readLabelledElements(contents, facets, { shape: shapeWith(dimension - 1, dimension), nodes: dimension });
  if (source.peek() !== undefined) throw source.unexpected("the end of the file, by the counts in its first line,");
  return contents;
}
