// Typed arrays that grow as they fill.

/** `array` if it holds `length` entries, else a copy that does, at least twice as long. */
export function withRoom<T extends Int32Array | Float64Array | Uint8Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

/** The first `length` entries, in a buffer of just that size. */
export function trimmed<T extends Int32Array | Float64Array>(array: T, length: number): T {
  return length === array.length ? array : (array.slice(0, length) as T);
}
