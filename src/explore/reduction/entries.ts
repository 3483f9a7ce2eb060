/** The part of a configuration that symmetry must rename, and not only sort. */
import { grow } from '../buffers.js';
import type { Layout, Plan } from '../store/layout.js';

/** Pairs of a slot and its id. Objects and cells in their initial state are left out. */
export class Entries {
  pairs = new Int32Array(64);
  length = 0;

  add(slot: number, id: number): void {
    if (this.length === this.pairs.length) this.pairs = grow(this.pairs, this.length + 2);
    this.pairs[this.length++] = slot;
    this.pairs[this.length++] = id;
  }

  /** Equal for equal configurations, and ordered the same in every layout. */
  text(): string {
    const items: number[] = [];
    for (let at = 0; at < this.length; at += 2) items.push(this.pairs[at] * 2 ** 31 + this.pairs[at + 1]);
    return Float64Array.from(items).sort().join();
  }
}

/** Where that part lies in one layout. */
export class MovingSlots {
  readonly plan: Plan;
  readonly slots: Int32Array;
  /** Their bits in each word, and the slot of each of those bits. */
  readonly masks: Int32Array;
  readonly byWord: Int32Array;
  /** Room for one packed configuration. */
  readonly source: Int32Array;

  /** The local states of the first `processes` mention processes too. */
  constructor({ plan, words }: Layout, processes: number) {
    this.plan = plan;
    this.slots = Int32Array.from([...Array(processes).keys(), ...plan.naming]);
    this.masks = new Int32Array(this.slots.length > 0 ? words : 0);
    this.byWord = new Int32Array(32 * words);
    this.source = new Int32Array(words);
    for (const slot of this.slots) {
      const [word, shift, width] = plan.places[slot] ?? [0, 0, 0];
      this.masks[word] |= (2 ** width - 1) << shift;
      this.byWord.fill(slot, 32 * word + shift, 32 * word + shift + width);
    }
  }
}
