/** A thread of the pool. All protocol code that a sweep runs, runs here. */
import { parentPort } from 'node:worker_threads';
import { checkInstance } from '../analyze/check/check.js';
import { compact } from '../analyze/describe.js';
import type { CheckResult } from '../analyze/result.js';
import { evaluate } from '../load/evaluate.js';
import { type Instance, instantiate } from '../load/instantiate.js';
import type { Program } from '../load/program.js';
import { BivalentError, messageOf } from '../model/errors.js';
import { paramTypes } from '../model/params.js';
import { Protocol } from '../model/protocol.js';
import type { HostMessage } from './host-worker.js';
import { type Answer, failure, type Job, type Outcome } from './job.js';
import { confine, splitSystem } from './split.js';

export interface Task {
  readonly ticket: number;
  readonly job: Job;
  readonly workers: number;
}

/** What a check has found must outlast a kill. */
function keep(ticket: number, result: CheckResult): void {
  if (result.properties.some(({ missingRun }) => missingRun))
    parentPort?.postMessage({ type: 'interim', ticket, result } satisfies HostMessage);
}

async function answer({ ticket, job, workers }: Task): Promise<Answer> {
  const { params, inputs, ...switches } = job.request;
  const program = job.program as Program;
  const instance: Instance = confine({ program, params, inputs }, job.part);
  const options = { ...switches, ...job.limits, workers };
  switch (job.kind) {
    case 'inspect': {
      const exported = (await evaluate(program)).default;
      return exported instanceof Protocol ? { params: paramTypes(exported.defaults) } : {};
    }
    case 'split':
      return splitSystem(
        await instantiate({ ...instance, properties: switches.properties }),
        switches.symmetry !== false,
      );
    case 'check':
      return checkInstance(instance, { ...options, onInterim: (result) => keep(ticket, result) });
    case 'valence':
      return (await import('../analyze/valence/valence.js')).valenceInstance(instance, options);
    case 'probability':
      return (await import('../analyze/probability/probability.js')).probabilityOf(instance, options);
    case 'solvable':
      return (await import('../analyze/solvability/solvable.js')).solvableInstance(instance, options);
    case 'consensus-number':
      return (await import('./consensus-number.js')).consensusNumberOf(job, workers);
  }
}

/** With no task, it only proves that the thread has started. */
export default async function run(task: Task | null): Promise<Outcome | null> {
  if (!task) return null;
  const started = performance.now();
  const seconds = () => (performance.now() - started) / 1000;
  try {
    return { answer: await answer(task), seconds: seconds() };
  } catch (error) {
    if (!(error instanceof BivalentError)) return failure('crash', `The run failed: ${messageOf(error)}`, seconds());
    const { code, message, source, run } = error;
    return { error: compact({ code, message, source, run }), seconds: seconds() };
  }
}
