/**
 * Configurations in compressed form. Those that a search finds one after another are close relatives, and agree in most
 * bits. So a page of 32 keeps, for each word, that of its first configuration and the bits in which any other differs.
 * For each such bit it has a plane: an integer that tells which of the 32 differ there.
 */
import { sharedInts } from '../buffers.js';
import type { Plan } from './layout.js';
import { Repacker } from './repacker.js';

export const PAGE_BITS = 5;
export const PAGE = 1 << PAGE_BITS;
/** An array of 4 GiB would not reach another thread whole. */
const MAX_INTS = 2 ** 29;

/** Once written it never changes, so it keeps the plan of that time. */
export interface Volume {
  readonly plan: Plan;
  /** Where each page begins in `pages`. */
  readonly starts: Int32Array;
  readonly pages: Int32Array;
}

const lowestBit = (bits: number) => 31 - Math.clz32(bits & -bits);

/** Mirrors the square of 32 by 32 bits that begins at `base`. */
function transpose(rows: Int32Array, base: number): void {
  for (let span = 16, mask = 0xffff; span > 0; span >>= 1, mask ^= mask << span) {
    for (let row = 0; row < 32; row = (row + span + 1) & ~span) {
      const upper = rows[base + row];
      const lower = rows[base + row + span];
      const swapped = ((upper >>> span) ^ lower) & mask;
      rows[base + row] = upper ^ (swapped << span);
      rows[base + row + span] = lower ^ swapped;
    }
  }
}

/** The bits that vary in a page's word, which is first at `at`. */
function varyingBits(packed: Int32Array, at: number, words: number): number {
  const first = packed[at];
  let varying = 0;
  for (let k = 1; k < PAGE; k++) varying |= packed[at + k * words] ^ first;
  return varying;
}

/** An unwritten volume for as many of the first `states` as fill its pages, unless its bytes cannot be afforded. */
export function volumeFor(
  packed: Int32Array,
  states: number,
  plan: Plan,
  affords: (bytes: number) => boolean,
): Volume | undefined {
  const { words } = plan;
  const count = Math.min(states >> PAGE_BITS, Math.floor(MAX_INTS / (words * (2 + 32))));
  const starts = sharedInts(count, count);
  let length = 0;
  for (let page = 0; page < count; page++) {
    starts[page] = length;
    for (let w = 0; w < words; w++) {
      length += 2;
      for (let bits = varyingBits(packed, page * PAGE * words + w, words); bits !== 0; bits &= bits - 1) length++;
    }
  }
  return affords(4 * length) ? { plan, starts, pages: sharedInts(length, length) } : undefined;
}

/** Writes the pages from `start` up to `end`. */
export function writePages({ plan, starts, pages }: Volume, packed: Int32Array, start: number, end: number): void {
  const { words } = plan;
  const square = new Int32Array(PAGE);
  for (let page = start; page < end; page++) {
    for (let w = 0, at = starts[page]; w < words; w++) {
      const base = page * PAGE * words + w;
      const first = packed[base];
      let varying = 0;
      for (let k = 0; k < PAGE; k++) {
        square[k] = packed[base + k * words] ^ first;
        varying |= square[k];
      }
      transpose(square, 0);
      pages[at++] = first;
      pages[at++] = varying;
      for (let bits = varying; bits !== 0; bits &= bits - 1) pages[at++] = square[lowestBit(bits)];
    }
  }
}

/** Reads the pages of one plan for a search that has come to another, or is still at the same. */
export class PageReader {
  private readonly forth: Repacker;
  private readonly back: Repacker;
  private readonly destinations: Int32Array;
  /** One configuration, in the plan of the pages and in that of the search. */
  private readonly stored: Int32Array;
  private readonly current: Int32Array;
  private readonly squares: Int32Array;

  constructor(from: Plan, to: Plan) {
    this.forth = new Repacker(from, to);
    this.back = new Repacker(to, from);
    this.destinations = this.forth.destinations();
    this.stored = new Int32Array(from.words);
    this.current = new Int32Array(to.words);
    this.squares = new Int32Array(PAGE * to.words);
  }

  /** Puts the configurations of the page at `start` into `packed`, from `base` on. */
  read(pages: Int32Array, start: number, packed: Int32Array, base: number): void {
    const { stored, current, squares, destinations } = this;
    const words = current.length;
    for (let w = 0, at = start; w < stored.length; w++) {
      stored[w] = pages[at++];
      for (let bits = pages[at++]; bits !== 0; bits &= bits - 1)
        squares[destinations[32 * w + lowestBit(bits)]] = pages[at++];
    }
    this.forth.rewrite(stored, 0, current, 0);
    for (let w = 0; w < words; w++) {
      transpose(squares, w * PAGE);
      const first = current[w];
      for (let k = 0; k < PAGE; k++) {
        packed[base + k * words + w] = squares[w * PAGE + k] ^ first;
        squares[w * PAGE + k] = 0;
      }
    }
  }

  /** Where the page at `start` has the configuration at `base`, or -1. It compares all 32 at once. */
  find(pages: Int32Array, start: number, packed: Int32Array, base: number): number {
    const { stored } = this;
    if (!this.back.rewrite(packed, base, stored, 0)) return -1;
    let equal = -1;
    for (let w = 0, at = start; w < stored.length && equal !== 0; w++) {
      const difference = stored[w] ^ pages[at++];
      const varying = pages[at++];
      if ((difference & ~varying) !== 0) return -1;
      for (let bits = varying; bits !== 0; bits &= bits - 1)
        equal &= pages[at++] ^ (((difference >>> lowestBit(bits)) & 1) - 1);
    }
    return equal === 0 ? -1 : lowestBit(equal);
  }
}
