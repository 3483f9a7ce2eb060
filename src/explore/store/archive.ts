/**
 * The older configurations of a large search: compressed volumes, and a hash table that tells on which page to look.
 * Both change only between two rounds of expansion.
 */
import { lastingInts } from '../buffers.js';
import type { Plan } from './layout.js';
import { BATCH } from './store-loops.js';
import { PAGE, PAGE_BITS, PageReader, type Volume } from './volume.js';

/** The archive's memory, as threads hand it to each other. */
export interface ArchiveMemory {
  readonly volumes: readonly Volume[];
  /** One more than a page's number in the low bits, and above them some of a second hash. 0 is empty. */
  readonly buckets: Int32Array;
  readonly size: number;
}

const MAX_BUCKETS = 2 ** 31 - 1;
const MAX_LOAD = 0.85;
export const MAX_ARCHIVED = Math.floor(MAX_LOAD * MAX_BUCKETS);

export const NO_ARCHIVE: ArchiveMemory = { volumes: [], buckets: new Int32Array(0), size: 0 };

export function countIn(volumes: readonly Volume[]): number {
  return volumes.reduce((count, { starts }) => count + PAGE * starts.length, 0);
}

/** The size of a table with room for `count` configurations. */
export function bucketsFor(count: number): number {
  return Math.min(Math.ceil(count / MAX_LOAD), MAX_BUCKETS);
}

/** With a table of `size`, which is yet to be wiped and filled. It will never need more than `maxBytes`. */
export function withTable(memory: ArchiveMemory, size: number, maxBytes: number): ArchiveMemory {
  const most = Math.min(MAX_BUCKETS, Math.floor(maxBytes / 4));
  return { ...memory, size, buckets: size <= memory.buckets.length ? memory.buckets : lastingInts(size, most) };
}

/** One thread's view of an archive, while the search keeps to one plan. */
export class Archive {
  /** Keeps the loads that only warm the cache from being optimised away. */
  touched = 0;
  private readonly words: number;
  private readonly pageMask: number;
  /** For each volume: its reader and its first page. The latter go on to a power of two. */
  private readonly readers: PageReader[];
  private readonly firstPages: Int32Array;
  /** For each configuration of a batch: its first bucket, and its second hash. */
  private readonly homes = new Int32Array(BATCH);
  private readonly tags = new Int32Array(BATCH);
  /** For each page that may hold a configuration: which one, the page, its volume, and where it begins there. */
  private readonly sought = new Int32Array(BATCH);
  private readonly pages = new Int32Array(BATCH);
  private readonly volumes = new Int32Array(BATCH);
  private readonly starts = new Int32Array(BATCH);
  private readonly batch: Int32Array;
  private readonly opened: Int32Array;
  private openPage = -1;

  constructor(
    private readonly memory: ArchiveMemory,
    plan: Plan,
    private readonly hashMask: number,
  ) {
    const { volumes, size } = memory;
    this.words = plan.words;
    this.pageMask = -1 >>> Math.clz32(size >> PAGE_BITS);
    const plans = new Map(volumes.map((volume) => [volume.plan.id, volume.plan]));
    const readers = new Map(Array.from(plans, ([id, from]) => [id, new PageReader(from, plan)]));
    this.readers = volumes.map((volume) => readers.get(volume.plan.id) as PageReader);
    this.firstPages = new Int32Array(2 ** (32 - Math.clz32(volumes.length))).fill(MAX_BUCKETS);
    for (let volume = 0, page = 0; volume < volumes.length; page += volumes[volume++].starts.length)
      this.firstPages[volume] = page;
    this.batch = new Int32Array(BATCH * plan.words);
    this.opened = new Int32Array(PAGE * plan.words);
  }

  /** The configurations of a page. They last until another is opened. */
  open(page: number): Int32Array {
    if (page !== this.openPage) this.read(page, this.opened, 0);
    this.openPage = page;
    return this.opened;
  }

