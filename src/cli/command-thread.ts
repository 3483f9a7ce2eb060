/** Starts the thread of the command as soon as this is imported, so that it boots while the arguments are parsed. */
import { Worker } from 'node:worker_threads';
import type { CheckResult } from '../analyze/result.js';
import type { Stop } from '../explore/limits.js';
import { threadReservation, threadsThatFit } from '../explore/threads/address-space.js';
import type { BivalentError } from '../model/errors.js';
import { newPulse } from '../model/pulse.js';
import { packagePath } from '../package.js';
import { CALLS, type CallName } from './calls.js';

export interface ThreadSetup {
  readonly name: CallName;
  readonly pulse: Int32Array;
}

export type Message =
  | { type: 'log'; text: string }
  | { type: 'progress'; progress: unknown }
  | { type: 'interim'; result: CheckResult }
  | { type: 'result'; result: unknown }
  | { type: 'stopped'; stopped: Stop }
  | { type: 'mistake'; mistake: Pick<BivalentError, 'code' | 'message' | 'source' | 'run' | 'result'> };

export interface CommandThread extends ThreadSetup {
  readonly worker: Worker;
}

function start(name: string | undefined): CommandThread | undefined {
  if (!name || !Object.hasOwn(CALLS, name) || threadsThatFit(1) === 0) return undefined;
  const setup: ThreadSetup = { name: name as CallName, pulse: newPulse() };
  const options = { workerData: setup, resourceLimits: threadReservation() };
  const worker = new Worker(packagePath('dist/command-worker.js'), options);
  worker.unref();
  return { ...setup, worker };
}

/** None if the command runs no such call, or there is no room for a thread. */
export const commandThread = start(process.argv[2]);
