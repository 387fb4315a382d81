// What a mesh file holds, gathered the same way from every format.
import { failure } from "../../diagnostics/catalogue.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { withRoom } from "../growing.js";
import type { Fields } from "./fields.js";
import { NodeIndex } from "./node-index.js";
import type { ElementType, Shape } from "./shapes.js";
import type { Source } from "./source.js";

export interface MeshLimits {
  maxNodes: number;
  maxCells: number;
  /** Of all that a compressed file is inflated to. */
  maxBytes: number;
}

export interface Group {
  name: string | null;
  tag: number | null;
  members: Int32Array;
}

/** The elements of one dimension. */
export class Elements {
  count = 0;
  /** The corners of one element after another, as indices into the file's nodes. `length` of them are in use. */
  corners = new Int32Array(0);
  length = 0;
  /** How many corners each element has, which tells its shape. */
  sizes = new Uint8Array(0);
  /** For each element, an index into `Contents.labels`. */
  labels = new Int32Array(0);
  higherOrder = false;
  /** The name of each tag that labels use. */
  readonly names = new Map<number, string>();
  /** Groups that the file gives as lists of elements, and not by labels. */
  readonly sets: Group[] = [];

  /** Completes an element whose corners have been written after the last one's, and gives its index. */
  close({ corners }: Shape, label = 0): number {
    this.length += corners;
    this.sizes[this.count] = corners;
    this.labels[this.count] = label;
    return this.count++;
  }

  /** The same for many elements. Gives the first. */
  closeRun({ corners }: Shape, count: number, label = 0): number {
    if (label !== 0) this.labels.fill(label, this.count, this.count + count);
    this.length += corners * count;
    this.sizes.fill(corners, this.count, this.count + count);
    return (this.count += count) - count;
  }
}

/** Of entities, and of groups. Each costs an object, so they are held to far fewer than nodes and cells. */
export const MAX_ENTITIES = 2_000_000;
/** How many groups an element may be in on average, for a mesh at the limit. */
const GROUPS_PER_CELL = 4;

export class Contents {
  readonly nodes: NodeIndex;
  /** Three coordinates a node. */
  points = new Float64Array(0);
  /** By dimension. */
  readonly elements = [new Elements(), new Elements(), new Elements(), new Elements()];
  /** Lists of tags. An element is in the group of each tag of its label. */
  readonly labels: number[][] = [[]];
  /** Each stands for the boundary facets that have all their corners in it. */
  readonly nodeSets: Group[] = [];
  readonly notices: Diagnostic[] = [];
  /** Whether the geometry has volumes, meshed or not. */
  hasVolumes = false;
  /** Whether the file is as Gmsh's -save_all leaves one of format 2.2, with no element in any group. */
  lostGroups = false;
  /** Whether lines along the x axis, with no cells, are a 1D mesh. From a mesher they are the sign of a slip. */
  mayBeRod = false;
  private readonly labelOfTag = new Map<number, number>();
  private memberships = 0;

  constructor(
    readonly source: Source,
    readonly limits: MeshLimits,
    denseTags = source.bytes.length >>> 2,
  ) {
    this.nodes = new NodeIndex(denseTags);
  }

  /** Makes room for `count` more nodes. */
  expectNodes(count: number): void {
    if (this.nodes.count + count > this.limits.maxNodes) throw this.tooLarge("nodes", this.limits.maxNodes);
    this.points = withRoom(this.points, 3 * (this.nodes.count + count));
  }

  addNode(tag: number, x: number, y: number, z: number): void {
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

  nodeOf(tag: number): number {
    const node = this.nodes.nodeOf(tag);
    if (node < 0) throw this.source.damaged(`an element uses node ${tag}, which the file does not list`);
    return node;
  }

  /** Makes room for `count` more elements, and gives their list. */
  expectElements({ shape, nodes }: ElementType, count: number): Elements {
    const list = this.elements[shape.dimension];
    if (list.count + count > this.limits.maxCells) throw this.tooLarge("elements", this.limits.maxCells);
    list.higherOrder ||= count > 0 && nodes > shape.corners;
    list.sizes = withRoom(list.sizes, list.count + count);
    list.labels = withRoom(list.labels, list.count + count);
    list.corners = withRoom(list.corners, list.length + shape.corners * count);
    return list;
  }

  /** Reads the node tags of one element, and gives its index. */
  readElement(fields: Fields, { shape, nodes }: ElementType, label = 0): number {
    const list = this.elements[shape.dimension];
    for (let k = 0; k < shape.corners; k++) list.corners[list.length + k] = this.nodeOf(fields.size());
    for (let k = shape.corners; k < nodes; k++) fields.size();
    return list.close(shape, label);
  }

  /** The label of elements that are in one group alone. */
  labelOf(tag: number): number {
    let label = this.labelOfTag.get(tag);
    if (label === undefined) {
      if (this.labelOfTag.size >= MAX_ENTITIES) throw this.tooLarge("groups", MAX_ENTITIES);
      this.labelOfTag.set(tag, (label = this.labels.push([tag]) - 1));
    }
    return label;
  }

  /** To be called before room is made for `count` more members of groups. */
  expectMembers(count: number): void {
    const limit = GROUPS_PER_CELL * this.limits.maxCells;
    if ((this.memberships += count) > limit) throw this.tooLarge("members of groups", limit);
  }

  tooLarge(what: string, limit: number): Error {
    return failure("mesh-file-too-large", { name: this.source.name, what, limit });
  }
}
