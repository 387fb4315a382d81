// What a Gmsh file holds, gathered the same way from either format.
import { failure } from "../../diagnostics/catalogue.js";
import { withRoom } from "../growing.js";
import { ELEMENT_TYPES, type ElementType } from "./element-types.js";
import type { Fields } from "./fields.js";
import { NodeIndex } from "./node-index.js";
import type { Source } from "./source.js";

export interface MeshLimits {
  maxNodes: number;
  maxCells: number;
}

/** The simplices of one dimension. */
export class Elements {
  count = 0;
  /** Indices into the file's nodes. */
  corners = new Int32Array(0);
  /** For each element, an index into `Contents.labels`. */
  labels = new Int32Array(0);
  higherOrder = false;
}

/** Of entities, and of groups. Each costs an object, so they are held to far fewer than nodes and cells. */
export const MAX_ENTITIES = 2_000_000;

export class Contents {
  readonly nodes: NodeIndex;
  /** Three coordinates a node. */
  points = new Float64Array(0);
  /** By dimension. */
  readonly elements = [new Elements(), new Elements(), new Elements(), new Elements()];
  /** Sets of physical tags. */
  readonly labels: number[][] = [[]];
  /** By dimension, the name of each physical tag. */
  readonly names = this.elements.map(() => new Map<number, string>());
  hasQuadrilaterals = false;
  /** Whether the geometry has volumes, meshed or not. */
  hasVolumes = false;
  periodic = false;

  constructor(
    readonly source: Source,
    readonly limits: MeshLimits,
  ) {
    this.nodes = new NodeIndex(source.bytes.length >>> 2);
  }

  /** Makes room for `count` more nodes. */
  expectNodes(count: number): void {
    this.source.expectRoom(count, 4, "nodes");
    if (this.nodes.count + count > this.limits.maxNodes) throw this.tooLarge("nodes", this.limits.maxNodes);
    this.points = withRoom(this.points, 3 * (this.nodes.count + count));
  }

  readNode(fields: Fields, tag: number): void {
    const x = fields.real();
    const y = fields.real();
    const z = fields.real();
    if (!Number.isFinite(x + y + z)) throw this.source.damaged(`a coordinate of node ${tag} is not a finite number`);
    const { points } = this;
    const node = this.nodes.count;
    const known = this.nodes.nodeOf(tag);
    if (known >= 0) {
      if (points[3 * known] === x && points[3 * known + 1] === y && points[3 * known + 2] === z) return;
      throw this.source.damaged(`node ${tag} is given twice, at different points`);
    }
    this.nodes.add(tag);
    points[3 * node] = x;
    points[3 * node + 1] = y;
    points[3 * node + 2] = z;
  }

  typeOf(number: number): ElementType {
    const type = ELEMENT_TYPES.get(number);
    if (type === undefined) throw this.source.damaged(`element type ${number} is not one that can be read`);
    if (type.unsupported === null) return type;
    if (type.dimension === 3) throw failure("mesh-cell-type", { name: this.source.name, shape: type.unsupported });
    // These may be the faces of solid cells further on, which are then the cause to name.
    this.hasQuadrilaterals = true;
    return type;
  }

  /** Makes room for `count` more elements. */
  expectElements({ dimension, nodes, unsupported }: ElementType, count: number): void {
    this.source.expectRoom(count, nodes, "elements");
    if (unsupported !== null || count === 0) return;
    const list = this.elements[dimension];
    const total = list.count + count;
    if (total > this.limits.maxCells) throw this.tooLarge("elements", this.limits.maxCells);
    list.higherOrder ||= nodes > dimension + 1;
    if (total <= list.labels.length) return;
    list.labels = withRoom(list.labels, total);
    list.corners = withRoom(list.corners, (dimension + 1) * list.labels.length);
  }

  /** Reads the node tags of one element. */
  readElement(fields: Fields, { dimension, nodes, unsupported }: ElementType, label: number): void {
    let read = 0;
    if (unsupported === null) {
      const list = this.elements[dimension];
      const first = (dimension + 1) * list.count;
      for (; read <= dimension; read++) {
        const tag = fields.size();
        const node = this.nodes.nodeOf(tag);
        if (node < 0) throw this.source.damaged(`an element uses node ${tag}, which $Nodes does not list`);
        list.corners[first + read] = node;
      }
      list.labels[list.count++] = label;
    }
    for (; read < nodes; read++) fields.size();
  }

  /** The sign of a physical tag only records an orientation, and 0 is no group. */
  addLabel(tags: number[]): number {
    const groups = new Set(tags.map(Math.abs));
    groups.delete(0);
    return groups.size === 0 ? 0 : this.labels.push([...groups]) - 1;
  }

  tooLarge(what: string, limit: number): Error {
    return failure("mesh-file-too-large", { name: this.source.name, what, limit });
  }
}
