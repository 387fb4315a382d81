// Finds a node by its tag, in memory proportional to the file whatever the tags are.
import { withRoom } from "../growing.js";

/** A Map holds 2²⁴ entries at most. */
const SHARDS = 61;

export class NodeIndex {
  count = 0;
  /** The leading nodes with consecutive tags, which in most files are all of them, need no table. */
  private firstTag = 0;
  private consecutive = 0;
  /** One more than the node of each tag below `denseLimit`. */
  private dense = new Int32Array(0);
  private readonly sparse: (Map<number, number> | undefined)[] = [];

  /** The first node of each copy of other nodes, and their index. */
  private readonly copies: [number, NodeIndex][] = [];

  constructor(readonly denseLimit: number) {}

  /** Gives the tag to the next node. */
  add(tag: number): void {
    const node = this.count++;
    if (node === 0) this.firstTag = tag;
    if (node === this.consecutive && tag === this.firstTag + node) this.consecutive++;
    else if (tag >= this.denseLimit) (this.sparse[tag % SHARDS] ??= new Map()).set(tag, node);
    else {
      if (tag >= this.dense.length) this.dense = withRoom(this.dense, tag + 1);
      this.dense[tag] = node + 1;
    }
  }

  /** Adds nodes that have no tag, and gives the first. Messages call them by their index. */
  addUntagged(count: number): number {
    return (this.count += count) - count;
  }

  /** Adds a copy of other nodes, and gives the first. Their tags serve only in messages. */
  addCopies(nodes: NodeIndex): number {
    this.copies.push([this.count, nodes]);
    return this.addUntagged(nodes.count);
  }

  /** −1 for a tag that no node has. */
  nodeOf(tag: number): number {
    const offset = tag - this.firstTag;
    if (offset >= 0 && offset < this.consecutive) return offset;
    if (tag < this.denseLimit) return tag < this.dense.length ? this.dense[tag] - 1 : -1;
    return this.sparse[tag % SHARDS]?.get(tag) ?? -1;
  }

  /** Slow: for messages. */
  tagOf(node: number): number {
    if (node < this.consecutive) return this.firstTag + node;
    for (const [first, nodes] of this.copies)
      if (node >= first && node < first + nodes.count) return nodes.tagOf(node - first);
    for (const shard of this.sparse) for (const [tag, other] of shard ?? []) if (other === node) return tag;
    const tag = this.dense.indexOf(node + 1);
    return tag < 0 ? node : tag;
  }
}
