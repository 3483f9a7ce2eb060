/**
 * The older configurations of a large search: compressed volumes, and a hash table that tells on which page to look.
 * Both change only between two rounds of expansion.
 */
import { lastingInts } from '../buffers.js';
import { type ArchiveLoops, archiveLoops, byteCodes } from './archive-loops.js';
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

const WHOLE_BATCH = Int32Array.from({ length: BATCH }, (_, k) => k);

/** One thread's view of an archive, while the search keeps to one plan. */
export class Archive {
  /** Keeps the loads that only warm the cache from being optimised away. */
  touched = 0;
  private readonly words: number;
  private readonly pageMask: number;
  /** For each volume: its reader and its first page. The latter go on to a power of two. */
  private readonly readers: PageReader[];
  private readonly firstPages: Int32Array;
  private readonly loops: ArchiveLoops;
  private readonly cursor = new Int32Array(1);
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
    const { volumes, buckets, size } = memory;
    const [homes, tags] = [new Int32Array(BATCH), new Int32Array(BATCH)];
    this.loops = archiveLoops(plan.words, [buckets, byteCodes(plan), homes, tags, this.sought, this.pages]);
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
    const { loops, cursor, pageMask } = this;
    const { size } = this.memory;
    this.touched ^= loops.locate(batch, open, count, size, pageMask, this.hashMask);
    for (cursor[0] = 0; cursor[0] < count; )
      this.follow(batch, loops.scan(open, count, size, pageMask, cursor), indices);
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
    const { batch, loops, words } = this;
    const { size } = this.memory;
    for (let first = start; first < end; first += BATCH / PAGE) {
      const count = Math.min(BATCH, (end - first) * PAGE);
      for (let k = 0; k < count; k += PAGE) this.read(first + (k >> PAGE_BITS), batch, k * words);
      this.touched ^= loops.locate(batch, WHOLE_BATCH, count, size, this.pageMask, this.hashMask);
      loops.enter(first, count, size, alone);
    }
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
