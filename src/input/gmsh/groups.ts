// Turns physical tags into lists of cells and of facets.
import { trimmed } from "../growing.js";
import type { Contents, Elements } from "./contents.js";

export interface Group {
  name: string | null;
  tag: number;
  members: Int32Array;
}

/** How many groups an element may be in on average, for a mesh at the limit. */
const GROUPS_PER_CELL = 4;

/**
 * The groups of one dimension, by increasing tag, with named groups that hold nothing among them.
 * `numbers` gives the member that each element stands for; each is listed once.
 */
export function collectGroups(contents: Contents, dimension: number, numbers: Int32Array): Group[] {
  const elements = contents.elements[dimension];
  const { start, sorted } = sortByLabel(elements, contents.labels.length, numbers);
  const labelsOfTag = new Map<number, number[]>([...contents.names[dimension].keys()].map((tag) => [tag, []]));
  const limit = GROUPS_PER_CELL * contents.limits.maxCells;
  let memberships = 0;
  contents.labels.forEach((tags, label) => {
    if (start[label + 1] === start[label]) return;
    memberships += tags.length * (start[label + 1] - start[label]);
    if (memberships > limit) throw contents.tooLarge("members of groups", limit);
    for (const tag of tags) {
      const labels = labelsOfTag.get(tag);
      if (labels) labels.push(label);
      else labelsOfTag.set(tag, [label]);
    }
  });

  const lastGroup = new Int32Array(elements.count);
  return [...labelsOfTag]
    .sort(([a], [b]) => a - b)
    .map(([tag, labels], index) => {
      const members = new Int32Array(labels.reduce((sum, label) => sum + start[label + 1] - start[label], 0));
      let count = 0;
      for (const label of labels) {
        for (let i = start[label]; i < start[label + 1]; i++) {
          if (lastGroup[sorted[i]] === index + 1) continue;
          lastGroup[sorted[i]] = index + 1;
          members[count++] = sorted[i];
        }
      }
      return { name: contents.names[dimension].get(tag) ?? null, tag, members: trimmed(members, count) };
    });
}

/** A counting sort: the numbers of the elements with label l are sorted[start[l]] up to sorted[start[l + 1]]. */
function sortByLabel({ labels, count }: Elements, labelCount: number, numbers: Int32Array) {
  const start = new Int32Array(labelCount + 1);
  for (let i = 0; i < count; i++) start[labels[i] + 1]++;
  for (let label = 0; label < labelCount; label++) start[label + 1] += start[label];
  const next = start.slice();
  const sorted = new Int32Array(count);
  for (let i = 0; i < count; i++) sorted[next[labels[i]]++] = numbers[i];
  return { start, sorted };
}
