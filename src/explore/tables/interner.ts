/** Gives each distinct text of a domain the next small integer, the same in every thread. */
import { limitError } from '../../model/errors.js';
import { growShared, intsOver, sharedInts } from '../buffers.js';

/** The interner's memory, as threads hand it to each other. */
export interface InternerMemory {
  /** The lock, the totals, and then two for each domain: its size, and where its pages are listed. */
  readonly counters: Int32Array;
  readonly heap: Int32Array;
  /** `size` buckets, each a record's offset in the heap and its hash. */
  readonly buckets: Int32Array;
  readonly size: number;
  /** 0 makes every hash equal, to test that no result rests on one. */
  readonly hashMask: number;
}

/** As a checkpoint stores it. The hash table is built again. */
export interface SavedInterner {
  readonly counters: Int32Array;
  readonly heap: Int32Array;
}

/** The interner is full, and cannot grow while other threads use it. */
export class OutOfRoom extends Error {}

const [LOCK, HEAP_END, RECORDS, DOMAINS] = [0, 1, 2, 3];
const [HASH, DOMAIN, ID, TEXT_BYTES, NOTE_BYTES, HEADER] = [0, 1, 2, 3, 4, 5];
/** In place of a domain, for a record whose text is a page of offsets. Page k is for 2^k ids, from 2^k - 1. */
const PAGE = -1;
const MOST_PAGES = 32;
const SHORT_TEXT = 48;
const MAX_HEAP = 2 ** 30;

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function wordsFor(bytes: number): number {
  return (bytes + 3) >> 2;
}

export class Interner {
  /** Whether no other thread is using the memory. */
  alone = true;
  private bytes!: Buffer;
  private scratch = Buffer.alloc(1024);
  private scratchWords = new Int32Array(this.scratch.buffer);

  constructor(public memory: InternerMemory) {
    this.attach(memory);
  }

  static create(domains: number, hashMask: number): Interner {
    const counters = new Int32Array(new SharedArrayBuffer(4 * (DOMAINS + 2 * domains)));
    counters[HEAP_END] = 1;
    return new Interner({ counters, heap: sharedInts(4096), buckets: sharedInts(2048), size: 1024, hashMask });
  }

  attach(memory: InternerMemory): void {
    this.memory = memory;
    this.bytes = Buffer.from(memory.heap.buffer, 0, Math.min(memory.heap.byteLength, 4 * MAX_HEAP));
  }

  sizeOf(domain: number): number {
    return Atomics.load(this.memory.counters, DOMAINS + 2 * domain);
  }

  /** How much of its room is used, from 0 to 1. */
  get load(): number {
    const { counters, heap, size } = this.memory;
    return Math.max(counters[HEAP_END] / heap.length, counters[RECORDS] / (0.75 * size));
  }

  /** Only when no other thread is using the memory. */
  clear(): void {
    this.memory.counters.fill(0)[HEAP_END] = 1;
    this.memory.buckets.fill(0);
  }

  /** The id of `text`, or -1. */
  lookUp(domain: number, text: string): number {
    const length = this.stage(text);
    return this.find(domain, this.hashStaged(domain, length), length);
  }

  /** The id of `text`. If it is new, `note` is stored with it. */
  intern(domain: number, text: string, note = ''): number {
    const length = this.stage(text);
    const hash = this.hashStaged(domain, length);
    const known = this.find(domain, hash, length);
    if (known >= 0) return known;

    if (this.alone) return this.add(domain, hash, length, note);
    const { counters } = this.memory;
    while (Atomics.compareExchange(counters, LOCK, 0, 1) !== 0) {
      // The lock is held very briefly, unless its holder has lost its core.
      for (let spins = 0; Atomics.load(counters, LOCK) !== 0; )
        if (++spins > 200) Atomics.wait(counters, LOCK, 1, 0.05);
    }
    try {
      const raced = this.find(domain, hash, length);
      return raced >= 0 ? raced : this.add(domain, hash, length, note);
    } finally {
      Atomics.store(counters, LOCK, 0);
    }
  }

