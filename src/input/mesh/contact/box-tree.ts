// A tree of bounding boxes over facets, which finds those that a ray along an axis may hit.

const BRANCHES = 4;
const BITS_PER_AXIS = 10;
/** A box is its three least coordinates, and then its three greatest. */
const BOX = 6;

export class BoxTree {
  /** How many boxes all searches have looked at. */
  steps = 0;
  /** The facets along a Morton curve, so that neighbours in the list are near each other. */
  readonly order: Int32Array;
  /** What the last search found. */
  readonly found: Int32Array;
  /** First the facets' own boxes, in order. Each further level has a box for every few of the one before. */
  private readonly boxes: Float64Array;
  /** For each box of those further levels, and last for the whole tree, where its boxes start and end. */
  private readonly below: Int32Array;
  /** The boxes that a search has yet to open: a few for each level. */
  private readonly pending = new Int32Array(32 * BRANCHES);

  /** `corners` has nine coordinates a facet. */
  constructor(corners: Float64Array) {
    const order = (this.order = mortonOrder(corners));
    this.found = new Int32Array(order.length);
    const below = (this.below = branches(order.length));
    const boxes = (this.boxes = emptyBoxes(order.length + below.length / 2 - 1));
    order.forEach((facet, place) => {
      for (let at = 9 * facet; at < 9 * facet + 9; at += 3) include(boxes, place, corners, at, at);
    });
    for (let parent = 0; 2 * parent + 2 < below.length; parent++) {
      for (let at = BOX * below[2 * parent]; at < BOX * below[2 * parent + 1]; at += BOX)
        include(boxes, order.length + parent, boxes, at, at + 3);
    }
  }

  /** Puts each facet whose box meets the given box in `found`, and gives how many they are. */
  search(box: Float64Array): number {
    const { boxes, below, pending, order, found } = this;
    const x0 = box[0];
    const y0 = box[1];
    const z0 = box[2];
    const x1 = box[3];
    const y1 = box[4];
    const z1 = box[5];
    let count = 0;
    let steps = 0;
    pending[0] = boxes.length / BOX;
    for (let waiting = order.length > 0 ? 1 : 0; waiting > 0;) {
      const parent = 2 * (pending[--waiting] - order.length);
      const end = below[parent + 1];
      steps += end - below[parent];
      for (let place = below[parent], at = BOX * place; place < end; place++, at += BOX) {
        if (boxes[at] > x1 || boxes[at + 1] > y1 || boxes[at + 2] > z1) continue;
        if (boxes[at + 3] < x0 || boxes[at + 4] < y0 || boxes[at + 5] < z0) continue;
        if (place < order.length) found[count++] = order[place];
        else pending[waiting++] = place;
      }
    }
    this.steps += steps;
    return count;
  }
}

function branches(facets: number): Int32Array {
  const below: number[] = [];
  let [start, end] = [0, facets];
  for (; end - start > 1; [start, end] = [end, facets + below.length / 2])
    for (let first = start; first < end; first += BRANCHES) below.push(first, Math.min(first + BRANCHES, end));
  below.push(start, end);
  return new Int32Array(below);
}

function emptyBoxes(count: number): Float64Array {
  const boxes = new Float64Array(BOX * count).fill(Infinity);
  for (let at = 0; at < boxes.length; at += BOX) boxes[at + 3] = boxes[at + 4] = boxes[at + 5] = -Infinity;
  return boxes;
}

function include(boxes: Float64Array, place: number, values: Float64Array, low: number, high: number): void {
  for (let k = 0, at = BOX * place; k < 3; k++, at++) {
    if (values[low + k] < boxes[at]) boxes[at] = values[low + k];
    if (values[high + k] > boxes[at + 3]) boxes[at + 3] = values[high + k];
  }
}

function mortonOrder(corners: Float64Array): Int32Array {
  const whole = emptyBoxes(1);
  for (let at = 0; at < corners.length; at += 3) include(whole, 0, corners, at, at);
  const slots = 2 ** BITS_PER_AXIS;
  const spread = new Int32Array(slots);
  for (let slot = 1; slot < slots; slot++) spread[slot] = (spread[slot >> 1] << 3) | (slot & 1);
  const extent = Math.max(whole[3] - whole[0], whole[4] - whole[1], whole[5] - whole[2]);
  const codes = new Int32Array(corners.length / 9);
  for (let facet = 0; facet < codes.length; facet++) {
    for (let k = 0, at = 9 * facet; k < 3; k++, at++) {
      const share = ((corners[at] + corners[at + 3] + corners[at + 6]) / 3 - whole[k]) / extent;
      codes[facet] |= spread[(share * (slots - 1)) & (slots - 1)] << k;
    }
  }
  let order = codes.map((_, facet) => facet);
  for (let shift = 0; shift < 3 * BITS_PER_AXIS; shift += BITS_PER_AXIS) {
    const next = new Int32Array(slots + 1);
    for (const code of codes) next[((code >> shift) & (slots - 1)) + 1]++;
    for (let slot = 0; slot < slots; slot++) next[slot + 1] += next[slot];
    const sorted = new Int32Array(order.length);
    for (const facet of order) sorted[next[(codes[facet] >> shift) & (slots - 1)]++] = facet;
    order = sorted;
  }
  return order;
}
