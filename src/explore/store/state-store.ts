/**
 * The set of configurations, shared by all threads. Each has an index, in the order found. The recent ones are stored
 * whole, and a lock-free hash table holds their places. The older ones of a large search are in an archive. A hash only
 * says where to look, so no result rests on one.
 */
import { grow, growShared, intsOver, sharedInts } from '../buffers.js';
import type { Generated } from '../generated.js';
import { Archive, type ArchiveMemory, countIn, NO_ARCHIVE } from './archive.js';
import { FIRST_PLAN, type Plan } from './layout.js';
import { Repacker } from './repacker.js';
import { BATCH, type StoreLoops, storeLoops } from './store-loops.js';
import { PAGE, PAGE_BITS, type Volume, writePages } from './volume.js';

/** The store's memory, as threads hand it to each other. */
export interface StoreMemory {
  /** How many places are given out. */
  readonly reserved: Int32Array;
  /** The recent configurations. The index of each is `archived` more than its place here. */
  readonly packed: Int32Array;
  /** One more than a place in the bits of `size - 1`, and the rest of the hash above them. 0 is empty. */
  readonly buckets: Int32Array;
  /** Of the step that first led to each configuration from index `frontier` on. */
  readonly signatures: Int32Array;
  readonly frontier: number;
  readonly archive: ArchiveMemory;
  readonly archived: number;
  readonly plan: Plan;
  /** The plan before that, from which `repack` rewrites. */
  readonly former: Plan;
  /** Changes with the archive and with the plan. */
  readonly edition: number;
  /** Changes whenever one of the arrays is replaced. */
  readonly generation: number;
  readonly size: number;
  readonly words: number;
  /** How many recent configurations there is room for. */
  readonly capacity: number;
  /** 0 makes every hash equal, to test that no result rests on one. */
  readonly hashMask: number;
}

/** As a checkpoint stores it. */
export interface SavedStore {
  readonly plan: Plan;
  readonly packed: Int32Array;
  readonly volumes: readonly Volume[];
}

/** Places that a thread reserved and did not use. */
export type Hole = readonly [start: number, end: number];

/** The methods that threads share between two rounds of expansion, and how much of a range each claims at a time. */
export const CHORES = {
  wipe: 2 ** 19,
  index: BATCH,
  repack: 4 * BATCH,
  compress: 256,
  wipeArchive: 2 ** 19,
  indexArchive: 128,
} as const;

export type Chore = keyof typeof CHORES;

export function isChore(job: string): job is Chore {
  return job in CHORES;
}

/** Threads reserve places this many at a time. */
const BLOCK = 256;
const MAX_INTS = 2 ** 30;
/** Below this many buckets, time counts for more than memory: the table stays sparser, and grows faster. */
const SMALL_TABLE = 2 ** 24;

function capacityOf(size: number): number {
  return (size >> 2) * (size < SMALL_TABLE ? 2 : 3);
}

export function nextSize(size: number): number {
  return size * (size < SMALL_TABLE ? 4 : 2);
}

/** What the recent configurations take, when a table of `size` is full. */
export function bytesFor(size: number, words: number): number {
  return 4 * (size + words * capacityOf(size));
}

/** Gives every one the same hidden class, since meeting another makes V8 throw away the code that it has optimised. */
function changed(memory: StoreMemory, changes: Partial<StoreMemory>): StoreMemory {
  const all = { ...memory, ...changes };
  const { reserved, packed, buckets, signatures, frontier, archive, archived, plan, former } = all;
  const { edition, generation, size, words, capacity, hashMask } = all;
  return {
    reserved,
    packed,
    buckets,
    signatures,
    frontier,
    archive,
    archived,
    plan,
    former,
    edition,
    generation,
    size,
    words,
    capacity,
    hashMask,
  };
}