  textOf(domain: number, id: number): string {
    const record = this.recordOf(domain, id);
    const start = 4 * (record + HEADER);
    return this.bytes.toString('utf8', start, start + this.memory.heap[record + TEXT_BYTES]);
  }

  hashOf(domain: number, id: number): number {
    return this.memory.heap[this.recordOf(domain, id) + HASH];
  }

  noteOf(domain: number, id: number): string {
    const { heap } = this.memory;
    const record = this.recordOf(domain, id);
    const start = 4 * (record + HEADER + wordsFor(heap[record + TEXT_BYTES]));
    return this.bytes.toString('utf8', start, start + heap[record + NOTE_BYTES]);
  }

  save(): SavedInterner {
    const { counters, heap } = this.memory;
    return {
      counters: counters.subarray(0, counters.findLastIndex((count) => count !== 0) + 1),
      heap: heap.subarray(0, counters[HEAP_END]),
    };
  }

  /** Only before anything is interned. The heap must lie at the start of shared memory. */
  restore({ counters, heap }: SavedInterner): void {
    this.memory.counters.set(counters);
    let { size } = this.memory;
    while (counters[RECORDS] >= 0.5 * size) size *= 2;
    this.attach({ ...this.memory, heap: intsOver(heap.buffer), buckets: sharedInts(2 * size), size });
    this.publishAll();
  }

  /** Makes room for threads to add a good deal. Only when alone. */
  makeHeadroom(): void {
    const { counters } = this.memory;
    this.makeRoom(counters[HEAP_END] >> 1, counters[RECORDS] >> 2);
  }

  /** Makes room after a thread has run out of it, for a text of any length. Only when alone. */
  enlarge(): void {
    const { counters, heap, size } = this.memory;
    this.makeRoom(counters[RECORDS] >= 0.75 * size ? 0 : heap.length, 0);
  }

  private makeRoom(words: number, records: number): void {
    const { counters } = this.memory;
    const { heap, size } = this.memory;
    const end = counters[HEAP_END];
    if (end + words > MAX_HEAP) throw limitError('the distinct local and object states fill their table');
    if (end + words <= heap.length && counters[RECORDS] + records < 0.6 * size) return;
    this.attach({ ...this.memory, heap: growShared(heap, end + words, end, MAX_HEAP) });
    if (counters[RECORDS] + records >= 0.6 * size) this.doubleBuckets();
  }

  /** Goes through the buckets in order, so that it writes nearly in order too. */
  private doubleBuckets(): void {
    const { buckets, size } = this.memory;
    const old = buckets.slice(0, 2 * size);
    this.attach({ ...this.memory, buckets: growShared(buckets, 4 * size, 0).fill(0, 0, 4 * size), size: 2 * size });
    for (let at = 0; at < old.length; at += 2) if (old[at] !== 0) this.publish(old[at], old[at + 1]);
  }

  private publishAll(): void {
    const { heap, counters } = this.memory;
    for (let record = 1; record < counters[HEAP_END]; ) {
      if (heap[record + DOMAIN] !== PAGE) this.publish(record, heap[record + HASH]);
      record += HEADER + wordsFor(heap[record + TEXT_BYTES]) + wordsFor(heap[record + NOTE_BYTES]);
    }
  }

  /** Puts `text` into the scratch buffer, padded with zeros to a whole word, and gives its length in bytes. */
  private stage(text: string): number {
    if (3 * text.length + 4 > this.scratch.length) {
      this.scratch = Buffer.alloc(8 * text.length);
      this.scratchWords = new Int32Array(this.scratch.buffer);
    }
    const { scratch } = this;
    let length = 0;
    // For a short text, this is faster than a call into Node.
    for (const end = text.length <= SHORT_TEXT ? text.length : 0; length < end; length++) {
      const code = text.charCodeAt(length);
      if (code > 127) break;
      scratch[length] = code;
    }
    if (length < text.length) length = scratch.write(text);
    for (let i = length; i % 4 !== 0; i++) this.scratch[i] = 0;
    return length;
  }

