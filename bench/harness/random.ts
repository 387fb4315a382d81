// Random choices that a seed fixes, alike on every machine.

export class Random {
  constructor(private state: number) {}

  /** In [0, 1), by Mulberry32, whose streams from neighbouring seeds do not resemble each other. */
  next(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.next() * choices.length)];
  }

  /** To three digits, so that it reads well in a source. */
  between(least: number, most: number): number {
    return Number((least + this.next() * (most - least)).toPrecision(3));
  }
}
