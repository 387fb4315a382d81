// The faces of elements that an Abaqus surface names, which become elements of one dimension less.
import { withRoom } from "../../growing.js";
import type { Contents } from "../contents.js";
import { shapeWith } from "../shapes.js";

export class Faces {
  /** By dimension, where the corners of each element start, as far as that has been needed. */
  private readonly starts = [0, 1, 2, 3].map(() => ({ known: 1, values: new Int32Array(1) }));

  constructor(private readonly contents: Contents) {}

  cornersOf(reference: number): Int32Array {
    const element = reference >> 2;
    const { corners, sizes } = this.contents.elements[reference & 3];
    const starts = this.starts[reference & 3];
    starts.values = withRoom(starts.values, element + 1);
    for (; starts.known <= element; starts.known++) {
      starts.values[starts.known] = starts.values[starts.known - 1] + sizes[starts.known - 1];
    }
    return corners.subarray(starts.values[element], starts.values[element] + sizes[element]);
  }

  count(reference: number): number {
    return shapeWith(reference & 3, this.cornersOf(reference).length).faces.length;
  }

  /** Adds the face with this number, from 1, and gives the reference to it. */
  add(reference: number, number: number): number {
    const corners = this.cornersOf(reference);
    const dimension = reference & 3;
    const face = shapeWith(dimension, corners.length).faces[number - 1] as number[] | undefined;
    if (!face)
      throw this.contents.source.damaged(`the surface names face ${number} of an element that has no such face`);
    const shape = shapeWith(dimension - 1, face.length);
    const list = this.contents.expectElements({ shape, nodes: face.length }, 1);
    face.forEach((corner, k) => (list.corners[list.length + k] = corners[corner]));
    return 4 * list.close(shape) + shape.dimension;
  }
}
