/**
 * Runs jobs on this machine. Nothing says beforehand how large a run is, so each is first tried on one thread of a
 * shared pool, briefly. One that does not finish there runs again in a process of its own, on all cores.
 */
import { availableParallelism } from 'node:os';
import { defaultMaxMemory } from '../explore/limits.js';
import { threadsThatFit } from '../explore/threads/address-space.js';
import { Host } from './host.js';
import type { HostSetup } from './host-worker.js';
import type { Executor, Job, JobKind, Listener, Outcome } from './job.js';
import type { Analysis, RunResult } from './row.js';

export const DEFAULT_TIMEOUT = 3600;

const TRIAL_SECONDS = 2;
const POOL_BYTES_A_THREAD = 2 ** 29;

/** Whether a trial gave what the run would give alone. */
function isFinal({ answer, error }: Outcome): boolean {
  if (error) return error.code === 'protocol' || error.code === 'usage';
  const { stopped } = answer as RunResult;
  return !stopped || stopped.reason === 'max-states';
}

export class Runner implements Executor {
  private pool: Host | undefined;
  private readonly poolMemory: number;
  private readonly hosts = new Set<Host>();
  private closed = false;

  /** Under `ulimit -v`, a host has about the room that this process has. */
  readonly cores: number;

  constructor(wanted = availableParallelism()) {
    const cores = Math.max(1, threadsThatFit(wanted));
    this.cores = cores;
    this.poolMemory = Math.min((cores + 1) * POOL_BYTES_A_THREAD, defaultMaxMemory());
  }

  /** The outcome, if the job is small. At most `cores` trials may run at once. */
  async trial<Kind extends JobKind>(job: Job<Kind>): Promise<Outcome<Kind> | undefined> {
    const timeout = Math.min(job.limits.timeout ?? DEFAULT_TIMEOUT, TRIAL_SECONDS);
    const maxMemory = Math.min(job.limits.maxMemory ?? this.poolMemory, this.poolMemory);
    const outcome = await this.warm().run({ ...job, limits: { ...job.limits, timeout, maxMemory } }, 1, timeout);
    return isFinal(outcome) ? (outcome as Outcome<Kind>) : undefined;
  }

  async alone<Kind extends JobKind>(job: Job<Kind>): Promise<Outcome<Kind>> {
    const { timeout = DEFAULT_TIMEOUT, maxMemory = defaultMaxMemory() } = job.limits;
    const host = this.start({ threads: 1, memory: maxMemory });
    host.retired = true;
    return (await host.run({ ...job, limits: { ...job.limits, timeout } }, this.cores, timeout)) as Outcome<Kind>;
  }

  /** The outcomes in order. */
  async map<Kind extends JobKind>(jobs: readonly Job<Kind>[]): Promise<Outcome<Kind>[]> {
    const outcomes: Outcome<Kind>[] = [];
    await this.each(jobs, (index, outcome) => (outcomes[index] = outcome));
    return outcomes;
  }

  runAll(jobs: readonly Job<Analysis>[], { finished, running }: Listener): Promise<void> {
    return this.each(jobs, finished, running);
  }

  /** Starts the pool, if it is not running. */
  warm(): Host {
    if (!this.pool || this.pool.retired) this.pool = this.start({ threads: this.cores, memory: this.poolMemory });
    return this.pool;
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.hosts].map((host) => host.kill()));
  }

  /** The small jobs come first, so that a large one holds none of them up. */
  private async each<Kind extends JobKind>(
    jobs: readonly Job<Kind>[],
    finished: (index: number, outcome: Outcome<Kind>) => void,
    running: (count: number) => void = () => {},
  ): Promise<void> {
    const large: number[] = [];
    let active = 0;
    const work = async (indices: Iterable<number>, run: (job: Job<Kind>) => Promise<Outcome<Kind> | undefined>) => {
      for (const index of indices) {
        if (this.closed) return;
        running(++active);
        const outcome = await run(jobs[index]);
        if (this.closed) return;
        running(--active);
        if (outcome) finished(index, outcome);
        else large.push(index);
      }
    };
    const untried = jobs.keys();
    await Promise.all(Array.from({ length: this.cores }, () => work(untried, (job) => this.trial(job))));
    if (large.length > 0) await this.pool?.kill();
    await work(
      large.toSorted((a, b) => a - b),
      (job) => this.alone(job),
    );
  }

  private start(setup: HostSetup): Host {
    const host = new Host(setup);
    this.hosts.add(host);
    host.ended.then(() => this.hosts.delete(host));
    if (this.closed) host.kill();
    return host;
  }
}
