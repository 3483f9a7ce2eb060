/** Makes room in the state store, between rounds. Each call either succeeds or stops the search. */

import type { Engine, Range, Report } from './engine.js';
import type { Watchdog } from './limits.js';
import { bucketsFor, MAX_ARCHIVED, withTable } from './store/archive.js';
import { enlarged } from './store/edge-store.js';
import { planFor } from './store/layout.js';
import { bytesFor, type Chore, nextSize } from './store/state-store.js';
import { PAGE_BITS, volumeFor } from './store/volume.js';
import type { Crew } from './threads/crew.js';

const BYTES_PER_EDGE = 6;
/** The recent configurations are not compressed. They may take this many bytes, and this share of the limit. */
const [RECENT_BYTES, RECENT_SHARE] = [2 ** 30, 0.25];
/** Beyond that, their table may have a bucket for this many in the archive, so that its volumes stay few. */
const ARCHIVED_PER_BUCKET = 16;

/** For how many more than `count` the archive's table gets room. It is filled anew each time that it grows. */
function headroomFor(count: number): number {
  return Math.max(Math.min(2 * count, 2 ** 28), count / 4);
}

export class Room {
  private readonly recentBytes: number;

  constructor(
    private readonly engine: Engine,
    private readonly crew: Crew,
    private readonly watchdog: Watchdog,
    /** Archive as soon as possible. */
    cramped: boolean,
    /** A report holds all that its thread has found since its last one. */
    private readonly onReport: (report: Report) => void,
  ) {
    this.recentBytes = cramped ? 0 : Math.min(RECENT_BYTES, RECENT_SHARE * watchdog.maxMemory);
  }

  /** Gives each slot the bits that its ids need. */
  async widen(): Promise<void> {
    const { store, layout, dictionary } = this.engine;
    const plan = planFor(dictionary, layout.plan);
    if (!this.watchdog.affords(4 * store.recent * (plan.words - layout.words))) return;
    store.adopt(plan);
    layout.adopt(plan);
    await this.run('repack', [0, store.recent]);
    await this.indexRecent();
  }

  /** Enlarges the hash table of the recent configurations, or else empties it into the archive. */
  async grow(): Promise<void> {
    const { store } = this.engine;
    const { size, words, archived } = store.memory;
    const larger = nextSize(size);
    if (bytesFor(larger, words) > this.recentBytes && larger * ARCHIVED_PER_BUCKET > archived) return this.archive();
    if (!this.watchdog.affords(4 * (larger - size))) return;
    store.reshape(larger);
    await this.indexRecent();
  }

  /** Enlarges the edge store. It is only a cache, so if that would take too much memory, it is dropped. */
  growEdges(): void {
    const { engine } = this;
    const fits = engine.edges && this.watchdog.hasRoomFor(4 * BYTES_PER_EDGE * engine.edges.capacity);
    engine.edges = engine.edges && fits ? enlarged(engine.edges) : undefined;
  }

  /** Fills both hash tables of a store that was restored. */
  async reindex(): Promise<void> {
    const { archived } = this.engine.store.memory;
    await this.indexRecent();
    if (archived > 0) await this.indexArchive(this.tableFor(archived, 0));
  }

  private async archive(): Promise<void> {
    const { watchdog } = this;
    const { store, layout } = this.engine;
    const { packed, archive, archived } = store.memory;
    const { count } = store;
    if (count > MAX_ARCHIVED) return watchdog.end({ reason: 'capacity', message: 'the table of states is full' });
    let { size } = archive;
    const volume = volumeFor(packed, store.recent, layout.plan, (bytes) => {
      if (bucketsFor(count) > size) size = this.tableFor(count, bytes / store.recent, bytes);
      return watchdog.affords(bytes + 4 * (size - archive.size));
    });
    if (!volume) return;
    const pages = volume.starts.length;
    store.setArchive({ ...withTable(archive, size, watchdog.maxMemory), volumes: [...archive.volumes, volume] });
    await this.run('compress', [0, pages]);
    store.dropArchived();
    await this.indexRecent();
    if (size > archive.size || archived === 0) await this.indexArchive(size);
    else await this.run('indexArchive', [archived >> PAGE_BITS, (archived >> PAGE_BITS) + pages]);
  }

  /** The size of an archive's table for `count` and more. It leaves memory for those, at `each`, and for `pending` bytes. */
  private tableFor(count: number, each: number, pending = 0): number {
    const { size } = this.engine.store.memory.archive;
    const bytes = (more: number) => pending + each * more + 4 * (bucketsFor(count + more) - size);
    let more = headroomFor(count);
    while (more >= 1 && !this.watchdog.hasRoomFor(bytes(more))) more *= 0.9;
    return bucketsFor(count + more);
  }

  private async indexRecent(): Promise<void> {
    const { store } = this.engine;
    await this.run('wipe', [0, store.memory.size]);
    await this.run('index', [0, store.recent]);
  }

  private async indexArchive(size: number): Promise<void> {
    const { store } = this.engine;
    store.setArchive(withTable(store.memory.archive, size, this.watchdog.maxMemory));
    await this.run('wipeArchive', [0, size]);
    await this.run('indexArchive', [0, store.memory.archived >> PAGE_BITS]);
  }

  private async run(chore: Chore, range: Range): Promise<void> {
    for (const report of (await this.crew.run(chore, range)).reports) this.onReport(report);
  }
}
