/** Works out which runs a folder lacks, has them run, and keeps their rows. */
import { realpathSync } from 'node:fs';
import { unknownName, usageError } from '../model/errors.js';
import type { Experiment, RunSettings } from './experiment.js';
import { Folder, partKey } from './folder.js';
import type { Executor, Job, Outcome, Split } from './job.js';
import type { Journal } from './journal.js';
import { type PlannedRun, planSweep } from './plan.js';
import { planOf } from './plan-file.js';
import { type Analysis, contentOf, type Header, isUnfinished, type RunLimits, rowOf, type SweepRow } from './row.js';
import { DEFAULT_TIMEOUT, Runner } from './runner.js';
import { mergeParts, type PartRow } from './split.js';

/** Counts jobs: a run is one, unless it is split. */
export interface SweepProgress {
  /** Includes `reused`. */
  readonly done: number;
  readonly running: number;
  readonly remaining: number;
  /** Those that the folder already had. */
  readonly reused: number;
}

/** The options of `sweep`. */
export interface SweepOptions extends RunSettings {
  /** The folder for the rows, the tables and the plot. Without it nothing is kept, and nothing can be resumed. */
  readonly out?: string;
  /** How many cores to use. By default, all. */
  readonly workers?: number;
  /** A `redis://` or `rediss://` URL. The runs are then done by the workers of that queue. */
  readonly queue?: string;
  /** Do only this share of the runs. `index` counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
  /** Run each check as independent jobs, one for each input vector and faulty set. */
  readonly split?: boolean;
  /** Run again what failed or reached a limit, even if nothing has changed. */
  readonly retry?: boolean;
  /** The param to plot against. */
  readonly plot?: string;
  /** Ends the sweep. The finished rows are kept. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: SweepProgress) => void;
  /** Told when the sweep is waiting for a worker, or for Redis. */
  readonly onNotice?: (message: string) => void;
}

interface Pending {
  readonly job: Job<Analysis>;
  readonly keep: (outcome: Outcome<Analysis>) => void;
}

function isRaised(before: RunLimits, now: RunLimits): boolean {
  const unlimited = Number.POSITIVE_INFINITY;
  return (
    (now.timeout ?? DEFAULT_TIMEOUT) > (before.timeout ?? DEFAULT_TIMEOUT) ||
    (now.maxStates ?? unlimited) > (before.maxStates ?? unlimited) ||
    // The default depends on the machine, so any other limit may be higher.
    (now.maxMemory !== before.maxMemory && (now.maxMemory ?? unlimited) > (before.maxMemory ?? 0))
  );
}

function rowFrom(header: Header, { answer, error, seconds }: Outcome<Analysis>): SweepRow {
  return rowOf(header, { ...answer, error, timings: { seconds: Number(seconds.toFixed(4)) } });
}

/** An earlier row under today's name and expectations. */
function reissue(row: SweepRow, header: Header): SweepRow {
  return rowOf({ ...header, limits: row.limits }, row);
}

function jobOf<Kind extends Job['kind']>(kind: Kind, { header, program }: PlannedRun): Job<Kind> {
  return { kind, name: header.protocol, program, request: header.request, limits: header.limits };
}

export class Sweep {
  private readonly runner: Runner;
  private queue: Executor | undefined;
  private folder!: Folder;
  private readonly pending: Pending[] = [];
  private readonly progress = { done: 0, running: 0, reused: 0 };
  private stopped = false;

  constructor(
    private readonly options: SweepOptions,
    private readonly emit: (row: SweepRow) => void,
  ) {
    this.runner = new Runner(options.workers);
  }

  async run(target: string | Experiment, settings: RunSettings): Promise<void> {
    try {
      this.runner.warm();
      const plan = await planSweep(target, settings, this.runner);
      const plot = this.options.plot ?? plan.plot;
      if (plot && !plan.params.has(plot)) throw usageError(unknownName('param to plot', plot, [...plan.params]));
      if (this.stopped) return;
      this.folder = await Folder.open(this.options.out);
      this.folder.extendPlan([
        planOf(
          plan.runs.map(({ header }) => header),
          this.options.shard,
        ),
      ]);
      await this.complete(plan.runs).catch((error) => this.rethrow(error));
      this.folder.publish(plot);
    } catch (error) {
      if (this.folder) throw error;
      this.rethrow(error);
    } finally {
      await this.stop();
      this.folder?.release();
    }
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all([this.runner.close(), this.queue?.close()]);
  }

  /** Stopping makes whatever was under way fail. */
  private rethrow(error: unknown): void {
    if (!this.stopped) throw error;
  }

