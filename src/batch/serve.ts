/**
 * Takes jobs from a queue. BullMQ renews a job's lock from this process's event loop, and every search runs in
 * another process, so no search, however long, can make it stall.
 */

import { setTimeout as sleep } from 'node:timers/promises';
import type { Job as BullJob } from 'bullmq';
import type { Program } from '../load/program.js';
import { VERSION } from '../package.js';
import { showParams } from '../report/text.js';
import type { Outcome } from './job.js';
import { BUNDLE_LOST, connect, QUEUE_NAME, type QueuedJob } from './redis.js';
import { Runner } from './runner.js';

export interface WorkerOptions {
  /** A `redis://` or `rediss://` URL. */
  readonly queue: string;
  /** How many cores to use. By default, all. */
  readonly workers?: number;
  /** The seconds after which a job of a silent worker goes to another. 15 by default. */
  readonly lockDuration?: number;
  /** Ends the worker, which hands its unfinished jobs back. */
  readonly signal?: AbortSignal;
  /** Told when the worker is ready, when it starts and finishes a job, and when it loses Redis. */
  readonly onNotice?: (message: string) => void;
}

/** A job that takes this many workers down with it is given up. */
const MAX_STALLS = 3;
const FAREWELL_MS = 3_000;

export async function serve(options: WorkerOptions): Promise<void> {
  const { signal, lockDuration = 15, onNotice = () => {} } = options;
  const { bullmq, client, address, explain, onLost } = await connect(options.queue);
  const runner = new Runner(options.workers);
  const leaving = new AbortController();
  let broken: unknown;
  let occupied = false;

  /** Jobs come in the order of their protocols, so the last bundle is nearly always the next. */
  let last: { key: string; program: Program } | undefined;

  async function programAt(key: string): Promise<Program | undefined> {
    if (last?.key === key) return last.program;
    const text = await client.get(key);
    last = text === null ? undefined : { key, program: JSON.parse(text) };
    return last?.program;
  }

  /** The outcome, unless the job is large and another large one has the cores. */
  async function attempt(taken: BullJob<QueuedJob>, program?: Program): Promise<Outcome | undefined> {
    const { large } = taken.data;
    const job = { ...taken.data.job, program };
    const outcome = large ? undefined : await runner.trial(job);
    if (outcome || leaving.signal.aborted) return outcome;
    if (!large) await taken.updateData({ ...taken.data, large: true });
    if (occupied) return undefined;
    [occupied, worker.concurrency] = [true, 1];
    try {
      return await runner.alone(job);
    } finally {
      [occupied, worker.concurrency] = [false, runner.cores];
    }
  }

  async function take(taken: BullJob<QueuedJob>, token?: string): Promise<Outcome | typeof BUNDLE_LOST> {
    const { bundle } = taken.data;
    const program = bundle === undefined ? undefined : await programAt(bundle);
    if (bundle !== undefined && !program) return BUNDLE_LOST;
    const { name, request } = taken.data.job;
    const title = `${name} ${showParams(request.params)}`.trimEnd();
    onNotice(`Started ${title}`);
    const outcome = await attempt(taken, program).catch((error) => {
      // What is wrong with this machine says nothing about the job.
      if (!leaving.signal.aborted) broken = error;
      leaving.abort();
    });
    if (!outcome || leaving.signal.aborted) {
      await taken.moveToWait(token);
      onNotice(`Handed back ${title}`);
      throw new bullmq.WaitingError();
    }
    onNotice(`Finished ${title} in ${outcome.seconds.toFixed(2)} s`);
    return outcome;
  }

  const lockMs = Math.ceil(1000 * lockDuration);
  const worker = new bullmq.Worker(QUEUE_NAME, take, {
    connection: client,
    concurrency: runner.cores,
    lockDuration: lockMs,
    stalledInterval: Math.ceil(lockMs / 3),
    maxStalledCount: MAX_STALLS,
    runRetryDelay: 1000,
  });
  worker.on('error', (error) => {
    if (client.status === 'ready' && !leaving.signal.aborted) onNotice(explain('Trouble with', error).message);
  });
  onLost(onNotice);
  onNotice(`Taking jobs of version ${VERSION} from ${address}`);

  await new Promise((resolve) => {
    for (const one of [signal, leaving.signal]) one?.addEventListener('abort', resolve, { once: true });
    if (signal?.aborted) resolve(undefined);
  });
  leaving.abort();
  // With Redis gone, the jobs cannot be handed back, and will stall instead.
  await Promise.all([Promise.race([worker.close(), sleep(FAREWELL_MS, undefined, { ref: false })]), runner.close()]);
  client.disconnect();
  if (broken) throw explain('This worker cannot go on with', broken);
}
