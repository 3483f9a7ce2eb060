/** Runs a command's library call in its thread, and ends that thread if protocol code keeps it from ending by itself. */
import { writeSync } from 'node:fs';
import type { CheckResult } from '../analyze/result.js';
import {
  defaultMaxMemory,
  FULL_HEAP,
  graceAbove,
  graceAfter,
  INTERRUPTED,
  type Limits,
  outOfMemory,
  outOfTime,
  PHASES,
  type Stop,
  Stopped,
} from '../explore/limits.js';
import { BivalentError, protocolError } from '../model/errors.js';
import { BEATS, IN_CODE, INTERRUPT, PHASE } from '../model/pulse.js';
import { CALLS, type Call, type CallName, type CallOf } from './calls.js';
import { type CommandThread, commandThread, type Message } from './command-thread.js';

const WATCH_MS = 20;
const EXIT_MS = 1000;
const STDERR = 2;

type Options = Limits & { onProgress?: (progress: unknown) => void };

/** Gives a function to call now and then. It tells of the limit that protocol code has passed without a beat. */
function silenceWatch(pulse: Int32Array, limits: Limits): () => Stop | undefined {
  const { timeout = Number.POSITIVE_INFINITY, maxMemory = defaultMaxMemory(), signal } = limits;
  let started: number | undefined;
  let last = { beats: 0, at: 0, rss: 0 };
  return () => {
    if (Atomics.load(pulse, PHASE) === 0) return undefined;
    const [now, rss, beats] = [performance.now(), process.memoryUsage.rss(), Atomics.load(pulse, BEATS)];
    const isFirst = started === undefined;
    started ??= now;
    if (isFirst || beats !== last.beats || Atomics.load(pulse, IN_CODE) === 0) last = { beats, at: now, rss };
    if (rss > Math.max(maxMemory, last.rss) + graceAbove(maxMemory)) return outOfMemory(maxMemory);
    const limit = signal?.aborted ? INTERRUPTED : now - started > 1000 * timeout ? outOfTime(timeout) : undefined;
    if (!limit) last.at = now;
    return limit && now - last.at > graceAfter(limit, last.at - started) ? limit : undefined;
  };
}

function inThread({ worker, pulse }: CommandThread, subject: unknown, given: Options): Promise<unknown> {
  const { signal, onProgress, ...options } = given;
  const overdue = silenceWatch(pulse, given);
  let interim: CheckResult | undefined;
  let timer: NodeJS.Timeout | undefined;
  const interrupt = () => Atomics.store(pulse, INTERRUPT, 1);
  if (signal?.aborted) interrupt();
  signal?.addEventListener('abort', interrupt);
  return new Promise((resolve, reject) => {
    const abandon = (limit: Stop) => {
      const stopped = { ...limit, phase: PHASES[Math.max(0, Atomics.load(pulse, PHASE) - 1)] };
      if (interim) resolve({ ...interim, stopped });
      else reject(new Stopped(stopped));
    };
    timer = setInterval(() => {
      const limit = overdue();
      if (limit) abandon(limit);
    }, WATCH_MS);
    worker.on('message', (message: Message) => {
      if (message.type === 'log') process.stderr.write(message.text);
      else if (message.type === 'progress') onProgress?.(message.progress);
      else if (message.type === 'interim') interim = message.result;
      else if (message.type === 'result') resolve(message.result);
      else if (message.type === 'stopped') reject(new Stopped(message.stopped));
      else reject(Object.assign(new BivalentError(message.mistake.code, ''), message.mistake));
    });
    worker.on('error', (error: NodeJS.ErrnoException) =>
      error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? abandon(FULL_HEAP) : reject(error),
    );
    worker.on('exit', () => reject(protocolError('The protocol called process.exit, or awaits what never comes.')));
    worker.postMessage({ subject, options });
  }).finally(() => clearInterval(timer));
}

/**
 * For when all is written. Node cannot exit while a thread is inside certain native calls, so the process is then
 * killed, which costs it its exit code.
 */
export async function endThread(): Promise<void> {
  if (!commandThread) return;
  const ended = commandThread.worker.terminate();
  if (Atomics.load(commandThread.pulse, IN_CODE) === 0) return;
  const [since, held] = [performance.now(), process.memoryUsage.rss()];
  const timer = setInterval(() => {
    if (performance.now() < since + EXIT_MS && process.memoryUsage.rss() < held + graceAbove(held)) return;
    writeSync(STDERR, 'A native call in the protocol cannot be ended, so the process kills itself.\n');
    process.kill(process.pid, 'SIGKILL');
  }, WATCH_MS);
  await ended;
  clearInterval(timer);
}

export async function supervise<Name extends CallName>(
  name: Name,
  subject: Parameters<CallOf<Name>>[0],
  options: NonNullable<Parameters<CallOf<Name>>[1]>,
): Promise<Awaited<ReturnType<CallOf<Name>>>> {
  const result =
    commandThread?.name === name
      ? await inThread(commandThread, subject, options as Options)
      : await ((await CALLS[name]()) as Call)(subject, options);
  return result as never;
}
