// The nodes, elements and sets of an Abaqus file, in the numberings that its parts and instances have.
import { withRoom } from "../../growing.js";
import { MAX_ENTITIES, type Contents } from "../contents.js";
import { NodeIndex } from "../node-index.js";
import { shapeWith } from "../shapes.js";

/** Whole numbers, added one at a time. */
export class List {
  private values = new Int32Array(0);
  length = 0;

  push(value: number): void {
    this.values = withRoom(this.values, this.length + 1);
    this.values[this.length++] = value;
  }

  get items(): Int32Array {
    return this.values.subarray(0, this.length);
  }
}

/** Members of a set of elements or of a surface are references: four times an element's index, plus its dimension. */
export type SetKind = "nodes" | "elements" | "surface" | "nodeSurface";

export interface NamedSet {
  kind: SetKind;
  name: string;
  members: List;
}

/** A part, or the model outside all parts. Its tags and the names of its sets are its own. */
export class Scope {
  /** Under the kind and the name in upper case, since Abaqus ignores the case. */
  readonly sets = new Map<string, NamedSet>();
  private readonly elementTags: NodeIndex;
  private references = new Int32Array(0);

  constructor(readonly contents: Contents) {
    this.elementTags = new NodeIndex(contents.nodes.denseLimit);
  }

  addElement(tag: number, reference: number): void {
    if (this.elementTags.nodeOf(tag) >= 0) throw this.contents.source.damaged(`element ${tag} is given twice`);
    this.references = withRoom(this.references, this.elementTags.count + 1);
    this.references[this.elementTags.count] = reference;
    this.elementTags.add(tag);
  }

  /** The node or the reference to the element that has this tag, or −1. */
  memberOf(kind: SetKind, tag: number): number {
    if (kind === "nodes") return this.contents.nodes.nodeOf(tag);
    const index = this.elementTags.nodeOf(tag);
    return index < 0 ? -1 : this.references[index];
  }

  find(kind: SetKind, name: string): NamedSet | undefined {
    return this.sets.get(`${kind} ${name.toUpperCase()}`);
  }

  /** A set that is named again grows. */
  open(kind: SetKind, name: string): List {
    const set = this.find(kind, name) ?? { kind, name, members: new List() };
    if (this.sets.size >= MAX_ENTITIES) throw this.contents.tooLarge("groups", MAX_ENTITIES);
    this.sets.set(`${kind} ${name.toUpperCase()}`, set);
    return set.members;
  }
}

/** A copy of a part in the model, or the model itself. */
export class Instance {
  /** Where the part's nodes, and its elements of each dimension, start in the model. */
  private firstNode = 0;
  private firstElements = [0, 0, 0, 0];

  constructor(
    readonly name: string,
    readonly part: Scope,
  ) {}

  /** `move` changes the coordinates of one node in place. */
  copyInto(model: Contents, move: (point: Float64Array) => void): void {
    const { nodes, points, elements } = this.part.contents;
    model.expectNodes(nodes.count);
    const firstNode = (this.firstNode = model.nodes.addCopies(nodes));
    model.points.set(points.subarray(0, 3 * nodes.count), 3 * firstNode);
    for (let node = firstNode; node < model.nodes.count; node++) move(model.points.subarray(3 * node, 3 * node + 3));
    this.firstElements = model.elements.map(({ count }) => count);
    elements.forEach(({ count, corners, sizes, higherOrder }, dimension) => {
      for (let element = 0, at = 0; element < count; element++) {
        const shape = shapeWith(dimension, sizes[element]);
        const list = model.expectElements({ shape, nodes: shape.corners }, 1);
        for (let k = 0; k < shape.corners; k++) list.corners[list.length + k] = firstNode + corners[at++];
        list.close(shape);
      }
      model.elements[dimension].higherOrder ||= higherOrder;
    });
  }

  /** What a member of one of the part's sets is in the model. */
  inModel(kind: SetKind, member: number): number {
    return member + (kind === "nodes" || kind === "nodeSurface" ? this.firstNode : 4 * this.firstElements[member & 3]);
  }
}
