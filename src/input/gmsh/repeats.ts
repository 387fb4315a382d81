// Finds repeated elements and nodes, with hash tables in typed arrays.

function scramble(word: number): number {
  const mixed = Math.imul(word ^ (word >>> 16), 0x45d9f3b);
  return Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) ^ (mixed >>> 13);
}

/** Slots hold one more than an index, so that 0 is free. */
function tableFor(count: number): Int32Array {
  return new Int32Array(2 ** Math.ceil(Math.log2(1.5 * count + 2)));
}

/** Numbers elements in order of first appearance. Those with the same corners, in any order, get the same number. */
export function numberDistinct(corners: Int32Array, width: number, count: number): Int32Array {
  const numbers = new Int32Array(count);
  const table = tableFor(count);
  const hashes = new Int32Array(count);
  const mask = table.length - 1;
  for (let element = 0; element < count; element++) {
    let hash = 0;
    for (let k = 0; k < width; k++) hash = (hash + scramble(corners[width * element + k])) | 0;
    hashes[element] = hash;
  }
  let distinct = 0;
  for (let element = 0; element < count; element++) {
    const hash = hashes[element];
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const other = table[slot] - 1;
      if (other < 0) {
        table[slot] = element + 1;
        numbers[element] = distinct++;
        break;
      }
      if (hashes[other] === hash && sameCorners(corners, width, element, other)) {
        numbers[element] = numbers[other];
        break;
      }
    }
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

/** A node that lies exactly on an earlier one, or −1. */
export function findCoincident(points: Float64Array, dimension: number): number {
  const count = points.length / dimension;
  const words = new Int32Array(points.buffer, points.byteOffset, 2 * points.length);
  const table = tableFor(count);
  const hashes = new Int32Array(count);
  const mask = table.length - 1;
  for (let node = 0; node < count; node++) {
    let hash = 0;
    for (let i = dimension * node; i < dimension * (node + 1); i++) {
      // 0 and −0 differ in their bits.
      hash = points[i] === 0 ? scramble(hash + 1) : scramble(scramble(hash ^ words[2 * i]) ^ words[2 * i + 1]);
    }
    hashes[node] = hash;
  }
  for (let node = 0; node < count; node++) {
    let slot = hashes[node] & mask;
    for (; table[slot] !== 0; slot = (slot + 1) & mask) {
      const other = table[slot] - 1;
      let same = hashes[other] === hashes[node];
      for (let k = 0; same && k < dimension; k++) same = points[dimension * node + k] === points[dimension * other + k];
      if (same) return node;
    }
    table[slot] = node + 1;
  }
  return -1;
}
