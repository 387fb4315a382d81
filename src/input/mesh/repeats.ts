// Finds repeated elements and nodes by hashing.
import { withRoom } from "../growing.js";

export function scramble(word: number): number {
  const mixed = Math.imul(word ^ (word >>> 16), 0x45d9f3b);
  return Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) ^ (mixed >>> 13);
}

const powerOfTwoFrom = (least: number) => 2 ** Math.ceil(Math.log2(Math.max(least, 1)));

/** A Bloom filter has three bits for a hash, all in one word so that a look costs one miss of the cache at most. */
function filterBits(hash: number): number {
  const mixed = Math.imul(hash, 0x2c1b3c6d);
  return (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17));
}

/** Adds hashes to a filter. Those that it seems to hold already go to `again`. Gives how many they are. */
function sift(hashes: Int32Array, seen: Int32Array, again: Int32Array): number {
  let count = 0;
  for (let item = 0; item < hashes.length; item++) {
    const hash = hashes[item];
    const bits = filterBits(hash);
    const word = seen[hash & (seen.length - 1)];
    seen[hash & (seen.length - 1)] = word | bits;
    if ((word & bits) !== bits) continue;
    again[hash & (again.length - 1)] |= bits;
    count++;
  }
  return count;
}

function itemsIn(filter: Int32Array, hashes: Int32Array, expected: number): Int32Array {
  let items = new Int32Array(expected);
  let count = 0;
  for (let item = 0; item < hashes.length; item++) {
    const bits = filterBits(hashes[item]);
    if ((filter[hashes[item] & (filter.length - 1)] & bits) !== bits) continue;
    items = withRoom(items, count + 1);
    items[count++] = item;
  }
  return items.subarray(0, count);
}

/**
 * Pairs of an item that equals an earlier one, and the first such, in order. Most meshes have none, so filters, which
 * are far smaller than a table of all items, first clear all but a few in a hundred.
 */
function findRepeats(hashes: Int32Array, equal: (a: number, b: number) => boolean): Int32Array {
  const words = powerOfTwoFrom(hashes.length / 2);
  const again = new Int32Array(Math.ceil(words / 8));
  const most = sift(hashes, new Int32Array(words), again);
  const suspects = itemsIn(again, hashes, 2 * most);
  // A slot holds one more than an item, so that 0 is free.
  const table = new Int32Array(powerOfTwoFrom(2 * suspects.length));
  const mask = table.length - 1;
  const pairs = new Int32Array(2 * most);
  let length = 0;
  for (let i = 0; i < suspects.length; i++) {
    const item = suspects[i];
    let slot = scramble(hashes[item]) & mask;
    while (table[slot] !== 0 && !(hashes[table[slot] - 1] === hashes[item] && equal(table[slot] - 1, item))) {
      slot = (slot + 1) & mask;
    }
    if (table[slot] === 0) table[slot] = item + 1;
    else {
      pairs[length++] = item;
      pairs[length++] = table[slot] - 1;
    }
  }
  return pairs.subarray(0, length);
}

/** Elements with the same corners, in any order, are repeats. */
export function repeatedElements(corners: Int32Array, width: number, count: number): Int32Array {
  return findRepeats(elementHashes(corners, width, count), (a, b) => sameCorners(corners, width, a, b));
}

/** Numbers items in order of first appearance, given the pairs of repeats among them. */
export function numberItems(repeats: Int32Array, count: number): Int32Array {
  const numbers = new Int32Array(count);
  for (let item = 0, at = 0; item < count; item++) {
    if (at < repeats.length && repeats[at] === item) {
      numbers[item] = numbers[repeats[at + 1]];
      at += 2;
    } else numbers[item] = item - (at >> 1);
  }
  return numbers;
}

export function numberDistinct(corners: Int32Array, width: number, count: number): Int32Array {
  return numberItems(repeatedElements(corners, width, count), count);
}

function elementHashes(corners: Int32Array, width: number, count: number): Int32Array {
  const hashes = new Int32Array(count);
  for (let element = 0; element < count; element++) {
    let hash = 0;
    for (let k = 0; k < width; k++) hash = (hash + scramble(corners[width * element + k] + 1)) | 0;
    hashes[element] = hash;
  }
  return hashes;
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

/** Pairs of a node that lies exactly where an earlier one does, and the first such, in order. */
export function repeatedPoints(points: Float64Array, dimension: number): Int32Array {
  return findRepeats(pointHashes(points, dimension), (a, b) => {
    for (let k = 0; k < dimension; k++) if (points[dimension * a + k] !== points[dimension * b + k]) return false;
    return true;
  });
}

/** For each node, the first that lies exactly where it does. */
export function firstAtPoint(points: Float64Array, dimension: number): Int32Array {
  const repeats = repeatedPoints(points, dimension);
  const firsts = new Int32Array(points.length / dimension).map((_, node) => node);
  for (let at = 0; at < repeats.length; at += 2) firsts[repeats[at]] = repeats[at + 1];
  return firsts;
}

function pointHashes(points: Float64Array, dimension: number): Int32Array {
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
  return hashes;
}
