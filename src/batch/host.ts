/** The parent's side of a process that holds a pool of threads. */
import { type ChildProcess, fork } from 'node:child_process';
import type { CheckResult } from '../analyze/result.js';
import { addressSpace } from '../explore/threads/address-space.js';
import { limitError } from '../model/errors.js';
import { showCount } from '../model/show.js';
import { packagePath } from '../package.js';
import type { HostMessage, HostSetup } from './host-worker.js';
import { failure, type Job, type Outcome } from './job.js';
import type { Task } from './run-worker.js';

/** A run that is past its time limit gets this much longer to stop by itself, and to find its counterexamples. */
const graceFor = (timeout: number) => 3 + timeout / 4;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const PASSWORD_VARIABLE = 'BIVALENT_REDIS_PASSWORD';

export class Host {
  /** It takes no more jobs, and ends with its last one. */
  retired = false;
  readonly ended: Promise<void>;
  private readonly child: ChildProcess;
  /** Gives the reason if the process could not start. */
  private readonly started: Promise<string | undefined>;
  private readonly waiting = new Map<number, (outcome: Outcome) => void>();
  /** What each check has found so far. */
  private readonly found = new Map<number, CheckResult>();
  private tickets = 0;
  private users = 0;
  private death: Outcome | undefined;

  constructor(private readonly setup: HostSetup) {
    this.child = fork(packagePath('dist/host-worker.js'), [JSON.stringify(setup)], {
      execArgv: [],
      env: { ...process.env, [PASSWORD_VARIABLE]: undefined },
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const gone = new Promise<string>((resolve) => {
      this.child.on('error', ({ message }) => resolve(message));
      this.child.on('close', (code, signal) => resolve(signal ?? `exit code ${code}`));
    });
    this.ended = gone.then((cause) => this.abandon(failure('crash', `The run's process ended: ${cause}.`)));
    const ready = new Promise<undefined>((resolve) =>
      this.child.on('message', (message: HostMessage) =>
        message.type === 'ready' ? resolve(undefined) : this.receive(message),
      ),
    );
    this.started = Promise.race([ready, gone]);
  }

  async run(job: Job, workers: number, timeout: number): Promise<Outcome> {
    this.users++;
    let timer: NodeJS.Timeout | undefined;
    const ticket = this.tickets++;
    try {
      const cause = await this.started;
      if (cause && this.death?.error?.code !== 'limit') {
        const advice = Number.isFinite(addressSpace()) ? ' Raise ulimit -v, or lower --workers.' : '';
        throw limitError(`Cannot start a process for a run: ${cause}.${advice}`);
      }
      const started = performance.now();
      const outcome = await new Promise<Outcome>((resolve) => {
        if (this.death) return resolve(this.death);
        this.waiting.set(ticket, resolve);
        const hung = failure('limit', `The run did not stop at its limit of ${timeout} s, so it was killed.`);
        timer = setTimeout(resolve, Math.min(1000 * (timeout + graceFor(timeout)), LONGEST_TIMER_MS), hung);
        // If it cannot be sent, the process is ending, which answers it.
        this.child.send({ ticket, job, workers } satisfies Task, () => {});
      });
      if (outcome.error?.code === 'limit' || outcome.error?.code === 'crash') this.retired = true;
      const seconds = outcome.seconds || (performance.now() - started) / 1000;
      const found = this.found.get(ticket);
      // Only a run that did not end by itself has no time of its own.
      if (!found || !outcome.error || outcome.seconds) return { ...outcome, seconds };
      const message = outcome.error.message.replace(/^T/, 't').replace(/\.$/, '');
      return { answer: { ...found, stopped: { reason: 'capacity', message } }, seconds };
    } finally {
      clearTimeout(timer);
      this.waiting.delete(ticket);
      this.found.delete(ticket);
      if (--this.users === 0 && this.retired) await this.kill();
    }
  }

  kill(): Promise<void> {
    this.child.kill('SIGKILL');
    return this.ended;
  }

  private receive(message: HostMessage): void {
    if (message.type === 'out-of-memory') {
      const megabytes = showCount(this.setup.memory / 2 ** 20);
      this.abandon(failure('limit', `The run did not stop at its limit of ${megabytes} MB, so it was killed.`));
    } else if (message.type === 'interim') {
      if (this.waiting.has(message.ticket)) this.found.set(message.ticket, message.result);
    } else if (message.type === 'lost') {
      this.waiting.get(message.ticket)?.(failure('crash', `The run's thread ended: ${message.cause}.`));
    } else if (message.type === 'finished') {
      // What earlier runs left behind must not count against later ones.
      if (message.rss > this.setup.memory / 2) this.retired = true;
      this.waiting.get(message.ticket)?.(message.outcome);
    }
  }

  private abandon(outcome: Outcome): void {
    this.retired = true;
    this.death ??= outcome;
    for (const resolve of this.waiting.values()) resolve(this.death);
  }
}
