// The records of Medit's and FreeFEM's files: nodes numbered from 1, and a label at the end of each record.
import type { Contents } from "./contents.js";
import { TextFields } from "./fields.js";
import type { ElementType } from "./shapes.js";
import type { Source } from "./source.js";

type BeforeRecord = (source: Source) => void;

/** The labels of nodes are not used. */
export function readLabelledNodes(contents: Contents, count: number, dimension: number, before?: BeforeRecord): void {
  const { source } = contents;
  const fields = new TextFields(source);
  source.expectRoom(count, dimension + 1, "nodes");
  contents.expectNodes(count);
  for (let i = 0; i < count; i++) {
    before?.(source);
    contents.addNode(contents.nodes.count + 1, fields.real(), fields.real(), dimension === 3 ? fields.real() : 0);
    fields.real();
  }
}

export function readLabelledElements(
  contents: Contents,
  count: number,
  type: ElementType,
  before?: BeforeRecord,
): void {
  const { source } = contents;
  const fields = new TextFields(source);
  source.expectRoom(count, type.nodes + 1, "elements");
  const { labels } = contents.expectElements(type, count);
  for (let i = 0; i < count; i++) {
    before?.(source);
    const element = contents.readElement(fields, type);
    labels[element] = contents.labelOf(fields.int());
  }
}

/** Counts the numbers that the next line starts with. */
export function numbersInNextLine(source: Source): number {
  source.skipSpace();
  const start = source.position;
  let count = 0;
  while (!source.atLineEnd() && /^[-+.\d]/.test(source.word())) count++;
  source.position = start;
  return count;
}
