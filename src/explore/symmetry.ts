/**
 * Picks one representative for all configurations that differ only by permuting the processes of a class. It sorts
 * each class by local state. Where object states mention processes, it breaks ties by the least of those states.
 */
import { requireEqualTreatment } from '../model/equal-treatment.js';
import { decode, type Encoded, encode, mentionsCaller } from '../model/value.js';
import type { Dictionary } from './dictionary.js';
import type { Layout, Plan } from './layout.js';
import { Trie } from './pair-table.js';

/** Object states as they are once process `order[i]` has moved to position i. */
interface Arrangement<State> {
  readonly states: readonly State[];
  readonly order: readonly number[];
}

/** An object's state, with process p called `rename(p)`. */
export function renamed(dictionary: Dictionary, state: Encoded, rename: (process: number) => number): Encoded {
  return mentionsCaller(state) ? encode(decode(state, { resolve: dictionary.system.memory.resolve, rename })) : state;
}

const MOST_RENAMINGS = 200_000;

export class Symmetry {
  /** After `canonicalize`: the position that each process of the representative came from. */
  readonly order: Uint8Array;
  /** The position before each one in its class, or -1. */
  private readonly previous: Int8Array;
  private readonly ids: Int32Array;
  private cases = new Trie();
  private arrangements = new Map<number, Arrangement<number>>();
  private readonly renamings = new Map<string, Encoded>();
  private naming: Plan['naming'] = [];

  constructor(
    private readonly dictionary: Dictionary,
    private readonly layout: Layout,
  ) {
    const { classOf } = dictionary.system;
    requireEqualTreatment(dictionary.system);
    this.previous = Int8Array.from(classOf, (first, process) => classOf.slice(0, process).lastIndexOf(first));
    this.order = new Uint8Array(classOf.length);
    this.ids = new Int32Array(classOf.length);
  }

  /** Turns a packed configuration into its representative, and tells whether that fits the layout. */
  canonicalize(packed: Int32Array, base: number): boolean {
    const { layout, ids, order, previous } = this;
    let moved = false;
    let tied = false;
    for (let process = 0; process < ids.length; process++) {
      const id = layout.read(packed, base, process);
      let at = process;
      for (let before = previous[at]; before >= 0 && ids[before] > id; before = previous[at]) {
        ids[at] = ids[before];
        order[at] = order[before];
        at = before;
        moved = true;
      }
      tied ||= previous[at] >= 0 && ids[previous[at]] === id;
      ids[at] = id;
      order[at] = process;
    }
    if (moved) for (let at = 0; at < ids.length; at++) layout.write(packed, base, at, ids[at]);
    return layout.plan.naming.length === 0 || !(moved || tied) || this.renameObjects(packed, base);
  }

  private isTied(position: number): boolean {
    return this.previous[position] >= 0 && this.ids[this.previous[position]] === this.ids[position];
  }

  private renameObjects(packed: Int32Array, base: number): boolean {
    const { layout, order } = this;
    if (this.naming !== layout.plan.naming) this.forgetIfSlotsDiffer(layout.plan.naming);
    const { naming, cases } = this;
    let key = 0;
    for (let at = 0; at < order.length; at++) key = cases.child(key, 2 * order[at] + (this.isTied(at) ? 1 : 0));
    for (const slot of naming) key = cases.child(key, layout.read(packed, base, slot));
    let least = this.arrangements.get(key);
    if (!least) {
      const found = this.leastArrangement(
        naming.map((slot) => this.dictionary.textOf(slot, layout.read(packed, base, slot))),
      );
      least = { order: found.order, states: found.states.map((state, k) => this.dictionary.idOf(naming[k], state)) };
      this.arrangements.set(key, least);
    }
    let fits = true;
    for (let k = 0; k < naming.length; k++) fits = layout.write(packed, base, naming[k], least.states[k]) && fits;
    for (let at = 0; at < order.length; at++) order[at] = least.order[at];
    return fits;
  }

  private forgetIfSlotsDiffer(naming: Plan['naming']): void {
    if (naming.join() !== this.naming.join()) {
      this.cases = new Trie();
      this.arrangements = new Map();
    }
    this.naming = naming;
  }

  private rename(state: Encoded, order: readonly number[]): Encoded {
    if (order.every((from, at) => from === at)) return state;
    const key = `${order} ${state}`;
    if (this.renamings.size === MOST_RENAMINGS) this.renamings.clear();
    if (!this.renamings.has(key))
      this.renamings.set(
        key,
        renamed(this.dictionary, state, (process) => order.indexOf(process)),
      );
    return this.renamings.get(key) as Encoded;
  }

  /** For the processes that were last sorted. Swaps of tied neighbours reach every arrangement of the ties. */
  leastArrangement(states: readonly Encoded[]): Arrangement<Encoded> {
    const arrange = (order: readonly number[]): [string, Arrangement<Encoded>] => {
      const arranged = states.map((state) => this.rename(state, order));
      return [arranged.join('\n'), { states: arranged, order }];
    };
    const reached = new Map([arrange([...this.order])]);
    for (const { order } of reached.values()) {
      for (const [at, before] of this.previous.entries()) {
        if (!this.isTied(at)) continue;
        const [key, arrangement] = arrange(order.with(at, order[before]).with(before, order[at]));
        if (!reached.has(key)) reached.set(key, arrangement);
      }
    }
    return reached.get([...reached.keys()].sort()[0]) as Arrangement<Encoded>;
  }
}
