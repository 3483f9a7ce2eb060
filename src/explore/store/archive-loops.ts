/** The inner loops of the archive's hash table. Like those of the store, they go through a batch several times. */
import { withConstants } from '../generated.js';
import type { Plan } from './layout.js';
import { BATCH } from './store-loops.js';
import { PAGE_BITS } from './volume.js';

/**
 * In this order. `codes` is from `byteCodes`. `homes` and `tags` have the first bucket and the second hash of each
 * configuration that `open` lists. `sought` and `pages` list the leads: a configuration, and a page that may hold it.
 */
const ARRAYS = ['buckets', 'codes', 'homes', 'tags', 'sought', 'pages'];

export interface ArchiveLoops {
  /** Fills `homes` and `tags`, and warms the cache. The result means nothing. */
  locate(batch: Int32Array, open: Int32Array, count: number, size: number, pageMask: number, hashMask: number): number;
  /**
   * Lists leads, from `open[cursor[0]]` on, and gives their number. If it stops for lack of room, it leaves `cursor` and
   * `homes` where to go on.
   */
  scan(open: Int32Array, count: number, size: number, pageMask: number, cursor: Int32Array): number;
  /** Enters the batch in the table, as the pages from `page` on. */
  enter(page: number, count: number, size: number, alone: boolean): void;
}

function scramble(seed: number): number {
  const once = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/**
 * What each value of each byte adds to the two hashes of a configuration. Every bit of a slot has its own codes,
 * wherever the plan puts it, so the table outlasts a change of plan.
 */
export function byteCodes({ words, places }: Plan): Int32Array {
  const codes = new Int32Array(2 * 256 * 4 * words);
  for (const [slot, [word, shift, width]] of places.entries()) {
    for (let bit = 0; bit < width; bit++) {
      const place = 32 * word + shift + bit;
      for (const half of [0, 1]) {
        const code = scramble(Math.imul(64 * slot + 2 * bit + half + 1, 0x9e3779b1));
        for (let value = 0; value < 256; value++)
          if ((value >> (place & 7)) & 1) codes[2 * (256 * (place >> 3) + value) + half] ^= code;
      }
    }
  }
  return codes;
}

const UNROLLED = 8;

function source(words: number): string {
  const times = (count: number, text: (k: number) => string) =>
    Array.from({ length: count }, (_, k) => text(k)).join('\n');
  const byte = (b: number) => `
    const code${b} = at + ${512 * b} + (((word >>> ${8 * b}) & 255) << 1);
    home ^= codes[code${b}];
    tag ^= codes[code${b} + 1];`;
  return `
    const locate = (batch, open, count, size, pageMask, hashMask) => {
      const scale = size / 2 ** 32;
      for (let k = 0; k < count; k++) {
        let home = 0, tag = 0;
        for (let w = 0, at = 0, base = open[k] * ${words}; w < ${words}; w++, at += 2048) {
          const word = batch[base + w];
          ${times(4, byte)}
        }
        home = (Math.imul(home ^ (home >>> 16), 0x85ebca6b) + tag) | 0;
        homes[k] = ((Math.imul(home ^ (home >>> 13), 0xc2b2ae35) & hashMask) >>> 0) * scale;
        tags[k] = Math.imul(tag, 0x9e3779b1) & hashMask & ~pageMask;
      }
      let touched = 0;
      for (let k = 0; k < count; k = (k + ${UNROLLED}) | 0) {
        ${times(UNROLLED, (j) => `touched ^= buckets[homes[(k | ${j}) & ${BATCH - 1}]];`)}
      }
      // The run of full buckets often goes on into the next line of the cache.
      for (let k = 0; k < count; k++) touched ^= buckets[Math.min(homes[k] + 8, size - 1)];
      return touched;
    };
    const scan = (open, count, size, pageMask, cursor) => {
      let leads = 0, k = cursor[0];
      for (; k < count; k++) {
        const tag = tags[k];
        for (let bucket = homes[k], entry = buckets[bucket]; entry !== 0; entry = buckets[bucket]) {
          bucket = (bucket + 1) | 0;
          if (bucket === size) bucket = 0;
          if ((entry & ~pageMask) !== tag) continue;
          sought[leads] = open[k];
          pages[leads++] = (entry & pageMask) - 1;
          if (leads < ${BATCH}) continue;
          homes[k] = bucket;
          cursor[0] = k;
          return leads;
        }
      }
      cursor[0] = k;
      return leads;
    };
    const enter = (page, count, size, alone) => {
      for (let k = 0; k < count; k++) {
        const entry = tags[k] | (page + (k >> ${PAGE_BITS}) + 1);
        let bucket = homes[k];
        while (buckets[bucket] !== 0 || (!alone && Atomics.compareExchange(buckets, bucket, 0, entry) !== 0)) {
          bucket = (bucket + 1) | 0;
          if (bucket === size) bucket = 0;
        }
        if (alone) buckets[bucket] = entry;
      }
    };
    return { locate, scan, enter };`;
}

/** Compiled for these very arrays. */
export function archiveLoops(words: number, arrays: readonly Int32Array[]): ArchiveLoops {
  return withConstants<ArchiveLoops>(ARRAYS, source(words), arrays);
}
