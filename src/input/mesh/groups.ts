// Turns the labels and sets of a file's elements into groups of cells and of facets.
import { trimmed } from "../growing.js";
import type { Contents, Elements, Group } from "./contents.js";
import type { Simplices } from "./split.js";

/** The groups of elements of one dimension: those of labels by increasing tag, named empty ones too, and then the sets. */
export function elementGroups(contents: Contents, dimension: number): Group[] {
  const elements = contents.elements[dimension];
  if (contents.labels.length === 1 && elements.names.size === 0) return elements.sets;
  const { start, sorted } = sortByLabel(elements, contents.labels.length);
  const labelsOfTag = new Map<number, number[]>([...elements.names.keys()].map((tag) => [tag, []]));
  contents.labels.forEach((tags, label) => {
    if (start[label + 1] === start[label]) return;
    contents.expectMembers(tags.length * (start[label + 1] - start[label]));
    for (const tag of tags) {
      const labels = labelsOfTag.get(tag);
      if (labels) labels.push(label);
      else labelsOfTag.set(tag, [label]);
    }
  });
  const labelled = [...labelsOfTag]
    .sort(([a], [b]) => a - b)
    .map(([tag, labels]) => {
      const members = new Int32Array(labels.reduce((sum, label) => sum + start[label + 1] - start[label], 0));
      let count = 0;
      for (const label of labels) for (let i = start[label]; i < start[label + 1]; i++) members[count++] = sorted[i];
      return { name: elements.names.get(tag) ?? null, tag, members };
    });
  return [...labelled, ...elements.sets];
}

/** The same groups, with the simplices that their elements have become as members. Each is listed once. */
export function simplexGroups(groups: Group[], { first, numbers }: Simplices): Group[] {
  const lastGroup = new Int32Array(groups.length > 0 ? numbers.length : 0);
  return groups.map((group, index) => {
    let most = 0;
    for (const element of group.members) most += first ? first[element + 1] - first[element] : 1;
    const members = new Int32Array(most);
    let count = 0;
    for (const element of group.members) {
      const end = first ? first[element + 1] : element + 1;
      for (let piece = first ? first[element] : element; piece < end; piece++) {
        if (lastGroup[numbers[piece]] === index + 1) continue;
        lastGroup[numbers[piece]] = index + 1;
        members[count++] = numbers[piece];
      }
    }
    return { ...group, members: trimmed(members, count) };
  });
}

/** For each set of nodes, the nodes of those facets that have all their corners in it. */
export function facetsWithin(sets: Int32Array[], facets: Int32Array, width: number, nodes: number): Int32Array[] {
  if (sets.length === 0) return [];
  // Each facet is chained to its first node, so that a set costs only as much as it holds.
  const head = new Int32Array(nodes).fill(-1);
  const next = new Int32Array(facets.length / width);
  for (let facet = next.length - 1; facet >= 0; facet--) {
    next[facet] = head[facets[width * facet]];
    head[facets[width * facet]] = facet;
  }
  const lastSet = new Int32Array(nodes).fill(-1);
  return sets.map((set, index) => {
    const distinct = set.filter((node) => node >= 0 && lastSet[node] !== index && (lastSet[node] = index) >= 0);
    const found: number[] = [];
    for (const node of distinct) {
      for (let facet = head[node]; facet >= 0; facet = next[facet]) {
        const corners = facets.subarray(width * facet, width * (facet + 1));
        if (corners.every((corner) => lastSet[corner] === index)) found.push(...corners);
      }
    }
    return Int32Array.from(found);
  });
}

/** A counting sort: the elements with label l are sorted[start[l]] up to sorted[start[l + 1]]. */
function sortByLabel({ labels, count }: Elements, labelCount: number) {
  const start = new Int32Array(labelCount + 1);
  for (let i = 0; i < count; i++) start[labels[i] + 1]++;
  for (let label = 0; label < labelCount; label++) start[label + 1] += start[label];
  const next = start.slice();
  const sorted = new Int32Array(count);
  for (let i = 0; i < count; i++) sorted[next[labels[i]]++] = i;
  return { start, sorted };
}
