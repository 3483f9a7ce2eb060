/**
 * The set of configurations, shared by all threads. Each is stored whole, in the order found, and a lock-free hash
 * table holds its index. A hash only says where to look, so no result rests on one.
 */
import { grow, growShared, intsOver, sharedInts } from '../buffers.js';
import type { Generated } from '../generated.js';
import { BATCH, type StoreLoops, storeLoops } from './store-loops.js';

/** The store's memory, as threads hand it to each other. */
export interface StoreMemory {
  /** How many indices are given out. */
  readonly reserved: Int32Array;
  readonly packed: Int32Array;
  /** One more than an index in the bits of `size - 1`, and the rest of the hash above them. 0 is empty. */
  readonly buckets: Int32Array;
  /** Of the step that first led to each configuration from index `frontier` on. */
  readonly signatures: Int32Array;
  readonly frontier: number;
  /** Changes whenever one of the arrays is replaced. */
  readonly generation: number;
  readonly size: number;
  readonly words: number;
  /** How many configurations there is room for. */
  readonly capacity: number;
  /** 0 makes every hash equal, to test that no result rests on one. */
  readonly hashMask: number;
}

/** Indices that a thread reserved and did not use. */
export type Hole = readonly [start: number, end: number];

/** Threads reserve indices this many at a time. */
const BLOCK = 256;
export const MAX_BUCKETS = 2 ** 30;
/** Below this many buckets, time counts for more than memory: the table stays sparser, and grows faster. */
const SMALL_TABLE = 2 ** 24;

function capacityOf(size: number): number {
  return (size >> 2) * (size < SMALL_TABLE ? 2 : 3);
}

export function nextSize(size: number): number {
  return size * (size < SMALL_TABLE ? 4 : 2);
}

/** Gives every one the same hidden class, since meeting another makes V8 throw away the code that it has optimised. */
function changed(memory: StoreMemory, changes: Partial<StoreMemory>): StoreMemory {
  const { reserved, packed, buckets, signatures, frontier, generation, size, words, capacity, hashMask } = {
    ...memory,
    ...changes,
  };
  return { reserved, packed, buckets, signatures, frontier, generation, size, words, capacity, hashMask };
}

export class StateStore {
  memory: StoreMemory;
  /** Whether no other thread is using the memory. */
  alone = true;
  /** Keeps the loads that only warm the cache from being optimised away. */
  touched = 0;
  /** After `addAll`: the index of each configuration, until `close` moves it. */
  indices = new Int32Array(BATCH);
  /** The indices that this thread has reserved: the next one, and their end. */
  private readonly block = new Int32Array(2);
  private readonly steps = new Int32Array(BATCH);
  private readonly hashes = new Int32Array(BATCH);
  private readonly found = new Int32Array(BATCH);
  private readonly open = new Int32Array(BATCH);
  private readonly answers = new Int32Array(BATCH);
  private shape: { words: number; batch: Int32Array; code: Generated<StoreLoops> } | undefined;

  constructor(memory: StoreMemory) {
    this.memory = changed(memory, {});
  }

  static create(hashMask: number): StateStore {
    const size = 4096;
    const arrays = {
      reserved: sharedInts(1),
      packed: sharedInts(size),
      buckets: sharedInts(size),
      signatures: sharedInts(size),
    };
    const capacity = capacityOf(size);
    return new StateStore({ ...arrays, frontier: 0, generation: 0, size, words: 1, capacity, hashMask });
  }

  /** Exact when no thread holds a block. */
  get count(): number {
    return Atomics.load(this.memory.reserved, 0);
  }

  /** Works on memory from another thread. Arrays that are the same ones stay the same objects, for `Generated`. */
  attach(memory: StoreMemory): void {
    const { packed, buckets, signatures } = memory.generation === this.memory.generation ? this.memory : memory;
    this.memory = changed(memory, { packed, buckets, signatures });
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
    const { buckets, size } = this.memory;
    for (let first = 0; first < count; first += BATCH) {
      const length = Math.min(BATCH, count - first);
      const loops = this.locate(from, first, length);
      for (let i = 0; i < length; i++) {
        const bucket = loops.probe(i, size - 1);
        indices[first + i] = bucket < 0 ? -1 : (buckets[bucket] & (size - 1)) - 1;
      }
    }
  }

