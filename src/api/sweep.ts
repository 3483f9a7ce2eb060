import { BOOLEAN, EXPLORE_RULES, validateOptions } from '../analyze/exploration.js';
import { type Experiment, type Rules, SETTING_RULES, TEXT } from '../batch/experiment.js';
import type { MergeResult } from '../batch/merge.js';
import { isShard } from '../batch/plan-file.js';
import type { SweepRow } from '../batch/row.js';
import type { WorkerOptions } from '../batch/serve.js';
import type { SweepOptions } from '../batch/sweep.js';
import { usageError } from '../model/errors.js';

export type { Experiment, ExperimentEntry } from '../batch/experiment.js';
export type { SweepProgress } from '../batch/sweep.js';
export type { MergeResult, SweepOptions, SweepRow, WorkerOptions };

/** The options of `merge`. */
export interface MergeOptions {
  /** The folder to merge into. Rows that it already has are kept, unless the others have newer or better ones. */
  readonly out: string;
  /** The param to plot against. */
  readonly plot?: string;
}

const { workers, signal, onProgress } = EXPLORE_RULES;

/** A wrong value would be quoted in the error, and this one may hold a password. `connect` checks it. */
const QUEUE: Rules[string] = ['a URL', () => true];

const SWEEP_RULES: Record<keyof SweepOptions, Rules[string]> = {
  ...SETTING_RULES,
  out: TEXT,
  workers,
  queue: QUEUE,
  shard: ['{ index, count }, with an index from 1 to count', isShard],
  split: BOOLEAN,
  retry: BOOLEAN,
  plot: TEXT,
  signal,
  onProgress,
  onNotice: onProgress,
};

/**
 * Runs an analysis for every combination of params, and yields a row for each: first those that `out` already has,
 * then the others as they finish. A run that fails is a row with an `error`. Leaving the loop ends the sweep.
 *
 * @example
 * for await (const row of sweep('hierarchy/cas-consensus', { params: { n: '2..5' }, out: 'cas' })) console.log(row);
 *
 * @param target - A protocol file, a catalog id, an experiment file, or an experiment.
 * @throws BivalentError if the call is wrong, the folder is in use or cannot be written, or Redis cannot be reached.
 */
export async function* sweep(target: string | Experiment, options: SweepOptions = {}): AsyncGenerator<SweepRow, void> {
  validateOptions(options, SWEEP_RULES);
  const settings = Object.fromEntries(Object.entries(options).filter(([name]) => name in SETTING_RULES));
  const { Sweep } = await import('../batch/sweep.js');
  if (options.signal?.aborted) return;
  // The runs go on, and their rows are saved, however slowly the caller reads.
  const rows: SweepRow[] = [];
  let [ended, wake] = [false, () => {}];
  const running = new Sweep(options, (row) => {
    rows.push(row);
    wake();
  });
  const stop = () => running.stop();
  options.signal?.addEventListener('abort', stop);
  const finished = running.run(target, settings).finally(() => {
    ended = true;
    wake();
  });
  finished.catch(() => {});
  try {
    while (!ended || rows.length > 0) {
      if (rows.length > 0) yield* rows.splice(0);
      else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
  } finally {
    options.signal?.removeEventListener('abort', stop);
    await stop();
    await finished;
  }
}

/**
 * Merges the folders of a sweep's shards, joins the parts of split checks, and says which runs are missing.
 *
 * @throws BivalentError if two folders have the same run from different code.
 */
export async function merge(folders: readonly string[], options: MergeOptions): Promise<MergeResult> {
  validateOptions(options ?? {}, { out: TEXT, plot: TEXT });
  if (!Array.isArray(folders) || folders.length === 0 || !options?.out) {
    throw usageError('Give a list of folders, and the option "out".');
  }
  const { mergeFolders } = await import('../batch/merge.js');
  return mergeFolders(folders, options.out, options.plot);
}

/**
 * Runs the jobs of a queue until `signal` aborts. Whoever can write to that Redis can run any code on this machine.
 *
 * @throws BivalentError if Redis cannot be reached at the start.
 */
export async function worker(options: WorkerOptions): Promise<void> {
  validateOptions(options, {
    queue: QUEUE,
    workers,
    lockDuration: SETTING_RULES.timeout,
    signal,
    onNotice: onProgress,
  });
  const { serve } = await import('../batch/serve.js');
  return serve(options);
}
