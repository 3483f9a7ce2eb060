/** The output folder of a sweep. */
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { usageError } from '../model/errors.js';
import { replaceFile, writeError } from './files.js';
import { Journal } from './journal.js';
import { Lock } from './lock.js';
import { joinPlans, readPlan, type StoredPlan, writePlan } from './plan-file.js';
import { plotRows } from './plot.js';
import { type SweepRow, sortRows } from './row.js';
import type { PartRow } from './split.js';
import { csvOf, markdownOf, tableOf } from './tables.js';

export const RESULTS = 'results.jsonl';
export const PARTS = 'parts.jsonl';

export const partKey = (id: string, index: number) => `${id} ${index}`;

export class Folder {
  readonly results: Journal<SweepRow>;
  readonly parts: Journal<PartRow>;
  plan: StoredPlan | undefined;

  private constructor(
    private readonly path?: string,
    private readonly lock?: Lock,
  ) {
    this.results = new Journal(path && join(path, RESULTS), ({ id }) => id);
    this.parts = new Journal<PartRow>(path && join(path, PARTS), ({ id, part }) => partKey(id, part?.index));
    this.plan = path ? readPlan(path) : undefined;
  }

  /** With no path, nothing is read or written. */
  static async open(path: string | undefined): Promise<Folder> {
    if (path === undefined) return new Folder();
    try {
      mkdirSync(path, { recursive: true });
    } catch (error) {
      const isFile = (error as NodeJS.ErrnoException).code === 'EEXIST';
      throw isFile ? usageError(`${path} is a file. Give a folder for the results.`) : writeError(path, error);
    }
    const lock = await Lock.acquire(path);
    try {
      return new Folder(path, lock);
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  assertHeld(): void {
    if (this.lock?.held === false) throw usageError(`${this.path} was removed, or taken over by another sweep.`);
  }

  /** Adds to the runs that this folder is to have. */
  extendPlan(added: readonly StoredPlan[]): void {
    if (!this.path || added.length === 0) return;
    const plan = joinPlans([...(this.plan ? [this.plan] : []), ...added]);
    if (JSON.stringify(plan) !== JSON.stringify(this.plan)) writePlan(this.path, plan);
    this.plan = plan;
  }

  /** Puts the rows in order, and writes the tables and the plot. */
  publish(plotParam?: string): void {
    if (!this.path) return;
    this.assertHeld();
    this.results.compact();
    this.parts.compact();
    const rows = sortRows(this.results.rows.values());
    const table = tableOf(rows);
    if (rows.length === 0) replaceFile(join(this.path, RESULTS), []);
    replaceFile(join(this.path, 'results.csv'), [csvOf(table)]);
    replaceFile(join(this.path, 'results.md'), [markdownOf(table)]);
    const plot = plotRows(rows, plotParam);
    if (plot) replaceFile(join(this.path, 'results.svg'), [plot]);
    else rmSync(join(this.path, 'results.svg'), { force: true });
  }

  release(): void {
    this.lock?.release();
  }
}
