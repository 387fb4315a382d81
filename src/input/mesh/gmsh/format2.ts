// The sections of MSH 2.2. Counts are text even in a binary file, and each element carries its own physical tag.
import type { Contents } from "../contents.js";
import { TextFields, type Fields } from "../fields.js";
import type { ElementType } from "../shapes.js";
import { elementType } from "./element-types.js";

export class Format2 {
  /** By dimension, the partition that owns every element: undefined before the first, and 0 if there is no such one. */
  private readonly owners: (number | undefined)[] = [];

  constructor(
    private readonly contents: Contents,
    private readonly fields: Fields,
  ) {}

  /** False if the section is not one of this format's. */
  read(section: string): boolean {
    if (section === "Nodes" || section === "ParametricNodes") this.readNodes(section !== "Nodes");
    else if (section === "Elements") this.readElements();
    else return false;
    return true;
  }

  /** Says which piece of a partitioned mesh the file is, if it is not the whole. */
  finish(): { held: number[] } | null {
    this.contents.lostGroups = this.contents.labels.length === 1;
    const owner = this.owners[3] ?? this.owners[2];
    return owner ? { held: [owner] } : null;
  }

  private readCount(): number {
    const { source } = this.contents;
    const count = new TextFields(source).size();
    if (source.binary) source.skipLine();
    return count;
  }

  private readNodes(parametric: boolean): void {
    const { contents, fields } = this;
    const count = this.readCount();
    contents.source.expectRoom(count, 4, "nodes");
    contents.expectNodes(count);
    for (let i = 0; i < count; i++) {
      contents.addNode(fields.size(), fields.real(), fields.real(), fields.real());
      if (!parametric) continue;
      const dimension = fields.int();
      fields.int();
      if (dimension === 1 || dimension === 2) fields.real();
      if (dimension === 2) fields.real();
    }
  }

  private readElements(): void {
    const { contents, fields } = this;
    const { source } = contents;
    let left = this.readCount();
    source.expectRoom(left, 2, "elements");
    while (left > 0) {
      if (!source.binary) fields.size();
      const type = elementType(fields.int(), source);
      const count = source.binary ? fields.size() : 1;
      const tags = fields.size();
      if (count > left) throw source.damaged("there are more elements than the section declares");
      source.expectRoom(count, type.nodes, "elements");
      contents.expectElements(type, count);
      for (let i = 0; i < count; i++) {
        if (source.binary) fields.size();
        this.readElement(type, tags);
      }
      left -= count;
    }
  }

  /** The tags are the group, the entity, a count of partitions, and the owning partition before any others. */
  private readElement(type: ElementType, tags: number): void {
    const { contents, fields, owners } = this;
    // The sign of a physical tag only records an orientation, and 0 is no group.
    const physical = tags > 0 ? Math.abs(fields.int()) : 0;
    let owner = 0;
    for (let i = 1; i < tags; i++) {
      const tag = fields.int();
      if (i === 3) owner = tag;
    }
    const { dimension } = type.shape;
    if (owner >= 0) owners[dimension] = (owners[dimension] ?? owner) === owner ? owner : 0;
    contents.readElement(fields, type, physical === 0 ? 0 : contents.labelOf(physical));
  }
}