  /**
   * Looks for the `count` configurations of `batch` that `open` lists, whose `indices` are -1. Those that it finds get
   * their index. The others stay in `open`, and it gives their number.
   */
  findAll(batch: Int32Array, open: Int32Array, count: number, indices: Int32Array): number {
    const { homes, tags, sought, pages, pageMask } = this;
    const { buckets, size } = this.memory;
    for (let k = 0; k < count; k++) this.hash(batch, open[k], k);
    this.warm(count);
    let leads = 0;
    for (let k = 0; k < count; k++) {
      const tag = tags[k];
      for (let bucket = homes[k], entry = buckets[bucket]; entry !== 0; entry = buckets[bucket]) {
        if (++bucket === size) bucket = 0;
        if ((entry & ~pageMask) !== tag) continue;
        sought[leads] = open[k];
        pages[leads++] = (entry & pageMask) - 1;
        if (leads < BATCH) continue;
        this.follow(batch, leads, indices);
        leads = 0;
      }
    }
    this.follow(batch, leads, indices);
    let left = 0;
    for (let k = 0; k < count; k++) {
      open[left] = open[k];
      left += indices[open[k]] >>> 31;
    }
    return left;
  }

  wipe(start: number, end: number): void {
    this.memory.buckets.fill(0, start, end);
  }

  /** Puts the pages from `start` up to `end` into the hash table. */
  enter(start: number, end: number, alone: boolean): void {
    const { batch, homes, tags, words } = this;
    const { buckets, size } = this.memory;
    for (let first = start; first < end; first += BATCH / PAGE) {
      const count = Math.min(BATCH, (end - first) * PAGE);
      for (let k = 0; k < count; k += PAGE) this.read(first + (k >> PAGE_BITS), batch, k * words);
      for (let k = 0; k < count; k++) this.hash(batch, k, k);
      this.warm(count);
      for (let k = 0; k < count; k++) {
        const entry = tags[k] | (first + (k >> PAGE_BITS) + 1);
        let bucket = homes[k];
        while (buckets[bucket] !== 0 || (!alone && Atomics.compareExchange(buckets, bucket, 0, entry) !== 0))
          if (++bucket === size) bucket = 0;
        if (alone) buckets[bucket] = entry;
      }
    }
  }

  /** Of configuration `i`, into place `k`. One hash would have no bits left for the tag. */
  private hash(batch: Int32Array, i: number, k: number): void {
    const { words, hashMask } = this;
    let home = 0;
    let tag = 0;
    for (let at = i * words, end = at + words; at < end; at++) {
      home = Math.imul(home ^ batch[at], 0x9e3779b1);
      home ^= home >>> 16;
      tag = Math.imul(tag ^ batch[at], 0xc2b2ae35);
      tag ^= tag >>> 15;
    }
    this.homes[k] = ((Math.imul(home, 0x85ebca6b) & hashMask) >>> 0) * 2 ** -32 * this.memory.size;
    this.tags[k] = Math.imul(tag, 0x27d4eb2f) & hashMask & ~this.pageMask;
  }

  /** Loads the first buckets in a loop of their own, where the cache misses overlap. */
  private warm(count: number): void {
    const { homes } = this;
    const { buckets, size } = this.memory;
    let touched = 0;
    for (let k = 0; k < count; k++) touched ^= buckets[homes[k]] ^ buckets[Math.min(homes[k] + 8, size - 1)];
    this.touched ^= touched;
  }

  private follow(batch: Int32Array, leads: number, indices: Int32Array): void {
    const { sought, pages, volumes, starts, firstPages, readers, words } = this;
    const stored = this.memory.volumes;
    let touched = 0;
    for (let k = 0; k < leads; k++) volumes[k] = this.volumeOf(pages[k]);
    for (let k = 0; k < leads; k++) starts[k] = stored[volumes[k]].starts[pages[k] - firstPages[volumes[k]]];
    for (let k = 0; k < leads; k++) touched ^= stored[volumes[k]].pages[starts[k]];
    this.touched ^= touched;
    for (let k = 0; k < leads; k++) {
      if (indices[sought[k]] >= 0) continue;
      const place = readers[volumes[k]].find(stored[volumes[k]].pages, starts[k], batch, sought[k] * words);
      if (place >= 0) indices[sought[k]] = pages[k] * PAGE + place;
    }
  }

  private volumeOf(page: number): number {
    const { firstPages } = this;
    let volume = 0;
    for (let step = firstPages.length >> 1; step > 0; step >>= 1)
      volume += step & ~((page - firstPages[volume + step]) >> 31);
    return volume;
  }

  private read(page: number, packed: Int32Array, base: number): void {
    const volume = this.volumeOf(page);
    const { starts, pages } = this.memory.volumes[volume];
    this.readers[volume].read(pages, starts[page - this.firstPages[volume]], packed, base);
  }
}
