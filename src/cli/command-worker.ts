/** The thread in which a command runs the protocol's code, so that the main one is always free to hear a signal. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { Stopped } from '../explore/limits.js';
import { BivalentError } from '../model/errors.js';
import { adoptPulse } from '../model/pulse.js';
import { CALLS, type Call } from './calls.js';
import type { Message, ThreadSetup } from './command-thread.js';

const PROGRESS_MS = 50;

const { name, pulse } = workerData as ThreadSetup;
const port = parentPort as MessagePort;
const send = (message: Message) => port.postMessage(message);

adoptPulse(pulse);
// The stream itself would hold back what a stuck step logs.
process.stderr.write = (chunk: string | Uint8Array) => {
  send({ type: 'log', text: Buffer.from(chunk).toString() });
  return true;
};

let shownAt = 0;
function onProgress(progress: unknown): void {
  if (performance.now() < shownAt + PROGRESS_MS) return;
  shownAt = performance.now();
  send({ type: 'progress', progress });
}

const [call, { subject, options }] = await Promise.all([
  CALLS[name]() as Promise<Call>,
  new Promise<{ subject: string; options: object }>((resolve) => port.once('message', resolve)),
]);
const interim = name === 'check' && { onInterim: (result: never) => send({ type: 'interim', result }) };
try {
  send({ type: 'result', result: await call(subject, { ...options, onProgress, ...interim }) });
} catch (error) {
  if (error instanceof Stopped) send({ type: 'stopped', stopped: error.stopped });
  else if (error instanceof BivalentError) {
    const { code, message, source, run, result } = error;
    send({ type: 'mistake', mistake: { code, message, source, run, result } });
  } else throw error;
}
