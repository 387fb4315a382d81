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
  /** First the facets' own boxes, in order. Each further level has a box for every few of the one before. */
  private readonly levels: Float64Array[];

  /** `corners` has nine coordinates a facet. */
  constructor(corners: Float64Array) {
    this.order = mortonOrder(corners);
    let boxes = emptyBoxes(this.order.length);
    this.order.forEach((facet, place) => {
      for (let at = 9 * facet; at < 9 * facet + 9; at += 3) include(boxes, place, corners, at, at);
    });
    this.levels = [boxes];
    while (boxes.length > BOX) {
      const parents = emptyBoxes(Math.ceil(boxes.length / BOX / BRANCHES));
      for (let at = 0; at < boxes.length; at += BOX)
        include(parents, Math.floor(at / BOX / BRANCHES), boxes, at, at + 3);
      this.levels.push((boxes = parents));
    }
  }

  /** Calls `visit` for each facet whose box meets the given box. */
  search(box: Float64Array, visit: (facet: number) => void, level = this.levels.length - 1, first = 0): void {
    const boxes = this.levels[level];
    const end = Math.min(first + BRANCHES, boxes.length / BOX);
    this.steps += end - first;
    for (let place = first, at = BOX * first; place < end; place++, at += BOX) {
      if (boxes[at] > box[3] || boxes[at + 1] > box[4] || boxes[at + 2] > box[5]) continue;
      if (boxes[at + 3] < box[0] || boxes[at + 4] < box[1] || boxes[at + 5] < box[2]) continue;
      if (level === 0) visit(this.order[place]);
      else this.search(box, visit, level - 1, BRANCHES * place);
    }
  }
}

function emptyBoxes(count: number): Float64Array {
  const boxes = new Float64Array(BOX * count);
  for (let i = 0; i < boxes.length; i++) boxes[i] = i % BOX < 3 ? Infinity : -Infinity;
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
