// Finds repeated elements and nodes by hashing.

export function scramble(word: number): number {
  const mixed = Math.imul(word ^ (word >>> 16), 0x45d9f3b);
  return Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) ^ (mixed >>> 13);
}

const BUCKET_BITS = 7;

/**
 * Reports each item that equals an earlier one, with the first such. Items are dealt into buckets first: a table for
 * one bucket stays in the cache, which is several times as fast as one table for a large mesh.
 */
function findRepeats(
  hashes: Int32Array,
  equal: (a: number, b: number) => boolean,
  report: (item: number, first: number) => void,
): void {
  const { start, pairs } = deal(hashes);
  const largest = start.reduce((most, end, i) => Math.max(most, i > 0 ? end - start[i - 1] : 0), 0);
  // A slot holds one more than a place in `pairs`, so that 0 is free.
  const table = new Int32Array(2 ** Math.ceil(Math.log2(3 * largest + 2)));
  const mask = table.length - 1;
  for (let bucket = 0; bucket + 1 < start.length; bucket++) {
    table.fill(0);
    for (let at = 2 * start[bucket]; at < 2 * start[bucket + 1]; at += 2) {
      const hash = pairs[at];
      let slot = hash & mask;
      while (table[slot] !== 0 && !(pairs[table[slot] - 1] === hash && equal(pairs[table[slot]], pairs[at + 1]))) {
        slot = (slot + 1) & mask;
      }
      if (table[slot] === 0) table[slot] = at + 1;
      else report(pairs[at + 1], pairs[table[slot]]);
    }
  }
}

/** Pairs of a hash and its item, in order of the hash's leading bits. */
function deal(hashes: Int32Array): { start: Int32Array; pairs: Int32Array } {
  const shift = 32 - BUCKET_BITS;
  const start = new Int32Array(2 ** BUCKET_BITS + 1);
  for (let item = 0; item < hashes.length; item++) start[(hashes[item] >>> shift) + 1]++;
  for (let bucket = 1; bucket < start.length; bucket++) start[bucket] += start[bucket - 1];
  const next = start.slice();
  const pairs = new Int32Array(2 * hashes.length);
  for (let item = 0; item < hashes.length; item++) {
    const at = 2 * next[hashes[item] >>> shift]++;
    pairs[at] = hashes[item];
    pairs[at + 1] = item;
  }
  return { start, pairs };
}

/** Numbers elements in order of first appearance. Those with the same corners, in any order, get the same number. */
export function numberDistinct(corners: Int32Array, width: number, count: number): Int32Array {
  const hashes = new Int32Array(count);
  for (let element = 0; element < count; element++) {
    let hash = 0;
    for (let k = 0; k < width; k++) hash = (hash + scramble(corners[width * element + k] + 1)) | 0;
    hashes[element] = hash;
  }
  // At first this holds one more than the element that each repeats, or 0.
  const numbers = new Int32Array(count);
  findRepeats(
    hashes,
    (a, b) => sameCorners(corners, width, a, b),
    (element, first) => (numbers[element] = first + 1),
  );
  for (let element = 0, distinct = 0; element < count; element++) {
    numbers[element] = numbers[element] === 0 ? distinct++ : numbers[numbers[element] - 1];
  }
  return numbers;
}

function sameCorners(corners: Int32Array, width: number, first: number, second: number): boolean {
  for (let i = 0; i < width; i++) {
    let inFirst = false;
    let inSecond = false;
    for (let j = 0; j < width; j++) {
      inFirst ||= corners[width * first + j] === corners[width * second + i];
      inSecond ||= corners[width * second + j] === corners[width * first + i];
    }
    if (!inFirst || !inSecond) return false;
  }
  return true;
}

/** For each node, the first that lies exactly where it does. */
export function firstAtPoint(points: Float64Array, dimension: number): Int32Array {
  const words = new Int32Array(points.buffer, points.byteOffset, 2 * points.length);
  const hashes = new Int32Array(points.length / dimension);
  for (let node = 0; node < hashes.length; node++) {
    let hash = 0;
    for (let i = dimension * node; i < dimension * (node + 1); i++) {
      // 0 and −0 differ in their bits.
      hash = points[i] === 0 ? scramble(hash + 1) : scramble(scramble(hash ^ words[2 * i]) ^ words[2 * i + 1]);
    }
    hashes[node] = hash;
  }
  const coordinates = (node: number) => points.subarray(dimension * node, dimension * (node + 1));
  const firsts = hashes.map((_, node) => node);
  findRepeats(
    hashes,
    (a, b) => coordinates(a).every((value, k) => value === points[dimension * b + k]),
    (node, first) => (firsts[node] = first),
  );
  return firsts;
}
