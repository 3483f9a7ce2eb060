/** What partial-order reduction must know of cells. */
import { mentionsCaller, mentionsUnordered, renameCallers } from '../../model/value.js';
import type { Dictionary } from '../tables/dictionary.js';

export class Families {
  private readonly families: number[] = [];
  private readonly wholes: number[] = [];

  constructor(
    private readonly dictionary: Dictionary,
    private readonly symmetric: boolean,
  ) {}

  /** One slot for all the cells that symmetry can move into each other, since a forecast holds for a whole class. */
  of(slot: number): number {
    this.families[slot] ??= this.find(slot);
    return this.families[slot];
  }

  /** The slot of the object that a slot is part of. */
  wholeOf(slot: number): number {
    this.wholes[slot] ??= slot > this.dictionary.emptySlot ? this.dictionary.wholeOf(slot) : slot;
    return this.wholes[slot];
  }

  private find(slot: number): number {
    const { dictionary } = this;
    const key = this.symmetric && slot > dictionary.emptySlot ? dictionary.keyOf(slot) : undefined;
    if (key === undefined || !mentionsCaller(key)) return slot;
    // With several processes of a class in a Set or Map, there is no one way to blur them.
    if (mentionsUnordered(key)) return dictionary.wholeOf(slot);
    const { classOf, memory } = dictionary.system;
    return dictionary.slotBeside(
      slot,
      renameCallers(key, (process) => classOf[process], memory.resolve),
    );
  }
}
