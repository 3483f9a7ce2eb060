/** What a permutation of the processes makes of each slot and id. It is worked out once, from their texts. */
import { renameCallers } from '../../model/value.js';
import { grow } from '../buffers.js';
import type { Dictionary } from '../tables/dictionary.js';
import { RENAMINGS } from '../tables/notebook.js';
import { PairTable, Trie } from '../tables/pair-table.js';
import { coloursOf } from './colours.js';
import type { Members } from './members.js';

export interface Permutation {
  /** The new position of each process. */
  readonly positions: readonly number[];
  /** From a slot and an id to their images. */
  readonly images: PairTable;
}

/** The images are only a cache, so they are dropped when there are more than this. */
const MOST_IMAGES = 2_000_000;

const AS_JSON = { write: JSON.stringify, read: (page: string): number[] => JSON.parse(page) };

export class Renamings {
  private orders = new Trie();
  private permutations: (Permutation | undefined)[] = [];
  private swaps: Permutation[] = [];
  private images = 0;
  /** For each slot, a row for each id: 1 once it is filled, the colour of each process, and 1 for each swap known to keep it. */
  private readonly colours: Int32Array[] = [];

  constructor(
    private readonly dictionary: Dictionary,
    /** Set if local states mention processes too. */
    readonly members: Members | undefined,
  ) {}

  /** The permutation that moves process `order[i]` to position i. */
  permutationFor(order: ArrayLike<number>): Permutation {
    if (this.images > MOST_IMAGES) this.forget();
    let node = 0;
    const bits = 32 - Math.clz32(order.length);
    for (let at = 0; at < order.length; ) {
      let digits = 0;
      for (let used = bits; used < 32 && at < order.length; used += bits) digits = (digits << bits) | order[at++];
      node = this.orders.child(node, digits);
    }
    let permutation = this.permutations[node];
    if (!permutation) {
      const listed = Array.from(order);
      permutation = { positions: listed.map((_, process) => listed.indexOf(process)), images: new PairTable(0) };
      while (this.permutations.length < node) this.permutations.push(undefined);
      this.permutations[node] = permutation;
    }
    return permutation;
  }

  /** Swaps `position` with `before`, the one before it in its class. */
  swapOf(position: number, before: number): Permutation {
    if (!this.swaps[position]) {
      const order = [...this.dictionary.system.classOf.keys()].with(position, before).with(before, position);
      const swap = this.permutationFor(order);
      this.swaps[position] = swap;
    }
    return this.swaps[position];
  }

  /** Where the new slot and id are in `permutation.images.cells`. */
  imageOf({ positions, images }: Permutation, slot: number, id: number): number {
    const found = images.find(slot, id);
    if (found >= 0) return found;
    const { dictionary, members } = this;
    this.images++;
    if (slot < dictionary.emptySlot) {
      return images.add(slot, id, positions[slot], members ? members.imageOf(slot, id, positions) : id);
    }
    const rename = (text: string) =>
      renameCallers(text, (process) => positions[process], dictionary.system.memory.resolve);
    const workOut = () => {
      const key = dictionary.keyOf(slot);
      const image = key === undefined ? slot : dictionary.slotBeside(slot, rename(key));
      return [image, dictionary.idOf(image, rename(dictionary.textOf(slot, id)))];
    };
    const [image, value] = dictionary.notebook.recall(RENAMINGS, () => `${slot} ${id} ${positions}`, workOut, AS_JSON);
    return images.add(slot, id, image, value);
  }

  /** Adds to each process a number that says how the entry mentions it, which no permutation changes. 0 if it does not. */
  addColours(slot: number, id: number, sums: Float64Array, times: number): void {
    if (id === 0 && slot >= sums.length) return;
    const row = id * (2 * sums.length + 1);
    const known = this.rowsWith(slot, id, row);
    for (let process = 0; process < sums.length; process++) sums[process] += times * known[row + 1 + process];
  }

  /**
   * Sets `twins` to 0 at each of `count` `ties` whose swap with `previous` takes an entry out of the configuration.
   * `held` has one more than the id in each of its slots.
   */
  testSwaps(
    slot: number,
    id: number,
    ties: Int32Array,
    count: number,
    previous: Int8Array,
    held: Int32Array,
    twins: Uint8Array,
  ): void {
    const row = id * (2 * twins.length + 1);
    const known = this.rowsWith(slot, id, row);
    for (let k = 0; k < count; k++) {
      const position = ties[k];
      const at = row + 1 + twins.length + position;
      if (known[at] === 1 || twins[position] === 0) continue;
      const swap = this.swapOf(position, previous[position]);
      const found = this.imageOf(swap, slot, id);
      const { cells } = swap.images;
      if (cells[found] === slot && cells[found + 1] === id) known[at] = 1;
      if (held[cells[found]] !== cells[found + 1] + 1) twins[position] = 0;
    }
  }

  private rowsWith(slot: number, id: number, row: number): Int32Array {
    const known = this.colours[slot];
    return known === undefined || row >= known.length || known[row] === 0 ? this.colour(slot, id, row) : known;
  }

  private colour(slot: number, id: number, row: number): Int32Array {
    const { emptySlot } = this.dictionary;
    const colours = slot < emptySlot ? this.members?.coloursOf(slot, id) : this.coloursOfState(slot, id);
    while (this.colours.length <= slot) this.colours.push(new Int32Array(0));
    this.colours[slot] = grow(this.colours[slot], row + 2 * emptySlot + 1);
    this.colours[slot].set([1, ...(colours ?? [])], row);
    return this.colours[slot];
  }

  private coloursOfState(slot: number, id: number): number[] {
    const { dictionary } = this;
    const parts = [JSON.stringify(dictionary.nameOf(slot)), dictionary.keyOf(slot) ?? 0, dictionary.textOf(slot, id)];
    return coloursOf(`[${parts}]`, dictionary.system.classOf);
  }

  private forget(): void {
    this.orders = new Trie();
    this.permutations = [];
    this.swaps = [];
    this.images = 0;
  }
}
