// The sections of MSH 2.2. Counts are text even in a binary file, and each element carries its own physical tag.
import { MAX_ENTITIES, type Contents } from "./contents.js";
import type { ElementType } from "./element-types.js";
import { TextFields, type Fields } from "./fields.js";

export class Format2 {
  private readonly labelOfTag = new Map<number, number>();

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

  private readCount(): number {
    const { source } = this.contents;
    const count = new TextFields(source).size();
    if (source.binary) source.restOfLine();
    return count;
  }

  private readNodes(parametric: boolean): void {
    const { contents, fields } = this;
    const count = this.readCount();
    contents.expectNodes(count);
    for (let i = 0; i < count; i++) {
      contents.readNode(fields, fields.size());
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
      const type = contents.typeOf(fields.int());
      const count = source.binary ? fields.size() : 1;
      const tags = fields.size();
      if (count > left) throw source.damaged("there are more elements than the section declares");
      contents.expectElements(type, count);
      for (let i = 0; i < count; i++) {
        if (source.binary) fields.size();
        this.readElement(type, tags);
      }
      left -= count;
    }
  }

  private readElement(type: ElementType, tags: number): void {
    const { contents, fields, labelOfTag } = this;
    const physical = tags > 0 ? fields.int() : 0;
    for (let i = 1; i < tags; i++) fields.int();
    let label = labelOfTag.get(physical);
    if (label === undefined) {
      if (labelOfTag.size >= MAX_ENTITIES) throw contents.tooLarge("groups", MAX_ENTITIES);
      labelOfTag.set(physical, (label = contents.addLabel([physical])));
    }
    contents.readElement(fields, type, label);
  }
}