  private async complete(runs: readonly PlannedRun[]): Promise<void> {
    const { queue, out, onNotice = () => {} } = this.options;
    if (queue !== undefined) {
      const { Submitter } = await import('./submitter.js');
      this.queue = await Submitter.connect(queue, out && realpathSync(out));
    }
    this.dropStale(runs);
    await this.schedule(runs);
    if (this.stopped) return;
    if (this.queue) await this.runner.close();
    this.report();
    await (this.queue ?? this.runner).runAll(
      this.pending.map(({ job }) => job),
      {
        finished: (index, outcome) => {
          this.folder.assertHeld();
          this.pending[index].keep(outcome);
          this.progress.done++;
          this.report();
        },
        running: (count) => {
          this.progress.running = count;
          this.report();
        },
        notice: onNotice,
      },
    );
  }

  private report(): void {
    const { done, reused } = this.progress;
    const left = this.pending.length - done;
    const running = Math.min(this.progress.running, left);
    this.options.onProgress?.({ done: done + reused, running, remaining: left - running, reused });
  }

  /** A stale row stays until it is replaced, which may never happen to a stale part, or in a shard. */
  private dropStale(runs: readonly PlannedRun[]): void {
    const contents = new Map(runs.map(({ header }) => [header.id, contentOf(header)]));
    const { parts, results } = this.folder;
    for (const journal of (this.options.shard ? [parts, results] : [parts]) as Journal<SweepRow>[]) {
      for (const row of journal.rows.values()) {
        if (contents.has(row.id) && contents.get(row.id) !== contentOf(row)) journal.drop(row);
      }
      journal.compact();
    }
  }

  private async schedule(runs: readonly PlannedRun[]): Promise<void> {
    const { results } = this.folder;
    const planned = new Set(runs.map(({ header }) => header.id));
    // A protocol keeps its rows when its folder moves, or it is named by another path.
    const unclaimed = [...results.rows.values()].filter(({ id }) => !planned.has(id));
    const renamed = new Map(unclaimed.map((row) => [contentOf(row), row]));
    const toSplit: [position: number, run: PlannedRun][] = [];
    for (const [position, run] of runs.entries()) {
      const { header } = run;
      const split = this.options.split && header.analysis === 'check';
      const earlier = results.rows.get(header.id) ?? renamed.get(contentOf(header));
      // The counts of a split check are sums, which must not pass for those of a whole one.
      if (earlier && this.isCurrent(earlier, header) && (split || !earlier.timings.parts)) {
        if (!this.isOwn(position)) continue;
        this.progress.reused++;
        this.save(reissue(earlier, header));
        if (earlier.id !== header.id) results.drop(earlier);
      } else if (split) toSplit.push([position, run]);
      else this.scheduleWhole(position, run);
    }
    const splits = await this.runner.map(toSplit.map(([, run]) => jobOf('split', run)));
    if (this.stopped) return;
    for (const [index, [position, run]] of toSplit.entries()) {
      const { answer, error, seconds } = splits[index];
      if (answer && answer.parts.length > 1) this.scheduleParts(position, run, answer);
      else if (answer) this.scheduleWhole(position, run);
      else if (this.isOwn(position)) this.save(rowFrom(run.header, { error, seconds }));
    }
  }

  private scheduleWhole(position: number, run: PlannedRun): void {
    const keep = (outcome: Outcome<Analysis>) => this.save(rowFrom(run.header, outcome));
    if (this.isOwn(position)) this.pending.push({ job: jobOf(run.header.analysis, run), keep });
  }

  private scheduleParts(position: number, run: PlannedRun, { parts, ...coverage }: Split): void {
    const { header } = run;
    const finished: PartRow[] = [];
    let missing = parts.length;
    const collect = (index: number, row: SweepRow) => {
      finished[index] = { ...row, part: { index, count: parts.length, ...coverage } };
      this.folder.parts.put(finished[index]);
      if (--missing === 0) this.save(mergeParts(finished));
    };
    for (const [index, part] of parts.entries()) {
      const earlier = this.folder.parts.rows.get(partKey(header.id, index));
      if (earlier && earlier.part.count === parts.length && this.isCurrent(earlier, header)) {
        this.progress.reused++;
        const { part: _, ...row } = earlier;
        collect(index, reissue(row, header));
      } else if (this.isOwn(position + index)) {
        const keep = (outcome: Outcome<Analysis>) => collect(index, rowFrom(header, outcome));
        this.pending.push({ job: { ...jobOf('check', run), part }, keep });
      }
    }
  }

  /** Dealing in turn gives each shard its share of the large runs, which lie together. */
  private isOwn(position: number): boolean {
    const { index, count } = this.options.shard ?? { index: 1, count: 1 };
    return position % count === index - 1;
  }

  private isCurrent(row: SweepRow, header: Header): boolean {
    if (contentOf(row) !== contentOf(header)) return false;
    if (!isUnfinished(row)) return true;
    const isMistake = row.error?.code === 'protocol' || row.error?.code === 'usage';
    return !this.options.retry && (isMistake || !isRaised(row.limits, header.limits));
  }

  private save(row: SweepRow): void {
    this.folder.results.put(row);
    // The caller may change what it is given.
    this.emit(structuredClone(row));
  }
}
