/** Hands problems to the solver's thread, and watches the limits meanwhile. */
import { Worker } from 'node:worker_threads';
import type { Stop, Watchdog } from '../../explore/limits.js';
import { threadReservation } from '../../explore/threads/address-space.js';
import { packagePath } from '../../package.js';
import type { Problem } from './problem.js';
import type { Tree } from './simplify.js';

export type Answer = { kind: 'found'; trees: Tree[][] } | { kind: 'none' } | { kind: 'stopped'; stop: Stop };

export type Message = Answer | { kind: 'candidate' };

const WATCH_MS = 50;

export class SolverThread {
  // The caller's flags, such as --input-type, need not suit a worker.
  private readonly worker = new Worker(packagePath('dist/synthesis-worker.js'), {
    execArgv: [],
    resourceLimits: threadReservation(),
  });
  private failure: NodeJS.ErrnoException | undefined;

  constructor(private readonly watchdog: Watchdog) {
    this.worker.on('error', (error) => {
      this.failure = error;
    });
  }

  /** After a `stopped` answer, the thread can only be closed. */
  async solve(problem: Problem, onCandidate: () => void): Promise<Answer> {
    const { worker, watchdog } = this;
    const messages: Message[] = [];
    let wake = () => {};
    const receive = (message: Message) => {
      messages.push(message);
      wake();
    };
    const timer = setInterval(() => wake(), WATCH_MS);
    worker.on('message', receive).postMessage(problem);
    try {
      for (;;) {
        await watchdog.pause();
        for (const message of messages.splice(0)) {
          if (message.kind !== 'candidate') return message;
          onCandidate();
        }
        const stop = this.stopForFailure() ?? watchdog.stop;
        if (stop) return { kind: 'stopped', stop };
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    } finally {
      clearInterval(timer);
      worker.off('message', receive);
    }
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }

  private stopForFailure(): Stop | undefined {
    if (!this.failure) return undefined;
    if (this.failure.code !== 'ERR_WORKER_OUT_OF_MEMORY') throw this.failure;
    return { reason: 'capacity', message: 'the solver ran out of memory' };
  }
}
