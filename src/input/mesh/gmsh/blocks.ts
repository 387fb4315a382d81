// The blocks of nodes and of elements in MSH 4.1, which are nearly all of a file. They are read in batches.
import { OcpError } from "../../../diagnostics/diagnostic.js";
import { withRoom } from "../../growing.js";
import type { Contents } from "../contents.js";
import type { Fields } from "../fields.js";
import type { ElementType } from "../shapes.js";

/** Short batches have the engine optimise whole functions early, rather than one loop at a time. */
const BATCH = 128;

export class Blocks {
  private tags = new Float64Array(0);
  private numbers = new Float64Array(0);

  constructor(
    private readonly contents: Contents,
    private readonly fields: Fields,
  ) {}

  /** All the tags come first, and then for each node its point and `parameters` more numbers. */
  readNodes(count: number, parameters: number): void {
    const { contents, fields } = this;
    const tags = (this.tags = withRoom(this.tags, count));
    for (let first = 0; first < count; first += BATCH)
      fields.sizes(tags.subarray(first), Math.min(BATCH, count - first));
    this.inBatches(
      count,
      (first, length) => parameters === 0 && this.takeNodes(first, length),
      (node) => {
        contents.addNode(tags[node], fields.real(), fields.real(), fields.real());
        for (let k = 0; k < parameters; k++) fields.real();
      },
    );
  }

  /** Each is its own tag, and then those of its nodes. */
  readElements(count: number, type: ElementType, label: number): void {
    const { contents, fields } = this;
    this.inBatches(
      count,
      (_, length) => this.takeElements(length, type, label),
      () => {
        fields.size();
        contents.readElement(fields, type, label);
      },
    );
  }

  /** A batch that cannot be taken whole is read again one by one, which finds its first fault and the place of that. */
  private inBatches(count: number, take: (first: number, length: number) => boolean, readOne: (index: number) => void) {
    const { source } = this.contents;
    for (let first = 0; first < count; first += BATCH) {
      const { position } = source;
      const length = Math.min(BATCH, count - first);
      try {
        if (take(first, length)) continue;
      } catch (error) {
        if (!(error instanceof OcpError)) throw error;
      }
      source.position = position;
      for (let i = 0; i < length; i++) readOne(first + i);
    }
  }

  private takeNodes(first: number, count: number): boolean {
    const { nodes, points } = this.contents;
    const { tags } = this;
    // Only tags that rise are sure not to repeat each other.
    for (let i = first; i < first + count; i++)
      if (nodes.nodeOf(tags[i]) >= 0 || (i > first && tags[i] <= tags[i - 1])) return false;
    const coordinates = points.subarray(3 * nodes.count);
    this.fields.reals(coordinates, 3 * count);
    for (let i = 0; i < 3 * count; i += 3)
      if (!Number.isFinite(coordinates[i] + coordinates[i + 1] + coordinates[i + 2])) return false;
    for (let i = 0; i < count; i++) nodes.add(tags[first + i]);
    return true;
  }

  private takeElements(count: number, { shape, nodes: width }: ElementType, label: number): boolean {
    const { nodes, elements } = this.contents;
    const numbers = (this.numbers = withRoom(this.numbers, (1 + width) * count));
    this.fields.sizes(numbers, (1 + width) * count);
    const list = elements[shape.dimension];
    const { corners } = list;
    for (let element = 0, at = list.length; element < count; element++) {
      for (let k = 1; k <= shape.corners; k++) {
        const node = nodes.nodeOf(numbers[(1 + width) * element + k]);
        if (node < 0) return false;
        corners[at++] = node;
      }
    }
    list.closeRun(shape, count, label);
    return true;
  }
}