  /** Adds those of `count` configurations that are new, and fills `indices`. Gives false if it ran out of room. */
  addAll(from: Int32Array, count: number, signatures: Int32Array = new Int32Array(count)): boolean {
    const { size, frontier } = this.memory;
    const mask = size - 1;
    this.indices = grow(this.indices, count + BATCH);
    for (let first = 0; first < count; first += BATCH) {
      const length = Math.min(BATCH, count - first);
      const loops = this.locate(from, first, length);
      this.steps.set(signatures.subarray(first, first + length));
      const missing = loops.match(length, mask);
      for (let done = 0; done < missing; ) {
        done = loops.insert(done, missing, mask, this.block, frontier, this.alone);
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
    const { packed, buckets, signatures, frontier, words, reserved, size } = this.memory;
    const open = holes.filter(([start, end]) => start < end).sort((a, b) => a[0] - b[0]);
    const count = open.reduce((total, [start, end]) => total - (end - start), this.count);
    let last = this.count;
    for (const [start, end] of open) {
      for (let index = start; index < Math.min(end, count); index++) {
        do last--;
        while (open.some((hole) => hole[0] <= last && last < hole[1]));
        const bucket = this.locate(packed, last, 1).probe(0, size - 1);
        moved.set(last, index);
        packed.copyWithin(index * words, last * words, (last + 1) * words);
        signatures[index - frontier] = signatures[last - frontier];
        buckets[bucket] = (buckets[bucket] & ~(size - 1)) | (index + 1);
      }
    }
    reserved[0] = count;
    return moved;
  }

  /** Takes over configurations that lie at the start of shared memory. `wipe` and `reindex` must follow. */
  restore(packed: Int32Array, words: number): void {
    const count = packed.length / words;
    const arrays = { packed: intsOver(packed.buffer), signatures: sharedInts(count + 1, MAX_BUCKETS) };
    this.memory = changed(this.memory, { ...arrays, frontier: 0, generation: this.memory.generation + 1, words });
    this.memory.reserved[0] = count;
    let { size } = this.memory;
    while (this.count >= capacityOf(size)) size = nextSize(size);
    this.reshape(size, words);
  }

  /** Only when alone. */
  clear(): void {
    this.memory.buckets.fill(0, 0, this.memory.size);
    this.memory.reserved[0] = 0;
    this.memory = changed(this.memory, { frontier: 0 });
  }

  /** Changes the shape of the store. All its buckets must then be wiped, and filled by `reindex`. Only when alone. */
  reshape(size: number, words: number): void {
    const capacity = capacityOf(size);
    const { memory } = this;
    const packed = growShared(memory.packed, (capacity + 1) * words, this.count * memory.words);
    const buckets = growShared(memory.buckets, size, 0, MAX_BUCKETS);
    const signatures = growShared(memory.signatures, size, this.count - memory.frontier, MAX_BUCKETS);
    const same = packed === memory.packed && buckets === memory.buckets && signatures === memory.signatures;
    const generation = memory.generation + (same ? 0 : 1);
    this.memory = changed(memory, { packed, buckets, signatures, generation, size, words, capacity });
  }

  /** Empties buckets. Fresh pages need it too: one that is read before it is written faults twice, and stalls all threads. */
  wipe(start: number, end: number): void {
    this.memory.buckets.fill(0, start, end);
  }

  /** Puts the stored configurations from `start` up to `end` into the hash table. */
  reindex(start: number, end: number): void {
    for (let first = start; first < end; first += BATCH) {
      const length = Math.min(BATCH, end - first);
      this.locate(this.memory.packed, first, length).enter(first, length, this.memory.size - 1, this.alone);
    }
  }

  /** Makes a batch of `count` configurations from index `first`, finds their buckets, and gives the loops to go on with. */
  private locate(from: Int32Array, first: number, count: number): StoreLoops {
    const { packed, buckets, signatures, words, size, hashMask } = this.memory;
    if (this.shape?.words !== words)
      this.shape = { words, batch: new Int32Array(BATCH * words), code: storeLoops(words) };
    const { batch, code } = this.shape;
    const { steps, hashes, found, open, answers } = this;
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
