// Segments joined end to end.

/**
 * Joins directed segments, two nodes each, into lists of nodes. A closed chain ends where it begins: at its node that
 * comes first by `order`, which sorts the chains too.
 */
export function chainsOf(segments: Int32Array, nodes: number, order: (a: number, b: number) => number): number[][] {
  // Where a boundary touches itself, several segments leave one node.
  const leaving = new Int32Array(nodes).fill(-1);
  const sibling = new Int32Array(segments.length / 2);
  const surplus = new Int32Array(nodes);
  for (let segment = 0; segment < sibling.length; segment++) {
    const from = segments[2 * segment];
    sibling[segment] = leaving[from];
    leaving[from] = segment;
    surplus[from]++;
    surplus[segments[2 * segment + 1]]--;
  }
  const chains: number[][] = [];
  const follow = (start: number) => {
    const chain = [start];
    for (let node = start; leaving[node] >= 0; chain.push(node)) {
      const segment = leaving[node];
      leaving[node] = sibling[segment];
      node = segments[2 * segment + 1];
    }
    if (chain.length > 1) chains.push(chain);
  };
  for (const node of segments) if (surplus[node] > 0) follow(node);
  for (const node of segments.filter((each) => leaving[each] >= 0).sort(order)) follow(node);
  return chains.sort((a, b) => order(a[0], b[0]));
}
