/**
 * The inner loops of the state store, written out for one number of words, since V8 does not unroll loops.
 *
 * Nearly every access to the hash table misses the cache. So a batch goes through several short loops, in which the
 * misses overlap. They seldom branch on what they load, which no processor could predict.
 */
import { Generated } from '../generated.js';

/** The most configurations in a batch. */
export const BATCH = 1024;

/** In this order. The first three are the store's, and the others hold something for each configuration of the batch. */
const ARRAYS = ['packed', 'buckets', 'signatures', 'batch', 'steps', 'hashes', 'found', 'open', 'indices'];

export interface StoreLoops {
  /** Fills `batch` and `hashes` with `count` configurations from index `first`. */
  load(from: Int32Array, first: number, count: number, hashMask: number): void;
  /** Gives each in `found` the first bucket that is empty or has its hash. The result means nothing. */
  locate(count: number, mask: number): number;
  /**
   * Gives each the index of the configuration in its bucket, if it is that one, or else -1. Lists those in `open`.
   * An index is `offset` more than the place in `packed`.
   */
  match(count: number, mask: number, offset: number): number;
  /** From its bucket in `found` on: the bucket that holds configuration `i`, or the complement of an empty one. */
  probe(i: number, mask: number): number;
  /**
   * Gives an index to those that `open` lists from `first` up to `end`. New ones are stored at `block[0]`, which moves
   * on, and their `steps` in `signatures`, which begins at place `base`. Gives where in `open` it stopped, which is early
   * if `block[0]` reaches `block[1]`.
   */
  insert(
    first: number,
    end: number,
    mask: number,
    offset: number,
    block: Int32Array,
    base: number,
    alone: boolean,
  ): number;
  /** Enters the batch in the table, with the places from `first` on. None of it may be there yet. */
  enter(first: number, count: number, mask: number, alone: boolean): void;
}

/** Negative unless `name` is 0. */
const nonzero = (name: string) => `(${name} | ((0 - ${name}) | 0))`;

const UNROLLED = 8;
const SETTLED_WORK = 200_000;

function source(words: number): string {
  const times = (count: number, text: (k: number) => string, separator = '\n') =>
    Array.from({ length: count }, (_, k) => text(k)).join(separator);
  const each = (text: (w: number) => string, separator?: string) => times(words, text, separator);
  const difference = each((w) => `(packed[at + ${w}] ^ batch[i * ${words} + ${w}])`, ' | ');
  return `
    const load = (from, first, count, hashMask) => {
      for (let i = 0; i < count; i++) {
        let hash = 0;
        ${each((w) => `const w${w} = from[(first + i) * ${words} + ${w}];`)}
        ${each((w) => `batch[i * ${words} + ${w}] = w${w};`)}
        ${each((w) => `hash = Math.imul(hash ^ w${w}, 0x9e3779b1); hash ^= hash >>> 16;`)}
        hash = Math.imul(hash, 0x85ebca6b);
        hashes[i] = (hash ^ (hash >>> 15)) & hashMask;
      }
    };
    const locate = (count, mask) => {
      let touched = 0;
      for (let i = 0; i < count; i = (i + ${UNROLLED}) | 0) {
        touched ^= ${times(UNROLLED, (k) => `buckets[hashes[(i | ${k}) & ${BATCH - 1}] & mask]`, ' ^ ')};
      }
      let left = 0;
      for (let i = 0; i < count; i++) {
        const entry = buckets[hashes[i] & mask], other = (entry ^ hashes[i]) & ~mask;
        found[i] = hashes[i] & mask;
        open[left] = i;
        left = (left + ((${nonzero('entry')} & ${nonzero('other')}) >>> 31)) | 0;
      }
      for (let k = 0; k < left; k++) {
        const i = open[k], hash = hashes[i];
        let bucket = found[i], entry = 0;
        do {
          bucket = (bucket + 1) & mask;
          entry = buckets[bucket];
        } while (entry !== 0 && ((entry ^ hash) & ~mask) !== 0);
        found[i] = bucket;
      }
      return touched;
    };
    const match = (count, mask, offset) => {
      for (let i = 0; i < count; i++) {
        const index = (buckets[found[i]] & mask) - 1;
        const at = (index & ~(index >> 31)) * ${words};
        const difference = ${difference};
        indices[i] = (index + offset) | ((index | ${nonzero('difference')}) >> 31);
      }
      let left = 0;
      for (let i = 0; i < count; i++) {
        open[left] = i;
        left = (left + (indices[i] >>> 31)) | 0;
      }
      return left;
    };
    const probe = (i, mask) => {
      for (let bucket = found[i]; ; bucket = (bucket + 1) & mask) {
        const entry = buckets[bucket];
        if (entry === 0) return ~bucket;
        if (((entry ^ hashes[i]) & ~mask) !== 0) continue;
        const at = ((entry & mask) - 1) * ${words};
        if ((${difference}) === 0) return bucket;
      }
    };
    const claim = (bucket, entry, alone) => {
      if (!alone) return Atomics.compareExchange(buckets, bucket, 0, entry) === 0;
      buckets[bucket] = entry;
      return true;
    };
    const insert = (first, end, mask, offset, block, base, alone) => {
      let next = block[0], k = first;
      for (const last = block[1]; k < end; ) {
        const i = open[k], bucket = probe(i, mask);
        if (bucket >= 0) {
          indices[i] = (buckets[bucket] & mask) - 1 + offset;
          k++;
          continue;
        }
        if (next === last) break;
        ${each((w) => `packed[next * ${words} + ${w}] = batch[i * ${words} + ${w}];`)}
        if (!claim(~bucket, (hashes[i] & ~mask) | (next + 1), alone)) continue;
        signatures[next - base] = steps[i];
        indices[i] = offset + next++;
        k++;
      }
      block[0] = next;
      return k;
    };
    const enter = (first, count, mask, alone) => {
      for (let i = 0; i < count; i++) {
        const entry = (hashes[i] & ~mask) | (first + i + 1);
        for (let bucket = found[i]; buckets[bucket] !== 0 || !claim(bucket, entry, alone); ) bucket = (bucket + 1) & mask;
      }
    };
    return { load, locate, match, probe, insert, enter };`;
}

/** By the number of words. A sweep's many small searches start from these. */
const compiled: Generated<StoreLoops>[] = [];

export function storeLoops(words: number): Generated<StoreLoops> {
  compiled[words] ??= new Generated(ARRAYS, source(words), SETTLED_WORK);
  return compiled[words].copy();
}
