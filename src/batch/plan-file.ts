/** plan.json: every run that was asked of a folder, in any of its shards, so that a merge knows what is missing. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseJson } from '../load/json.js';
import { readTextFile } from '../load/text-file.js';
import { usageError } from '../model/errors.js';
import { replaceFile } from './files.js';
import { contentOf, type Header, type SweepRow } from './row.js';

export const PLAN = 'plan.json';

export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface AskedRun extends Pick<SweepRow, 'id' | 'protocol' | 'params'> {
  /** What `contentOf` gives for its row. */
  readonly content: string;
}

export interface StoredPlan {
  readonly format: 1;
  /** The shards whose rows go to this folder. */
  readonly shards: readonly Shard[];
  readonly runs: readonly AskedRun[];
}

export function isShard(value: unknown): boolean {
  const { index, count } = Object(value);
  return Number.isInteger(index) && Number.isInteger(count) && index >= 1 && index <= count;
}

function isAskedRun(value: unknown): boolean {
  const { id, protocol, params, content } = Object(value);
  return [id, protocol, content].every((field) => typeof field === 'string') && params instanceof Object;
}

export function planOf(headers: readonly Header[], shard: Shard | undefined): StoredPlan {
  const runs = headers.map((header) => {
    const { id, protocol, request } = header;
    return { id, protocol, params: request.params, content: contentOf(header) };
  });
  return { format: 1, shards: shard ? [{ index: shard.index, count: shard.count }] : [], runs };
}

/** Of two runs with one id, the later counts. */
export function joinPlans(plans: readonly StoredPlan[]): StoredPlan {
  const shards = new Map(
    plans.flatMap((plan) => plan.shards.map((one) => [`${one.index}/${one.count}`, one] as const)),
  );
  const runs = new Map(plans.flatMap((plan) => plan.runs.map((run) => [run.id, run] as const)));
  return { format: 1, shards: [...shards.values()], runs: [...runs.values()] };
}

/** A folder of release 0.1.0 has none. */
export function readPlan(folder: string): StoredPlan | undefined {
  const path = join(folder, PLAN);
  if (!existsSync(path)) return undefined;
  const plan = Object(parseJson(readTextFile(path), path));
  const { format, shards, runs } = plan;
  if (format > 1) throw usageError(`${path} has format ${format}, which needs a newer Bivalent.`);
  const isListOf = (list: unknown, test: (one: unknown) => boolean) => Array.isArray(list) && list.every(test);
  if (format === 1 && isListOf(shards, isShard) && isListOf(runs, isAskedRun)) return plan;
  throw usageError(`${path} is not the plan of a sweep. Remove it, or use another folder.`);
}

export function writePlan(folder: string, { format, shards, runs }: StoredPlan): void {
  const lines = runs.map((run) => JSON.stringify(run)).join(',\n');
  replaceFile(join(folder, PLAN), [`{"format":${format},"shards":${JSON.stringify(shards)},"runs":[\n${lines}\n]}\n`]);
}