export class StateStore {
  memory: StoreMemory;
  /** Whether no other thread is using the memory. */
  alone = true;
  /** Keeps the loads that only warm the cache from being optimised away. */
  touched = 0;
  /** After `addAll`: the index of each configuration, until `close` moves it. */
  indices = new Int32Array(BATCH);
  /** The places that this thread has reserved: the next one, and their end. */
  private readonly block = new Int32Array(2);
  private readonly steps = new Int32Array(BATCH);
  private readonly hashes = new Int32Array(BATCH);
  private readonly found = new Int32Array(BATCH);
  private readonly open = new Int32Array(BATCH);
  private readonly answers = new Int32Array(BATCH);
  private batch = new Int32Array(0);
  private code: Generated<StoreLoops> | undefined;
  private run = new Int32Array(0);
  private view: Archive | undefined;
  private repacker: Repacker | undefined;

  constructor(memory: StoreMemory) {
    this.memory = changed(memory, {});
  }

  /** A `cramped` store starts with room for just two pages. */
  static create(hashMask: number, cramped: boolean): StateStore {
    const size = cramped ? 4 * PAGE : 4096;
    const arrays = {
      reserved: sharedInts(1),
      packed: sharedInts(size),
      buckets: sharedInts(size),
      signatures: sharedInts(size),
    };
    const empty = { frontier: 0, archive: NO_ARCHIVE, archived: 0, plan: FIRST_PLAN, former: FIRST_PLAN, edition: 0 };
    return new StateStore({ ...arrays, ...empty, generation: 0, size, words: 1, capacity: capacityOf(size), hashMask });
  }

  /** These two are exact when no thread holds a block. */
  get count(): number {
    return this.memory.archived + this.recent;
  }

  get recent(): number {
    return Atomics.load(this.memory.reserved, 0);
  }

  /** Works on memory from another thread. Arrays that are the same ones stay the same objects, for `Generated`. */
  attach(memory: StoreMemory): void {
    const { packed, buckets, signatures } = memory.generation === this.memory.generation ? this.memory : memory;
    if (memory.edition !== this.memory.edition) this.view = this.repacker = undefined;
    this.memory = changed(memory, { packed, buckets, signatures });
  }

  /** An array that has configuration `index` from `baseOf(index)` on, until the next call. */
  wordsOf(index: number): Int32Array {
    return index < this.memory.archived ? this.archive.open(index >> PAGE_BITS) : this.memory.packed;
  }

  baseOf(index: number): number {
    const { archived, words } = this.memory;
    return (index < archived ? index % PAGE : index - archived) * words;
  }

  /** An array that begins with the configurations from `start` up to `end`, until the next call. */
  copyOf(start: number, end: number): Int32Array {
    const { archived, words } = this.memory;
    this.run = grow(this.run, (end - start) * words);
    for (let index = start, next = end; index < end; index = next) {
      next = index < archived ? Math.min(end, (index | (PAGE - 1)) + 1) : end;
      const base = this.baseOf(index);
      this.run.set(this.wordsOf(index).subarray(base, base + (next - index) * words), (index - start) * words);
    }
    return this.run;
  }

  signaturesOf(start: number, end: number): Int32Array {
    const { signatures, frontier } = this.memory;
    return signatures.subarray(start - frontier, end - frontier);
  }

  /** Forgets the signatures of the configurations before `frontier`. Only when alone. */
  advance(frontier: number): void {
    this.memory.signatures.copyWithin(0, frontier - this.memory.frontier, this.count - this.memory.frontier);
    this.memory = changed(this.memory, { frontier });
  }

  /** Finds the index of each of `count` configurations, or -1. */
  findAll(from: Int32Array, count: number, indices: Int32Array): void {
    const { buckets, size, archived } = this.memory;
    const { open, answers } = this;
    for (let first = 0; first < count; first += BATCH) {
      const length = Math.min(BATCH, count - first);
      const loops = this.locate(from, first, length);
      for (let k = this.match(loops, length); k-- > 0; ) {
        const bucket = loops.probe(open[k], size - 1);
        if (bucket >= 0) answers[open[k]] = archived + (buckets[bucket] & (size - 1)) - 1;
      }
      for (let i = 0; i < length; i++) indices[first + i] = answers[i];
    }
  }

