// The sections of MSH 4.1. Nodes and elements come in blocks, one an entity, and entities carry the physical tags.
import { MAX_ENTITIES, type Contents } from "../contents.js";
import type { Fields } from "../fields.js";
import { Blocks } from "./blocks.js";
import { elementType } from "./element-types.js";

export class Format4 {
  /** By dimension, the label of each entity tag. */
  private readonly labelOfEntity = [0, 1, 2, 3].map(() => new Map<number, number>());
  private entityCount = 0;
  private partitionCount = 0;
  /** The partitions that have an entity to themselves here, and those that only border on one. */
  private readonly held = new Set<number>();
  private readonly bordering = new Set<number>();

  constructor(
    private readonly contents: Contents,
    private readonly fields: Fields,
  ) {}

  /** False if the section is not one of this format's. */
  read(section: string): boolean {
    if (section === "Entities" || section === "PartitionedEntities") this.readEntities(section !== "Entities");
    else if (section === "Nodes") this.readNodes();
    else if (section === "Elements") this.readElements();
    else return false;
    return true;
  }

  /** Says which pieces of a partitioned mesh the file holds, if not all. A tiny mesh may leave some partitions empty. */
  finish(): { held: number[]; of: number } | null {
    const { held, partitionCount } = this;
    const lacksNeighbour = [...this.bordering].some((partition) => !held.has(partition));
    const isPiece = held.size > 0 && held.size < partitionCount && (lacksNeighbour || held.size === 1);
    return isPiece ? { held: [...held], of: partitionCount } : null;
  }

  private readEntities(partitioned: boolean): void {
    const { contents, fields } = this;
    if (partitioned) {
      this.partitionCount = fields.size();
      this.readInts(2 * fields.size());
    }
    const counts = this.labelOfEntity.map(() => fields.size());
    contents.hasVolumes ||= counts[3] > 0;
    counts.forEach((count, dimension) => {
      contents.source.expectRoom(count, 5, "entities");
      this.entityCount += count;
      if (this.entityCount > MAX_ENTITIES) throw contents.tooLarge("entities", MAX_ENTITIES);
      for (let i = 0; i < count; i++) this.readEntity(dimension, partitioned);
    });
  }

  private readEntity(dimension: number, partitioned: boolean): void {
    const { fields } = this;
    const tag = fields.int();
    let parentDimension = dimension;
    if (partitioned) {
      parentDimension = fields.int();
      fields.int();
      const partitions = this.readInts(fields.size());
      const known = partitions.length === 1 ? this.held : this.bordering;
      for (const partition of partitions) if (known.size < MAX_ENTITIES) known.add(partition);
    }
    for (let i = dimension === 0 ? 3 : 6; i > 0; i--) fields.real();
    const physicalTags = this.readInts(fields.size());
    if (dimension > 0) this.readInts(fields.size());
    // A cut between partitions inherits the tags of what it cuts, and those are groups of another dimension.
    this.labelOfEntity[dimension].set(tag, parentDimension === dimension ? this.addLabel(physicalTags) : 0);
  }

  /** The sign of a physical tag only records an orientation, and 0 is no group. */
  private addLabel(tags: number[]): number {
    const groups = new Set(tags.map(Math.abs));
    groups.delete(0);
    return groups.size === 0 ? 0 : this.contents.labels.push([...groups]) - 1;
  }

  private readInts(count: number): number[] {
    this.contents.source.expectRoom(count, 1, "tags");
    if (count > MAX_ENTITIES) throw this.contents.tooLarge("tags on one entity", MAX_ENTITIES);
    return Array.from({ length: count }, () => this.fields.int());
  }

  private readNodes(): void {
    const { contents, fields } = this;
    const { blocks, total } = this.readHeader();
    contents.source.expectRoom(total, 4, "nodes");
    contents.expectNodes(total);
    const reader = new Blocks(contents, fields);
    let left = total;
    for (let block = 0; block < blocks; block++) {
      const dimension = fields.int();
      fields.int();
      const parameters = fields.int() === 0 ? 0 : dimension;
      const count = fields.size();
      if (count > left) throw contents.source.damaged("there are more nodes than the section declares");
      reader.readNodes(count, parameters);
      left -= count;
    }
    if (left > 0) throw contents.source.damaged("there are fewer nodes than the section declares");
  }

  private readElements(): void {
    const { contents, fields } = this;
    const { blocks, total } = this.readHeader();
    const reader = new Blocks(contents, fields);
    let left = total;
    for (let block = 0; block < blocks; block++) {
      fields.int();
      const entity = fields.int();
      const type = elementType(fields.int(), contents.source);
      const count = fields.size();
      if (count > left) throw contents.source.damaged("there are more elements than the section declares");
      const label = this.labelOfEntity[type.shape.dimension].get(entity) ?? 0;
      contents.source.expectRoom(count, type.nodes, "elements");
      contents.expectElements(type, count);
      reader.readElements(count, type, label);
      left -= count;
    }
    if (left > 0) throw contents.source.damaged("there are fewer elements than the section declares");
  }

  /** The least and greatest tags, which follow the counts, are not needed. */
  private readHeader(): { blocks: number; total: number } {
    const [blocks, total] = Array.from({ length: 4 }, () => this.fields.size());
    return { blocks, total };
  }
}
