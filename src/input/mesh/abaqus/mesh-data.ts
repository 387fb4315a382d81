// The data of *Node and *Element, and the placing of an *Instance.
import { failure } from "../../../diagnostics/catalogue.js";
import { printable } from "../../describe.js";
import { LINE } from "../shapes.js";
import { elementType } from "./element-types.js";
import type { Keyword, Lines } from "./lines.js";
import type { Scope } from "./model.js";

export function readNodes(lines: Lines, scope: Scope, { parameters }: Keyword): void {
  const { contents } = scope;
  const setName = parameters.get("NSET");
  const set = setName ? scope.open("nodes", setName) : undefined;
  while (lines.hasData()) {
    const tag = lines.size();
    if (!lines.hasField()) throw lines.source.damaged(`node ${tag} has no coordinates`);
    contents.expectNodes(1);
    contents.addNode(tag, lines.real(), lines.real(), lines.real());
    set?.push(contents.nodes.nodeOf(tag));
    // A normal may follow.
    lines.source.skipLine();
  }
}

export function readElements(lines: Lines, scope: Scope, { parameters, position }: Keyword): void {
  const { contents } = scope;
  const { source } = lines;
  const typeName = parameters.get("TYPE")?.toUpperCase();
  if (!typeName) throw source.at(position).damaged("*Element has no type");
  const type = elementType(typeName);
  if (!type) {
    const shape = `elements of type ${printable(typeName)}`;
    throw failure("mesh-cell-type", { name: source.name, where: source.at(position).where(), shape });
  }
  const { shape, nodes } = type;
  const setName = parameters.get("ELSET");
  const set = setName ? scope.open("elements", setName) : undefined;
  while (lines.hasData()) {
    const tag = lines.size();
    const list = contents.expectElements(type, 1);
    for (let k = 0; k < Math.min(shape.corners, nodes); k++)
      list.corners[list.length + k] = contents.nodeOf(lines.size());
    if (shape === LINE && nodes === 3)
      keepEnds(list.corners, list.length, contents.nodeOf(lines.size()), contents.points);
    else for (let k = shape.corners; k < nodes; k++) lines.size();
    // A beam may have one more node, which turns its section.
    if (shape.dimension > 1 && lines.hasField()) throw source.damaged(`element ${tag} has more than ${nodes} nodes`);
    const reference = 4 * list.close(shape) + shape.dimension;
    scope.addElement(tag, reference);
    set?.push(reference);
    source.skipLine();
  }
}

/** Abaqus lists the middle node of a line second, and meshio lists it last. The end is the one further away. */
function keepEnds(corners: Int32Array, at: number, third: number, points: Float64Array): void {
  const distance = (node: number) =>
    Math.hypot(...[0, 1, 2].map((k) => points[3 * node + k] - points[3 * corners[at] + k]));
  if (distance(third) > distance(corners[at + 1])) corners[at + 1] = third;
}

/** A line with a translation, and then one with two points of an axis and an angle in degrees. Both are optional. */
export function readPlacement(lines: Lines): (point: Float64Array) => void {
  const numbers = (count: number) => {
    if (!lines.hasData()) return new Array<number>(count).fill(0);
    const values = Array.from({ length: count }, () => lines.real());
    if (!values.every(Number.isFinite))
      throw lines.source.damaged("the instance is placed by a number that is not finite");
    lines.source.skipLine();
    return values;
  };
  const shift = numbers(3);
  const turn = numbers(7);
  const direction = [0, 1, 2].map((k) => turn[k + 3] - turn[k]);
  const length = Math.hypot(...direction);
  if (turn[6] !== 0 && length === 0) throw lines.source.damaged("the instance is turned about an axis of no length");
  const axis = direction.map((value) => value / length);
  const [cos, sin] = [Math.cos((turn[6] * Math.PI) / 180), Math.sin((turn[6] * Math.PI) / 180)];
  return (point) => {
    for (let k = 0; k < 3; k++) point[k] += shift[k];
    if (turn[6] !== 0) {
      const arm = [point[0] - turn[0], point[1] - turn[1], point[2] - turn[2]];
      const along = (1 - cos) * (axis[0] * arm[0] + axis[1] * arm[1] + axis[2] * arm[2]);
      for (let k = 0; k < 3; k++) {
        const [i, j] = [(k + 1) % 3, (k + 2) % 3];
        point[k] = turn[k] + cos * arm[k] + sin * (axis[i] * arm[j] - axis[j] * arm[i]) + along * axis[k];
      }
    }
    if (!Number.isFinite(point[0] + point[1] + point[2]))
      throw lines.source.damaged("the instance is placed too far away");
  };
}
