/**
 * Picks one representative for all configurations that differ only by permuting the processes of a class. It sorts
 * each class by local state, and then by how the rest of the configuration mentions each process. Cells move with the
 * processes that their keys name. Among the arrangements of what is still tied, it takes the least.
 */

import { requireEqualTreatment } from '../../model/equal-treatment.js';
import { tick } from '../../model/guard.js';
import { previousInClass } from '../../model/system.js';
import type { Layout } from '../store/layout.js';
import { type Dictionary, MAX_SLOTS } from '../tables/dictionary.js';
import { Entries, MovingSlots } from './entries.js';
import type { Members } from './members.js';
import { type Permutation, Renamings } from './renamings.js';

export class Symmetry {
  /** After `canonicalize`: the position that each process of the representative came from. */
  readonly order: Uint8Array;
  readonly renamings: Renamings;
  /** The position before each one in its class, or -1. */
  private readonly previous: Int8Array;
  private readonly next: Int8Array;
  /** By position: the local id, unless local states are entries too, and the sum of the colours that entries give. */
  private readonly ids: Int32Array;
  private readonly colours: Float64Array;
  /** Those of the configuration whose successors come next. */
  private readonly sourceIds: Int32Array;
  private readonly sourceColours: Float64Array;
  /** The positions that are tied with the one before, and 1 for each that can also swap with it and change nothing. */
  private readonly ties: Int32Array;
  private readonly twins: Uint8Array;
  private readonly sourceTwins: Uint8Array;
  private moving: MovingSlots;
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
    this.previous = Int8Array.from(previousInClass(classOf));
    this.next = Int8Array.from(classOf, (first, process) => classOf.indexOf(first, process + 1));
    this.order = new Uint8Array(classOf.length);
    this.sourceIds = new Int32Array(classOf.length);
    this.ties = new Int32Array(classOf.length);
    this.twins = new Uint8Array(classOf.length);
    this.sourceTwins = new Uint8Array(classOf.length);
    this.ids = new Int32Array(classOf.length);
    this.colours = new Float64Array(classOf.length);
    this.sourceColours = new Float64Array(classOf.length);
    this.moving = new MovingSlots(layout, members ? classOf.length : 0);
  }

  /** Must be given a representative, with its local ids, before its successors are. They differ from it in a few slots. */
  beginWith(packed: Int32Array, locals: Int32Array): void {
    const { layout, renamings, sourceIds, sourceColours, sourceTwins, ids, colours, previous, twins } = this;
    if (this.moving.plan !== layout.plan) this.moving = new MovingSlots(layout, renamings.members ? ids.length : 0);
    const { slots, source } = this.moving;
    for (let process = 0; process < ids.length; process++) {
      ids[process] = sourceIds[process] = renamings.members ? 0 : locals[process];
      colours[process] = 0;
      sourceTwins[process] = previous[process] >= 0 && ids[previous[process]] === ids[process] ? 1 : 0;
    }
    if (slots.length === 0) return;
    for (let w = 0; w < source.length; w++) source[w] = packed[w];
    for (let k = 0; k < slots.length; k++) renamings.addColours(slots[k], layout.read(packed, 0, slots[k]), colours, 1);
    const count = this.listTies();
    if (count > 0) {
      this.gather(packed, 0);
      this.tiesAreTwins(count);
    }
    for (let process = 0; process < ids.length; process++) {
      sourceColours[process] = colours[process];
      if (sourceTwins[process] === 0) continue;
      if (colours[previous[process]] !== colours[process] || (colours[process] !== 0 && twins[process] === 0))
        sourceTwins[process] = 0;
    }
  }

  /** Whether `process` can swap there with the one before it and change nothing, and that is in `set`, or `set` is -1. */
  hasTwinAmong(process: number, set: number): boolean {
    return this.sourceTwins[process] === 1 && ((set >> this.previous[process]) & 1) === 1;
  }

  /** Turns the successor that took `mover` to `local` into its representative, and tells whether that fits the layout. */
  canonicalize(packed: Int32Array, base: number, mover: number, local: number): boolean {
    const { ids, sourceIds } = this;
    const { slots, masks } = this.moving;
    if (slots.length === 0) return this.insert(packed, base, mover, local);
    for (let process = 0; process < ids.length; process++) ids[process] = sourceIds[process];
    if (!this.renamings.members) ids[mover] = local;
    this.recolour(packed, base);
    const moved = this.sort();
    if (!moved && this.listTies() === 0) return true;
    this.gather(packed, base);
    if (!this.arrange(moved)) return true;
    for (let w = 0; w < masks.length; w++) packed[base + w] &= ~masks[w];
    return this.write(packed, base);
  }

  /** The same for the ids of a vector, which need not fit. The words must be 0. */
  pack(vector: ReadonlyMap<number, number>, packed: Int32Array): boolean {
    const { entries, ids, colours, renamings } = this;
    entries.length = 0;
    ids.fill(0);
    colours.fill(0);
    let fits = true;
    for (const [slot, id] of vector) {
      const isLocal = slot < ids.length;
      if (isLocal ? renamings.members : this.dictionary.seesCaller(slot)) {
        if (isLocal || id !== 0) entries.add(slot, id);
        renamings.addColours(slot, id, colours, 1);
      } else if (isLocal) ids[slot] = id;
      else fits = this.layout.write(packed, 0, slot, id) && fits;
    }
    this.arrange(this.sort());
    return this.write(packed, 0) && fits;
  }

  /** Where nothing names a process, the others are in order already. All slots of a class have one width. */
  private insert(packed: Int32Array, base: number, mover: number, local: number): boolean {
    const { layout, sourceIds, order, previous, next } = this;
    for (let process = 0; process < order.length; process++) order[process] = process;
    const isLower = local < sourceIds[mover];
    const neighbours = isLower ? previous : next;
    let at = mover;
    for (
      let other = neighbours[at];
      other >= 0 && (isLower ? sourceIds[other] > local : sourceIds[other] < local);
      other = neighbours[at]
    ) {
      layout.write(packed, base, at, sourceIds[other]);
      order[at] = other;
      at = other;
    }
    order[at] = mover;
    return layout.write(packed, base, at, local);
  }

  private gather(packed: Int32Array, base: number): void {
    const { entries, layout } = this;
    const { slots } = this.moving;
    entries.length = 0;
    for (let k = 0; k < slots.length; k++) {
      const id = layout.read(packed, base, slots[k]);
      if (id !== 0 || slots[k] < this.ids.length) entries.add(slots[k], id);
    }
  }

  private recolour(packed: Int32Array, base: number): void {
    const { colours, sourceColours, renamings } = this;
    const { fields } = this.layout;
    const { byWord, masks, source } = this.moving;
    for (let process = 0; process < colours.length; process++) colours[process] = sourceColours[process];
    for (let w = 0; w < masks.length; w++) {
      const word = packed[base + w];
      for (let changed = (word ^ source[w]) & masks[w]; changed !== 0; ) {
        const slot = byWord[32 * w + 31 - Math.clz32(changed)];
        const shift = fields[4 * slot + 1];
        const mask = fields[4 * slot + 2];
        renamings.addColours(slot, (source[w] >>> shift) & mask, colours, -1);
        renamings.addColours(slot, (word >>> shift) & mask, colours, 1);
        changed &= ~(mask << shift);
      }
    }
  }

  private write(packed: Int32Array, base: number): boolean {
    const { layout, ids } = this;
    const { pairs, length } = this.entries;
    let fits = true;
    for (let at = 0; !this.renamings.members && at < ids.length; at++)
      fits = layout.write(packed, base, at, ids[at]) && fits;
    for (let at = 0; at < length; at += 2) fits = layout.write(packed, base, pairs[at], pairs[at + 1]) && fits;
    return fits;
  }

  /** Brings `entries` into the order of the representative, once it is sorted, and tells whether anything has moved. */
  private arrange(moved: boolean): boolean {
    if (this.entries.length === 0) return moved;
    if (moved) {
      const renamed = this.rename(this.entries, this.renamings.permutationFor(this.order), this.spare);
      this.spare = this.entries;
      this.entries = renamed;
    }
    const count = this.listTies();
    if (count === 0 || this.tiesAreTwins(count)) return moved;
    this.breakTies();
    return true;
  }

  private listTies(): number {
    let count = 0;
    for (let position = 1; position < this.ids.length; position++)
      if (this.isTied(position)) this.ties[count++] = position;
    return count;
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

  /** Fills `twins` for `count` ties, and tells whether each of those swaps changes nothing. That is the usual case. */
  private tiesAreTwins(count: number): boolean {
    const { held, renamings, previous, ties, twins } = this;
    const { pairs, length } = this.entries;
    for (let k = 0; k < count; k++) twins[ties[k]] = 1;
    for (let at = 0; at < length; at += 2) held[pairs[at]] = pairs[at + 1] + 1;
    try {
      for (let at = 0; at < length; at += 2)
        renamings.testSwaps(pairs[at], pairs[at + 1], ties, count, previous, held, twins);
    } finally {
      for (let at = 0; at < length; at += 2) held[pairs[at]] = 0;
    }
    for (let k = 0; k < count; k++) if (twins[ties[k]] === 0) return false;
    return true;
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
