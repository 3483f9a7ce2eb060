/** Seeded random numbers, the same on every machine: a counter, scrambled by multiplying and shifting. */
export class Random {
  constructor(private counter: number) {}

  /** From 0, and below 1. */
  next(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    let bits = Math.imul(this.counter ^ (this.counter >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  pick<T>(options: readonly T[]): T {
    return options[Math.floor(this.next() * options.length)];
  }

  /** An index, in proportion to the weights. */
  draw(weights: readonly number[]): number {
    let left = this.next() * weights.reduce((a, b) => a + b);
    let index = 0;
    for (; index < weights.length - 1 && left >= weights[index]; index++) left -= weights[index];
    return index;
  }

  /** Each of `options` once, drawn only as far as they are read. */
  *shuffled<T>(options: readonly T[]): Generator<T> {
    const left = [...options];
    while (left.length > 0) yield left.splice(Math.floor(this.next() * left.length), 1)[0];
  }
}
