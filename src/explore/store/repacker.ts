/** Rewrites packed configurations from one plan to another. */
import type { Plan } from './layout.js';

const NOWHERE = [0, 0, 0] as const;

export class Repacker {
  /** For each slot with bits: its word, shift and mask, and then those that it gets. */
  private readonly moves: Int32Array;
  private readonly scratch: Int32Array;

  constructor(
    private readonly from: Plan,
    private readonly to: Plan,
  ) {
    const field = ([word, shift, width]: Plan['places'][number] = NOWHERE) => [word, shift, 2 ** width - 1];
    this.moves = Int32Array.from(
      from.places.flatMap((place, slot) => (place[2] === 0 ? [] : [...field(place), ...field(to.places[slot])])),
    );
    this.scratch = new Int32Array(to.words);
  }

  /** Rewrites the configuration at `base` into `target` at `at`, which may be the same place. Tells whether it fits. */
  rewrite(source: Int32Array, base: number, target: Int32Array, at: number): boolean {
    const { moves, scratch } = this;
    let excess = 0;
    for (let m = 0; m < moves.length; m += 6) {
      const id = (source[base + moves[m]] >>> moves[m + 1]) & moves[m + 2];
      scratch[moves[m + 3]] |= id << moves[m + 4];
      excess |= id & ~moves[m + 5];
    }
    for (let w = 0; w < scratch.length; w++) {
      target[at + w] = scratch[w];
      scratch[w] = 0;
    }
    return excess === 0;
  }

  /** Where each bit goes, counted through the words. One that the new plan lacks is 0 in every configuration. */
  destinations(): Int32Array {
    const bits = new Int32Array(32 * this.from.words);
    for (const [slot, [word, shift, width]] of this.from.places.entries()) {
      const [toWord, toShift] = this.to.places[slot];
      for (let bit = 0; bit < width; bit++) bits[32 * word + shift + bit] = 32 * toWord + toShift + bit;
    }
    return bits;
  }
}
