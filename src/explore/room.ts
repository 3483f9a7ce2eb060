/** Makes room in the state store, between rounds. Each call either succeeds or stops the search. */

import type { Engine, Report } from './engine.js';
import type { Watchdog } from './limits.js';
import { enlarged } from './store/edge-store.js';
import { planFor, repack } from './store/layout.js';
import { MAX_BUCKETS, nextSize } from './store/state-store.js';
import type { Crew } from './threads/crew.js';

const BYTES_PER_EDGE = 6;

export class Room {
  constructor(
    private readonly engine: Engine,
    private readonly crew: Crew,
    private readonly watchdog: Watchdog,
    /** A report holds all that its thread has found since its last one. */
    private readonly onReport: (report: Report) => void,
  ) {}

  /** Gives each slot the bits that its ids need. */
  async widen(): Promise<void> {
    const { store, layout, dictionary } = this.engine;
    const plan = planFor(dictionary, layout.plan.id + 1);
    if (!this.watchdog.affords(4 * store.count * (plan.words - layout.words))) return;
    store.reshape(store.memory.size, plan.words);
    repack(store.memory.packed, store.count, layout.plan, plan);
    layout.adopt(plan);
    await this.reindex();
  }

  /** Enlarges the hash table. */
  async grow(): Promise<void> {
    const { store } = this.engine;
    const { size, words } = store.memory;
    const larger = nextSize(size);
    if (larger > MAX_BUCKETS) this.watchdog.end({ reason: 'capacity', message: 'the table of states is full' });
    else if (this.watchdog.affords(4 * (larger - size))) {
      store.reshape(larger, words);
      await this.reindex();
    }
  }

  /** Enlarges the edge store. It is only a cache, so if that would take too much memory, it is dropped. */
  growEdges(): void {
    const { engine } = this;
    const fits = engine.edges && this.watchdog.hasRoomFor(4 * BYTES_PER_EDGE * engine.edges.capacity);
    engine.edges = engine.edges && fits ? enlarged(engine.edges) : undefined;
  }

  async reindex(): Promise<void> {
    const { count, memory } = this.engine.store;
    const wiped = await this.crew.run('wipe', [0, memory.size]);
    const filled = await this.crew.run('reindex', [0, count]);
    for (const report of [...wiped.reports, ...filled.reports]) this.onReport(report);
  }
}
