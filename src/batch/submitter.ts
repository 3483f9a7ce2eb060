/**
 * Has jobs run by the workers of a queue. A job's id follows from its content, and its outcome stays in Redis until
 * it is on disk, so a submitter that starts again finds the work where it was.
 */
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import type { Program } from '../load/program.js';
import { VERSION } from '../package.js';
import { type Executor, failure, type Job, type Listener } from './job.js';
import { BUNDLE_LOST, type Connection, connect, QUEUE_NAME, type QueuedJob, type QueuedOutcome } from './redis.js';
import { type Analysis, sha256 } from './row.js';

const POLL_MS = 100;
const AUDIT_MS = 5_000;
const PATIENCE_MS = 120_000;
const BATCH = 100;
/** For outcomes that nobody comes back for. */
const KEEP = { age: 30 * 24 * 3600 };

export class Submitter implements Executor {
  private readonly queue: Queue<QueuedJob, QueuedOutcome>;
  /** The key of each program in Redis. */
  private readonly bundles = new Map<Program, string>();
  private interrupt: (reason: string) => void = () => {};
  private closed = false;

  private constructor(
    private readonly connection: Connection,
    /** Keeps the jobs of two sweeps apart, since each removes its own. */
    private readonly owner: string,
  ) {
    this.queue = new connection.bullmq.Queue(QUEUE_NAME, { connection: connection.client });
    // The client connects again by itself, and `ask` notices if it never does.
    this.queue.on('error', () => {});
  }

  static async connect(url: string, folder: string | undefined): Promise<Submitter> {
    return new Submitter(await connect(url), folder ? `${hostname()} ${folder}` : randomUUID());
  }

  async runAll(given: readonly Job<Analysis>[], listener: Listener): Promise<void> {
    const { queue, connection } = this;
    const jobs = given.map((job) => this.queued(job));
    const open = new Map(jobs.map((job, index) => [sha256([this.owner, job]), index]));
    const listed = async (...states: Parameters<Queue['getRanges']>[0]) =>
      (await this.ask(queue.getRanges(states, 0, -1))).filter((id) => open.has(id));
    connection.onLost(listener.notice);
    let [audited, idle] = [Number.NEGATIVE_INFINITY, false];
    while (open.size > 0 && !this.closed) {
      if (performance.now() - audited > AUDIT_MS) {
        // Also puts back what a server without persistence lost when it restarted.
        const known = new Set(await listed('wait', 'active', 'completed', 'failed'));
        await this.storeBundles();
        await this.submit([...open].flatMap(([id, index]) => (known.has(id) ? [] : [[id, jobs[index]] as const])));
        // Some hosted servers do not list their clients.
        const workers = await this.ask(queue.getWorkersCount().catch(() => 1));
        if (workers === 0 && !idle)
          listener.notice(`Waiting for a worker of version ${VERSION} at ${connection.address}.`);
        [audited, idle] = [performance.now(), workers === 0];
      }
      for (const id of await listed('completed', 'failed')) {
        const stored = await this.ask(queue.getJob(id));
        if (!stored) continue;
        const outcome =
          stored.returnvalue ?? failure('crash', `No worker could finish the run: ${stored.failedReason}.`);
        // The next audit submits a job that has lost its bundle again.
        if (outcome !== BUNDLE_LOST) {
          listener.finished(open.get(id) as number, outcome);
          open.delete(id);
        }
        await this.ask(queue.remove(id));
      }
      listener.running((await listed('active')).length);
      if (open.size > 0) await sleep(POLL_MS);
    }
    if (open.size === 0) for (const key of this.bundles.values()) await this.ask(connection.client.del(key));
  }

  async close(): Promise<void> {
    this.closed = true;
    this.interrupt('the sweep has ended');
    this.connection.client.disconnect();
  }

  private queued({ program, ...job }: Job<Analysis>): QueuedJob {
    if (program && !this.bundles.has(program)) {
      this.bundles.set(program, this.queue.toKey(`bundle:${sha256([this.owner, program])}`));
    }
    return { format: 2, job, bundle: program && this.bundles.get(program) };
  }

  private async storeBundles(): Promise<void> {
    const { client } = this.connection;
    for (const [program, key] of this.bundles) {
      const isStored = await this.ask(client.expire(key, KEEP.age));
      if (!isStored) await this.ask(client.set(key, JSON.stringify(program), 'EX', KEEP.age));
    }
  }

  private async submit(jobs: readonly (readonly [id: string, data: QueuedJob])[]): Promise<void> {
    for (let start = 0; start < jobs.length; start += BATCH) {
      const batch = jobs.slice(start, start + BATCH).map(([jobId, data]) => ({
        name: data.job.kind,
        data,
        opts: { jobId, removeOnComplete: KEEP, removeOnFail: KEEP },
      }));
      await this.ask(this.queue.addBulk(batch));
    }
  }

  /** A command waits while the connection is down, but not for ever. */
  private async ask<T>(command: Promise<T>): Promise<T> {
    const interrupted = new Promise<never>((_, reject) => {
      this.interrupt = reject;
    });
    const timer = setTimeout(
      this.interrupt,
      PATIENCE_MS,
      `no answer in ${PATIENCE_MS / 1000} s. Run the sweep again to go on.`,
    );
    if (this.closed) this.interrupt('the sweep has ended');
    try {
      return await Promise.race([command, interrupted]);
    } catch (error) {
      throw this.connection.explain('Cannot use', error);
    } finally {
      clearTimeout(timer);
    }
  }
}