  /** Adds those of `count` configurations that are new, and fills `indices`. Gives false if it ran out of room. */
  addAll(from: Int32Array, count: number, signatures: Int32Array = new Int32Array(count)): boolean {
    const { size, frontier, archived } = this.memory;
    const mask = size - 1;
    this.indices = grow(this.indices, count + BATCH);
    for (let first = 0; first < count; first += BATCH) {
      const length = Math.min(BATCH, count - first);
      const loops = this.locate(from, first, length);
      this.steps.set(signatures.subarray(first, first + length));
      const missing = this.match(loops, length);
      for (let done = 0; done < missing; ) {
        done = loops.insert(done, missing, mask, archived, this.block, frontier - archived, this.alone);
        if (done < missing && !this.reserve()) return false;
      }
      this.indices.set(this.answers, first);
    }
    return true;
  }

  /** Gives up the rest of this thread's block. */
  release(): Hole {
    const [next, end] = this.block;
    this.block.fill(0);
    return [next, end];
  }

  /** Moves the last configurations into the holes, so that indices are dense again, and tells how. Only when alone. */
  close(holes: readonly Hole[]): Map<number, number> {
    const moved = new Map<number, number>();
    const { packed, buckets, signatures, frontier, archived, words, reserved, size } = this.memory;
    const open = holes.filter(([start, end]) => start < end).sort((a, b) => a[0] - b[0]);
    const count = open.reduce((total, [start, end]) => total - (end - start), this.recent);
    let last = this.recent;
    for (const [start, end] of open) {
      for (let place = start; place < Math.min(end, count); place++) {
        do last--;
        while (open.some((hole) => hole[0] <= last && last < hole[1]));
        const bucket = this.locate(packed, last, 1).probe(0, size - 1);
        moved.set(archived + last, archived + place);
        packed.copyWithin(place * words, last * words, (last + 1) * words);
        signatures[archived + place - frontier] = signatures[archived + last - frontier];
        buckets[bucket] = (buckets[bucket] & ~(size - 1)) | (place + 1);
      }
    }
    reserved[0] = count;
    return moved;
  }

  save(): SavedStore {
    const { plan, packed, words, archive } = this.memory;
    return { plan, packed: packed.subarray(0, this.recent * words), volumes: archive.volumes };
  }

  /** Takes over arrays that lie at the start of shared memory. Both hash tables must then be filled. */
  restore({ plan, packed, volumes }: SavedStore, frontier: number): void {
    const { words } = plan;
    const archived = countIn(volumes);
    this.memory.reserved[0] = packed.length / words;
    const signatures = sharedInts(archived + this.recent - frontier + 1, MAX_INTS);
    const archive = { ...NO_ARCHIVE, volumes };
    const arrays = { packed: intsOver(packed.buffer), signatures, generation: this.memory.generation + 1 };
    this.renew({ ...arrays, frontier, archive, archived, plan, words });
    let { size } = this.memory;
    while (this.recent >= capacityOf(size)) size = nextSize(size);
    this.reshape(size);
  }

  /** This, and all that change the store's shape, only when alone. */
  clear(): void {
    const { buckets, size, reserved, archive, archived } = this.memory;
    buckets.fill(0, 0, size);
    reserved[0] = 0;
    this.memory = changed(this.memory, { frontier: 0 });
    if (archived > 0) this.renew({ archive: { ...archive, volumes: [] }, archived: 0 });
  }

  /** Changes the size of the table of recent configurations, which must then be wiped and filled. */
  reshape(size: number, words = this.memory.words): void {
    const capacity = capacityOf(size);
    const { memory } = this;
    const packed = growShared(memory.packed, (capacity + 1) * words, this.recent * memory.words);
    const buckets = growShared(memory.buckets, size, 0, MAX_INTS);
    const signed = this.count - memory.frontier;
    const signatures = growShared(memory.signatures, signed + capacity, signed, MAX_INTS);
    const same = packed === memory.packed && buckets === memory.buckets && signatures === memory.signatures;
    const generation = memory.generation + (same ? 0 : 1);
    this.memory = changed(memory, { packed, buckets, signatures, generation, size, words, capacity });
  }

