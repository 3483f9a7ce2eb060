/** Where each slot of a configuration lies in its packed words. */
import { type Dictionary, MAX_SLOTS } from '../tables/dictionary.js';

const WORD_BITS = 32;
const MAX_WIDTH = 30;

/** A layout, as threads hand it to each other. */
export interface Plan {
  /** Tells the plans of one search apart. */
  readonly id: number;
  readonly words: number;
  /** Word, shift and width of each slot. Slots beyond these have no bits, and hold 0. */
  readonly places: readonly (readonly [word: number, shift: number, width: number])[];
  /** The slots with bits whose states may mention processes. */
  readonly naming: readonly number[];
}

function bitsFor(count: number): number {
  return count <= 1 ? 0 : WORD_BITS - Math.clz32(count - 1);
}

function pack(widths: readonly number[]): Pick<Plan, 'words' | 'places'> {
  const used = [0];
  const places: [number, number, number][] = widths.map(() => [0, 0, 0]);
  const widestFirst = [...widths.keys()].filter((slot) => widths[slot] > 0).sort((a, b) => widths[b] - widths[a]);
  for (const slot of widestFirst) {
    let word = used.findIndex((bits) => bits + widths[slot] <= WORD_BITS);
    if (word < 0) word = used.push(0) - 1;
    places[slot] = [word, used[word], widths[slot]];
    used[word] += widths[slot];
  }
  return { words: used.length, places };
}

/** A plan with room for every id so far. Spare bits go to the fullest slots, since each widening repacks the store. */
export function planFor(dictionary: Dictionary, former: Plan): Plan {
  const sizes = Array.from({ length: dictionary.slotCount }, (_, slot) => dictionary.sizeOf(slot));
  let plan = pack(sizes.map(bitsFor));
  for (const headroom of [1.1, 1.25, 1.5, 2, 4]) {
    const roomier = pack(sizes.map((size) => Math.min(MAX_WIDTH, bitsFor(Math.floor(size * headroom)))));
    if (roomier.words > plan.words) break;
    plan = roomier;
  }
  const naming = [...sizes.keys()].filter(
    (slot) => slot > dictionary.emptySlot && plan.places[slot][2] > 0 && dictionary.seesCaller(slot),
  );
  return { ...plan, words: Math.max(plan.words, former.words), id: former.id + 1, naming };
}

export const FIRST_PLAN: Plan = { id: 0, words: 1, places: [], naming: [] };

export class Layout {
  /** Word, shift and mask of slot s, from index 4s. */
  readonly fields = new Int32Array(4 * MAX_SLOTS);
  plan = FIRST_PLAN;
  words = 1;

  adopt(plan: Plan): void {
    if (plan.id === this.plan.id) return;
    this.plan = plan;
    this.words = plan.words;
    for (const [slot, [word, shift, width]] of plan.places.entries()) {
      this.fields.set([word, shift, 2 ** width - 1], 4 * slot);
    }
  }

  read(packed: Int32Array, base: number, slot: number): number {
    const { fields } = this;
    return (packed[base + fields[4 * slot]] >>> fields[4 * slot + 1]) & fields[4 * slot + 2];
  }

  /** Stores `value`, and tells whether it fits. */
  write(packed: Int32Array, base: number, slot: number, value: number): boolean {
    const { fields } = this;
    const at = base + fields[4 * slot];
    const shift = fields[4 * slot + 1];
    const mask = fields[4 * slot + 2];
    packed[at] = (packed[at] & ~(mask << shift)) | ((value & mask) << shift);
    return value <= mask;
  }
}
