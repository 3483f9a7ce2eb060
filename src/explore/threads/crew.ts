/** Runs rounds of work on the main thread, and on worker threads too once the search is large enough to pay for them. */

import { awaitingCode } from '../../model/pulse.js';
import { CHUNK } from '../batch-expander.js';
import {
  CLAIMED,
  CONTROL_BYTES,
  type Engine,
  HALTED,
  PAUSED,
  type Range,
  type Report,
  type Round,
  restOf,
} from '../engine.js';
import { PATROL_MS, type Watchdog } from '../limits.js';
import { redirect } from '../store/edge-store.js';
import { CHORES, isChore } from '../store/state-store.js';
import { threadsThatFit } from './address-space.js';
import { Pool } from './pool.js';
import type { WorkerSetup } from './search-worker.js';

const START_AT_STATES = 30_000;
const START_AFTER_MS = 250;
const MIN_SHARED_CHUNKS = 4;
/** A thread waits at the end of a round for about one chunk of another's, so slow configurations go in small ones. */
const [CHUNK_MS, LEAST_CHUNK] = [1, 4];

export class Crew {
  private pool: Pool | undefined;
  private readonly control = new Int32Array(new SharedArrayBuffer(CONTROL_BYTES));
  private rounds = 0;
  private chunk = CHUNK;

  constructor(
    private readonly engine: Engine,
    private readonly watchdog: Watchdog,
    private readonly setup: WorkerSetup,
    /** How many threads may work, the main one included. */
    private threads: number,
    /** Share even the smallest rounds, in the smallest chunks. */
    private readonly eager: boolean,
    /** Says whether to end the round early. */
    private readonly onSlice: (claimed: number) => boolean,
  ) {}

  /** Runs one round, which may be paused early. `rest` is the part of `range` that nobody claimed. */
  async run(job: Round['job'], range: Range): Promise<{ reports: Report[]; rest: Range }> {
    const { engine, control, watchdog, eager } = this;
    const { store, interner } = engine;
    const chunk = eager && !job.startsWith('wipe') ? 1 : isChore(job) ? CHORES[job] : this.chunk;
    const began = performance.now();
    const round = { job, range, chunk, control: control.fill(0) };
    const firstEdge = engine.edges?.used[0] ?? 0;
    const pool = await this.poolFor(range, chunk);
    if (pool) interner.makeHeadroom();
    store.alone = interner.alone = !pool;
    const shared = pool?.share({
      ...round,
      store: store.memory,
      interner: interner.memory,
      notebook: engine.dictionary.notebook.open(watchdog.maxMemory),
      edges: engine.edges,
      mode: engine.mode,
    });
    // A small round would be over before a worker woke up.
    if (eager && this.rounds++ % 2 === 0 && shared) await this.waitFor(shared);

    const reports: Report[] = [];
    const unclaimed = () => Math.min(range[0] + chunk * Atomics.load(control, CLAIMED), range[1]);
    do {
      reports.push(watchdog.watch(() => engine.work(round, watchdog.sliceEnd)));
      if (!watchdog.due) continue;
      await watchdog.pause();
      pool?.assertAlive();
      if (isChore(job)) continue;
      // A long round also ends early when workers can join it.
      if (this.onSlice(unclaimed()) || watchdog.stop || (!pool && (await this.poolFor([unclaimed(), range[1]], chunk))))
        Atomics.store(control, PAUSED, 1);
    } while (Atomics.load(control, PAUSED) === 0 && unclaimed() < range[1]);
    if (shared) reports.push(...(await this.waitFor(shared)));

    store.alone = interner.alone = true;
    engine.dictionary.notebook.leave();
    if (job === 'expand' && this.threads > 1 && unclaimed() > range[0]) {
      const each = ((pool ? this.threads : 1) * (performance.now() - began)) / (unclaimed() - range[0]);
      this.chunk = Math.max(LEAST_CHUNK, Math.min(CHUNK, Math.floor(CHUNK_MS / each) || 0));
    }
    const moved = store.close(reports.map(({ hole }) => hole));
    if (engine.edges) redirect(engine.edges, firstEdge, store.count, moved);
    return { reports, rest: restOf(round) };
  }

  async dismiss(): Promise<void> {
    Atomics.store(this.control, PAUSED, 1);
    await this.pool?.close();
  }

  /** Watches the limits for the workers, and breaks off their chunks once those are overdue. */
  private async waitFor(reports: Promise<Report[]>): Promise<Report[]> {
    const { watchdog, control } = this;
    const timer = setInterval(() => {
      const limit = watchdog.overdue();
      if (!limit) return;
      watchdog.end(limit);
      Atomics.store(control, HALTED, 1);
      clearInterval(timer);
    }, PATROL_MS);
    try {
      return await awaitingCode(reports);
    } finally {
      clearInterval(timer);
    }
  }

  private async poolFor([start, end]: Range, chunk: number): Promise<Pool | undefined> {
    const { eager } = this;
    if (this.threads === 1 || (!eager && end - start < MIN_SHARED_CHUNKS * chunk)) return undefined;
    if (!this.pool && (eager || this.engine.store.count > START_AT_STATES || this.watchdog.elapsed > START_AFTER_MS)) {
      this.threads = 1 + threadsThatFit(this.threads - 1);
      if (this.threads === 1) return undefined;
      this.pool = new Pool(this.threads - 1, this.setup);
      // What is learned while they start is for them too.
      this.engine.dictionary.notebook.open(this.watchdog.maxMemory);
      this.engine.dictionary.notebook.leave();
      if (eager) await this.pool.started;
    }
    this.pool?.assertAlive();
    return this.pool?.ready ? this.pool : undefined;
  }
}
