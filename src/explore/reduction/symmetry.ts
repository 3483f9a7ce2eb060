/**
 * Picks one representative for all configurations that differ only by permuting the processes of a class. It sorts
 * each class by local state, and then by how the rest of the configuration mentions each process. Cells move with the
 * processes that their keys name. Among the arrangements of what is still tied, it takes the least.
 */
import { requireEqualTreatment } from '../../model/equal-treatment.js';
import { tick } from '../../model/guard.js';
import { grow } from '../buffers.js';
import { type Dictionary, MAX_SLOTS } from '../dictionary.js';
import type { Layout } from '../layout.js';
import type { Members } from './members.js';
import { type Permutation, Renamings } from './renamings.js';

/** The slots that symmetry renames, as pairs of a slot and its id. Those of objects in their initial state are left out. */
class Entries {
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

export class Symmetry {
  /** After `canonicalize`: the position that each process of the representative came from. */
  readonly order: Uint8Array;
  readonly renamings: Renamings;
  /** The position before each one in its class, or -1. */
  private readonly previous: Int8Array;
  /** By position: the local id, and the sum of the colours that entries give the process. */
  private readonly ids: Int32Array;
  private readonly colours: Float64Array;
  private entries = new Entries();
  private spare = new Entries();
  /** The entries by slot, while ties are looked at. */
  private readonly held = new Int32Array(MAX_SLOTS);

  constructor(
    private readonly dictionary: Dictionary,
    private readonly layout: Layout,
    members: Members | undefined,
  ) {
    const { classOf } = dictionary.system;
    requireEqualTreatment(dictionary.system);
    this.renamings = new Renamings(dictionary, members);
    this.previous = Int8Array.from(classOf, (first, process) => classOf.slice(0, process).lastIndexOf(first));
    this.order = new Uint8Array(classOf.length);
    this.ids = new Int32Array(classOf.length);
    this.colours = new Float64Array(classOf.length);
  }

  /** Turns a packed configuration into its representative, and tells whether that fits the layout. */
  canonicalize(packed: Int32Array, base: number): boolean {
    const { layout, ids, entries } = this;
    const { naming } = layout.plan;
    for (let process = 0; process < ids.length; process++) ids[process] = layout.read(packed, base, process);
    entries.length = 0;
    for (let k = 0; k < naming.length; k++) {
      const id = layout.read(packed, base, naming[k]);
      if (id !== 0) entries.add(naming[k], id);
    }
    if (!this.arrange()) return true;
    for (let k = 0; k < naming.length; k++) layout.write(packed, base, naming[k], 0);
    return this.write(packed, base);
  }

  /** The same for the ids of a vector, which need not fit. The words must be 0. */
  pack(vector: ReadonlyMap<number, number>, packed: Int32Array): boolean {
    this.entries.length = 0;
    let fits = true;
    for (const [slot, id] of vector) {
      if (slot < this.ids.length) this.ids[slot] = id;
      else if (!this.dictionary.seesCaller(slot)) fits = this.layout.write(packed, 0, slot, id) && fits;
      else if (id !== 0) this.entries.add(slot, id);
    }
    this.arrange();
    return this.write(packed, 0) && fits;
  }

  private write(packed: Int32Array, base: number): boolean {
    const { layout, ids } = this;
    const { pairs, length } = this.entries;
    let fits = true;
    for (let at = 0; at < ids.length; at++) fits = layout.write(packed, base, at, ids[at]) && fits;
    for (let at = 0; at < length; at += 2) fits = layout.write(packed, base, pairs[at], pairs[at + 1]) && fits;
    return fits;
  }

  /** Brings `ids` and `entries` into the order of the representative, and tells whether they may have changed. */
  private arrange(): boolean {
    const { renamings, colours, ids } = this;
    // Local states that mention processes are entries like any other, and sort by their colours alone.
    for (let process = 0; renamings.members && process < ids.length; process++) {
      this.entries.add(process, ids[process]);
      ids[process] = 0;
    }
    const { pairs, length } = this.entries;
    for (let process = 0; process < colours.length; process++) colours[process] = 0;
    for (let at = 0; at < length; at += 2) renamings.addColours(pairs[at], pairs[at + 1], colours);
    const moved = this.sort();
    if (length === 0) return moved;
    if (moved) {
      const renamed = this.rename(this.entries, renamings.permutationFor(this.order), this.spare);
      this.spare = this.entries;
      this.entries = renamed;
    }
    if (this.tiesAreTwins()) return moved;
    this.breakTies();
    return true;
  }

  private sort(): boolean {
    const { ids, colours, order, previous } = this;
    let moved = false;
    for (let process = 0; process < ids.length; process++) {
      const id = ids[process];
      const colour = colours[process];
      let at = process;
      for (let before = previous[at]; before >= 0; before = previous[at]) {
        if (ids[before] < id || (ids[before] === id && colours[before] <= colour)) break;
        ids[at] = ids[before];
        colours[at] = colours[before];
        order[at] = order[before];
        at = before;
        moved = true;
      }
      ids[at] = id;
      colours[at] = colour;
      order[at] = process;
    }
    return moved;
  }

  /** Whether swapping it with the one before could make a difference, although they sort alike. */
  private isTied(position: number): boolean {
    const { ids, colours } = this;
    const before = this.previous[position];
    return (
      before >= 0 && colours[position] !== 0 && ids[before] === ids[position] && colours[before] === colours[position]
    );
  }

  private rename({ pairs, length }: Entries, permutation: Permutation, into: Entries): Entries {
    into.length = 0;
    for (let at = 0; at < length; at += 2) {
      const found = this.renamings.imageOf(permutation, pairs[at], pairs[at + 1]);
      into.add(permutation.images.cells[found], permutation.images.cells[found + 1]);
    }
    return into;
  }

  /** Whether each swap of tied neighbours leaves the configuration as it is. That is the usual case. */
  private tiesAreTwins(): boolean {
    const { held, renamings, previous } = this;
    const { pairs, length } = this.entries;
    let [filled, twins] = [false, true];
    try {
      for (let position = 1; position < previous.length && twins; position++) {
        if (!this.isTied(position)) continue;
        for (let at = 0; at < length && !filled; at += 2) held[pairs[at]] = pairs[at + 1] + 1;
        filled = true;
        const swap = renamings.swapOf(position, previous[position]);
        for (let at = 0; at < length && twins; at += 2) {
          const found = renamings.imageOf(swap, pairs[at], pairs[at + 1]);
          twins = held[swap.images.cells[found]] === swap.images.cells[found + 1] + 1;
        }
      }
    } finally {
      for (let at = 0; at < length && filled; at += 2) held[pairs[at]] = 0;
    }
    return twins;
  }

  /** Swaps of tied neighbours reach every arrangement of the ties. */
  private breakTies(): void {
    const reached = new Map([[this.entries.text(), { entries: this.entries, order: [...this.order] }]]);
    for (const { entries, order } of reached.values()) {
      tick();
      for (const [at, before] of this.previous.entries()) {
        if (!this.isTied(at)) continue;
        const swapped = this.rename(entries, this.renamings.swapOf(at, before), new Entries());
        const text = swapped.text();
        if (reached.has(text)) continue;
        reached.set(text, { entries: swapped, order: order.with(at, order[before]).with(before, order[at]) });
      }
    }
    const [, least] = [...reached].reduce((a, b) => (b[0] < a[0] ? b : a));
    this.entries = least.entries;
    this.order.set(least.order);
  }
}