  /** Gives each recent configuration the words of `plan`. They must then be repacked, and their hash table filled. */
  adopt(plan: Plan): void {
    const { size, words, plan: former } = this.memory;
    this.reshape(size, plan.words);
    this.renew({ plan, former });
    const { packed } = this.memory;
    for (let place = plan.words > words ? this.recent : 0; place-- > 0; )
      for (let w = words; w-- > 0; ) packed[place * plan.words + w] = packed[place * words + w];
  }

  /** A new volume must then be written by `compress`, and `dropArchived` must follow. */
  setArchive(archive: ArchiveMemory): void {
    // The signatures of archived configurations stay, and more are to come.
    this.reshape(this.memory.size);
    this.renew({ archive });
  }

  /** Leaves as recent only the few that the last volume has no page for. Both hash tables must then be filled. */
  dropArchived(): void {
    const { packed, words, reserved, archive } = this.memory;
    const archived = countIn(archive.volumes);
    const dropped = archived - this.memory.archived;
    packed.copyWithin(0, dropped * words, this.recent * words);
    reserved[0] -= dropped;
    this.renew({ archived });
  }

  /** Empties buckets. Fresh pages need it too: one that is read before it is written faults twice, and stalls all threads. */
  wipe(start: number, end: number): void {
    this.memory.buckets.fill(0, start, end);
  }

  /** Puts the recent configurations from `start` up to `end` into their hash table. */
  index(start: number, end: number): void {
    for (let first = start; first < end; first += BATCH) {
      const length = Math.min(BATCH, end - first);
      this.locate(this.memory.packed, first, length).enter(first, length, this.memory.size - 1, this.alone);
    }
  }

  repack(start: number, end: number): void {
    const { packed, words, former, plan } = this.memory;
    this.repacker ??= new Repacker(former, plan);
    for (let base = start * words; base < end * words; base += words) this.repacker.rewrite(packed, base, packed, base);
  }

  /** Writes pages of the last volume. */
  compress(start: number, end: number): void {
    const { archive, packed } = this.memory;
    writePages(archive.volumes[archive.volumes.length - 1], packed, start, end);
  }

  wipeArchive(start: number, end: number): void {
    this.archive.wipe(start, end);
  }

  indexArchive(start: number, end: number): void {
    this.archive.enter(start, end, this.alone);
  }

  private get archive(): Archive {
    this.view ??= new Archive(this.memory.archive, this.memory.plan, this.memory.hashMask);
    return this.view;
  }

  private renew(changes: Partial<StoreMemory>): void {
    this.memory = changed(this.memory, { ...changes, edition: this.memory.edition + 1 });
    this.view = this.repacker = undefined;
  }

  /** Fills `answers` for the batch, as far as its first buckets and the archive tell. Lists the others in `open`. */
  private match(loops: StoreLoops, count: number): number {
    const { size, archived } = this.memory;
    const missing = loops.match(count, size - 1, archived);
    return archived > 0 ? this.archive.findAll(this.batch, this.open, missing, this.answers) : missing;
  }

  /** Makes a batch of `count` configurations from index `first`, finds their buckets, and gives the loops to go on with. */
  private locate(from: Int32Array, first: number, count: number): StoreLoops {
    const { packed, buckets, signatures, words, size, hashMask } = this.memory;
    if (!this.code || this.batch.length !== BATCH * words) {
      this.batch = new Int32Array(BATCH * words);
      this.code = storeLoops(words);
    }
    const { batch, code, steps, hashes, found, open, answers } = this;
    const loops = code.over([packed, buckets, signatures, batch, steps, hashes, found, open, answers], count);
    loops.load(from, first, count, hashMask);
    this.touched ^= loops.locate(count, size - 1);
    return loops;
  }

  private reserve(): boolean {
    const { reserved, capacity } = this.memory;
    for (;;) {
      const start = Atomics.load(reserved, 0);
      const end = Math.min(start + BLOCK, capacity);
      if (start >= end) return false;
      if (Atomics.compareExchange(reserved, 0, start, end) !== start) continue;
      this.block[0] = start;
      this.block[1] = end;
      return true;
    }
  }
}
