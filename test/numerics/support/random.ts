/** A seeded source of choices (a Weyl sequence through an integer hash), so that a seed names a case for ever. */
export class Random {
  constructor(private counter: number) {
    this.counter = Math.imul(counter + 1, 0x2c1b3c6d);
  }

  /** Four significant digits, which keeps problem files readable. */
  between(from: number, to: number): number {
    return Number((from + (to - from) * this.unit()).toPrecision(4));
  }

  /** 10 to a power between the two. */
  magnitude(from: number, to: number): number {
    return Number((10 ** this.between(from, to)).toPrecision(3));
  }

  /** Both ends included. */
  integer(from: number, to: number): number {
    return from + Math.floor((to - from + 1) * this.unit());
  }

  chance(probability: number): boolean {
    return this.unit() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.integer(0, choices.length - 1)];
  }

  unit(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    let bits = Math.imul(this.counter ^ (this.counter >>> 16), 0x7feb352d);
    bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }
}

export function seeds(count: number, first = 1): number[] {
  return Array.from({ length: count }, (_, k) => first + k);
}
