// Turns the labels and sets of a file's elements into groups of cells and of facets.
import { trimmed, withRoom } from "../growing.js";
import type { Contents, Elements, Group } from "./contents.js";
import type { Simplices } from "./split.js";

/** The groups of elements of one dimension: those of labels by increasing tag, named empty ones too, and then the sets. */
export function elementGroups(contents: Contents, dimension: number): Group[] {
  const elements = contents.elements[dimension];
  if (contents.labels.length === 1 && elements.names.size === 0) return elements.sets;
  const runs = labelRuns(elements);
  const { head, next, sizes } = chainByLabel(runs, elements.labels, contents.labels.length);
  const labelsOfTag = new Map<number, number[]>([...elements.names.keys()].map((tag) => [tag, []]));
  contents.labels.forEach((tags, label) => {
    if (sizes[label] === 0) return;
    contents.expectMembers(tags.length * sizes[label]);
    for (const tag of tags) {
      const labels = labelsOfTag.get(tag);
      if (labels) labels.push(label);
      else labelsOfTag.set(tag, [label]);
    }
  });
  const labelled = [...labelsOfTag]
    .sort(([a], [b]) => a - b)
    .map(([tag, labels]) => {
      const members = new Int32Array(labels.reduce((sum, label) => sum + sizes[label], 0));
      let count = 0;
      for (const label of labels)
        for (let run = head[label]; run >= 0; run = next[run])
          count = putRange(members, count, runs[run], runs[run + 1]);
      return { name: elements.names.get(tag) ?? null, tag, members };
    });
  return [...labelled, ...elements.sets];
}

/** The same groups, with the simplices that their elements have become as members. Each is listed once. */
export function simplexGroups(groups: Group[], { first, numbers, pieces }: Simplices): Group[] {
  let lastGroup: Int32Array | undefined;
  return groups.map((group, index) => {
    if (!first && !numbers && isRising(group.members)) return group;
    lastGroup ??= new Int32Array(pieces);
    let most = 0;
    for (const element of group.members) most += first ? first[element + 1] - first[element] : 1;
    const members = new Int32Array(most);
    let count = 0;
    for (const element of group.members) {
      const end = first ? first[element + 1] : element + 1;
      for (let piece = first ? first[element] : element; piece < end; piece++) {
        const simplex = numbers ? numbers[piece] : piece;
        if (lastGroup[simplex] === index + 1) continue;
        lastGroup[simplex] = index + 1;
        members[count++] = simplex;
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

/** Where each run of elements with one label starts, and last where they end. Most files have one run an entity. */
function labelRuns({ labels, count }: Elements): Int32Array {
  let runs = new Int32Array(1);
  let length = 1;
  for (let element = 0; element < count;) {
    element = runEnd(labels, element, count);
    runs = withRoom(runs, length + 1);
    runs[length++] = element;
  }
  return runs.subarray(0, length);
}

function runEnd(labels: Int32Array, first: number, count: number): number {
  let end = first + 1;
  while (end < count && labels[end] === labels[first]) end++;
  return end;
}

/** The runs of label l are head[l], next[head[l]] and so on up to −1. They hold sizes[l] elements. */
function chainByLabel(runs: Int32Array, labels: Int32Array, labelCount: number) {
  const head = new Int32Array(labelCount).fill(-1);
  const sizes = new Int32Array(labelCount);
  const next = new Int32Array(runs.length - 1);
  for (let run = next.length - 1; run >= 0; run--) {
    const label = labels[runs[run]];
    next[run] = head[label];
    head[label] = run;
    sizes[label] += runs[run + 1] - runs[run];
  }
  return { head, next, sizes };
}

/** Writes the numbers from `first` up to `end` at a place, and gives the place after them. */
function putRange(into: Int32Array, at: number, first: number, end: number): number {
  for (let value = first; value < end; value++) into[at++] = value;
  return at;
}

function isRising(values: Int32Array): boolean {
  for (let i = 1; i < values.length; i++) if (values[i] <= values[i - 1]) return false;
  return true;
}
