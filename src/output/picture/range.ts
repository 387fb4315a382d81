// The least and the greatest of a field.

export interface Range {
  least: number;
  greatest: number;
}

/** Of the finite values. */
export function rangeOf(values: ArrayLike<number>): Range {
  let [least, greatest] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    least = Math.min(least, values[i]);
    greatest = Math.max(greatest, values[i]);
  }
  return least <= greatest ? { least, greatest } : { least: 0, greatest: 0 };
}

export function spanOf({ least, greatest }: Range): number {
  return greatest - least;
}

/** But for round-off. */
export function isConstant(range: Range): boolean {
  return spanOf(range) <= 1e-12 * Math.abs(range.least);
}

export function joined(a: Range, b: Range): Range {
  return { least: Math.min(a.least, b.least), greatest: Math.max(a.greatest, b.greatest) };
}

/** Of the finite values in all of `count` frames. */
export function rangeOver(count: number, frameOf: (index: number) => ArrayLike<number>): Range {
  const ends: number[] = [];
  for (let index = 0; index < count; index++) {
    const frame = frameOf(index);
    const { least, greatest } = rangeOf(frame);
    if (Array.prototype.some.call(frame, Number.isFinite)) ends.push(least, greatest);
  }
  return rangeOf(ends);
}
