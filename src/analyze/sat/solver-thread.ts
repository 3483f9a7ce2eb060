/** Hands problems to the solver's thread, and watches the limits meanwhile. */
import { Worker } from 'node:worker_threads';
import type { Stop, Watchdog } from '../../explore/limits.js';
import { threadReservation } from '../../explore/threads/address-space.js';
import { packagePath } from '../../package.js';

export type Stopped = { kind: 'stopped'; stop: Stop };

/** A `note` tells how far the solver has got. */
export type Message<Answer, Note> = { answer: Answer | Stopped } | { note: Note };

const WATCH_MS = 50;

export class SolverThread<Problem, Answer, Note> {
  private readonly worker: Worker;
  private failure: NodeJS.ErrnoException | undefined;

  /** `entry` names the worker, which calls `serve`. */
  constructor(
    entry: string,
    private readonly watchdog: Watchdog,
  ) {
    // The caller's flags, such as --input-type, need not suit a worker.
    this.worker = new Worker(packagePath(`dist/${entry}.js`), { execArgv: [], resourceLimits: threadReservation() });
    this.worker.on('error', (error) => {
      this.failure = error;
    });
  }

  /** After a `stopped` answer, the thread can only be closed. */
  async solve(problem: Problem, onNote: (note: Note) => void): Promise<Answer | Stopped> {
    const { worker, watchdog } = this;
    const messages: Message<Answer, Note>[] = [];
    let wake = () => {};
    const receive = (message: Message<Answer, Note>) => {
      messages.push(message);
      wake();
    };
    const timer = setInterval(() => wake(), WATCH_MS);
    worker.on('message', receive).postMessage(problem);
    try {
      for (;;) {
        await watchdog.pause();
        for (const message of messages.splice(0)) {
          if ('answer' in message) return message.answer;
          onNote(message.note);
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