  private hashStaged(domain: number, length: number): number {
    let hash = mix(domain, length);
    for (let i = wordsFor(length); i-- > 0; ) hash = mix(hash, this.scratchWords[i]);
    return hash & this.memory.hashMask;
  }

  private find(domain: number, hash: number, length: number): number {
    const { heap, buckets, size } = this.memory;
    for (let bucket = hash & (size - 1); ; bucket = (bucket + 1) & (size - 1)) {
      const record = this.alone ? buckets[2 * bucket] : Atomics.load(buckets, 2 * bucket);
      if (record === 0) return -1;
      if (buckets[2 * bucket + 1] !== hash || heap[record + DOMAIN] !== domain) continue;
      if (heap[record + TEXT_BYTES] !== length) continue;
      let left = wordsFor(length);
      while (left > 0 && heap[record + HEADER + left - 1] === this.scratchWords[left - 1]) left--;
      if (left === 0) return heap[record + ID];
    }
  }

  private recordOf(domain: number, id: number): number {
    const { heap, counters } = this.memory;
    const page = 31 - Math.clz32(id + 1);
    return heap[heap[counters[DOMAINS + 2 * domain + 1] + page] + id + 1 - (1 << page)];
  }

  /** Stores the staged text. Only when alone, or under the lock. */
  private add(domain: number, hash: number, length: number, note: string): number {
    const { counters } = this.memory;
    const id = counters[DOMAINS + 2 * domain];
    const page = 31 - Math.clz32(id + 1);
    const opensPage = id + 1 === 1 << page;
    const noteBytes = note === '' ? 0 : Buffer.byteLength(note);
    const words = 3 * HEADER + wordsFor(length) + wordsFor(noteBytes) + (opensPage ? MOST_PAGES + id + 1 : 0);
    if (this.alone) this.makeRoom(words, 1);
    const { heap, size } = this.memory;
    if (counters[HEAP_END] + words > Math.min(heap.length, MAX_HEAP) || counters[RECORDS] >= 0.75 * size)
      throw new OutOfRoom();

    if (id === 0) counters[DOMAINS + 2 * domain + 1] = this.allocate(PAGE, 4 * MOST_PAGES, 0) + HEADER;
    const pages = counters[DOMAINS + 2 * domain + 1];
    if (opensPage) heap[pages + page] = this.allocate(PAGE, 4 * (id + 1), 0) + HEADER;
    const record = this.allocate(domain, length, noteBytes);
    heap[record + HASH] = hash;
    heap[record + ID] = id;
    for (let i = wordsFor(length); i-- > 0; ) heap[record + HEADER + i] = this.scratchWords[i];
    if (noteBytes > 0) this.bytes.write(note, 4 * (record + HEADER + wordsFor(length)), noteBytes);
    heap[heap[pages + page] + id + 1 - (1 << page)] = record;
    counters[DOMAINS + 2 * domain]++;
    counters[RECORDS]++;
    this.publish(record, hash);
    return id;
  }

  private allocate(domain: number, textBytes: number, noteBytes: number): number {
    const { heap, counters } = this.memory;
    const record = counters[HEAP_END];
    heap[record + DOMAIN] = domain;
    heap[record + TEXT_BYTES] = textBytes;
    heap[record + NOTE_BYTES] = noteBytes;
    counters[HEAP_END] += HEADER + wordsFor(textBytes) + wordsFor(noteBytes);
    return record;
  }

  /** Last of all, since other threads read without the lock. */
  private publish(record: number, hash: number): void {
    const { buckets, size } = this.memory;
    let bucket = hash & (size - 1);
    while (buckets[2 * bucket] !== 0) bucket = (bucket + 1) & (size - 1);
    buckets[2 * bucket + 1] = hash;
    if (this.alone) buckets[2 * bucket] = record;
    else Atomics.store(buckets, 2 * bucket, record);
  }
}
