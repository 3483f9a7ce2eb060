/**
 * A process that holds a pool of threads. Only a process can be ended whatever its threads do, and only then is all
 * their memory freed. Its main thread runs no protocol code, so it is always free to watch.
 */
import { Piscina } from 'piscina';
import type { CheckResult } from '../analyze/result.js';
import { threadReservation } from '../explore/threads/address-space.js';
import { messageOf } from '../model/errors.js';
import { packagePath } from '../package.js';
import type { Outcome } from './job.js';
import type { Task } from './run-worker.js';

export interface HostSetup {
  readonly threads: number;
  /** The bytes that the process may hold. */
  readonly memory: number;
}

export type HostMessage =
  | { type: 'ready' }
  | { type: 'out-of-memory' }
  | { type: 'interim'; ticket: number; result: CheckResult }
  | { type: 'finished'; ticket: number; outcome: Outcome; rss: number }
  | { type: 'lost'; ticket: number; cause: string };

const MB = 2 ** 20;
const WATCH_MS = 25;

const { threads, memory }: HostSetup = JSON.parse(process.argv[2]);
const die = () => process.kill(process.pid, 'SIGKILL');
const send = (message: HostMessage, then = () => {}) => process.send?.(message, then);

// A signal for the whole group is the parent's to handle. However the parent ends, this process follows.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
process.on('disconnect', die);
if (!process.connected) die();

// The margin lets a search stop by itself, with what it has found.
setInterval(() => {
  if (process.memoryUsage.rss() > 1.1 * memory + 96 * MB) send({ type: 'out-of-memory' }, die);
}, WATCH_MS);

const pool = new Piscina({
  filename: packagePath('dist/run-worker.js'),
  minThreads: threads,
  maxThreads: threads,
  resourceLimits: { maxOldGenerationSizeMb: 2 * (memory / MB) + 256, ...threadReservation() },
  atomics: 'disabled',
  recordTiming: false,
});

pool.on('message', send);

process.on('message', (task: Task) => {
  const { ticket } = task;
  pool.run(task).then(
    (outcome: Outcome) => send({ type: 'finished', ticket, outcome, rss: process.memoryUsage.rss() }),
    (error) => send({ type: 'lost', ticket, cause: messageOf(error) }),
  );
});

await Promise.all(Array.from({ length: threads }, () => pool.run(null)));
send({ type: 'ready' });
