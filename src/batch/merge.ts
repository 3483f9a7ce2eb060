/** Brings the folders of several shards together. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { usageError } from '../model/errors.js';
import { showParams } from '../report/text.js';
import { Folder, PARTS, partKey, RESULTS } from './folder.js';
import { readRows } from './journal.js';
import { type AskedRun, PLAN, readPlan, type Shard, type StoredPlan } from './plan-file.js';
import { contentOf, isUnfinished, type SweepRow, sortRows } from './row.js';
import { mergeParts, type PartRow } from './split.js';

/** What `merge` returns. */
export interface MergeResult {
  /** Every row of the merged folder. */
  rows: SweepRow[];
  /** The split checks that have no row, because some of their parts are in none of the folders. */
  unfinished: { protocol: string; params: SweepRow['params']; parts: number; missing: number }[];
  /** The runs that a folder's plan asks for, and that have no row from the planned version of the code. */
  missing: Pick<SweepRow, 'id' | 'protocol' | 'params'>[];
  /** If runs are missing: the shards that are in none of the folders. */
  missingShards: Shard[];
  /** The folders that record no plan, so that nothing tells what they lack. */
  unplanned: string[];
}

function isBetter(row: SweepRow, rival: SweepRow | undefined): boolean {
  const progress = (one: SweepRow) => (one.error ? -1 : one.stopped ? (one.states ?? 0) : Number.POSITIVE_INFINITY);
  return !rival || contentOf(rival) !== contentOf(row) || progress(row) > progress(rival);
}

/** For each run, what it was made from, and a folder that has it. */
type Origins = Map<string, [content: string, folder: string]>;

function noteOrigin(origins: Origins, { id, protocol, params, content }: AskedRun, folder: string): void {
  const [known, other] = origins.get(id) ?? [content, folder];
  if (known !== content) {
    const where = other === folder ? `${folder} has` : `${other} and ${folder} have`;
    throw usageError(
      `${where} ${protocol} ${showParams(params)} from different versions of the protocol or of Bivalent. ` +
        'Run the shards again, and then merge.',
    );
  }
  origins.set(id, [known, other]);
}

function gather<Row extends SweepRow>(
  folders: readonly string[],
  file: string,
  keyOf: (row: Row) => string,
  origins: Origins,
): Row[] {
  const best = new Map<string, Row>();
  for (const folder of folders) {
    for (const [key, row] of new Map(readRows<Row>(join(folder, file)).map((one) => [keyOf(one), one]))) {
      noteOrigin(origins, { ...row, content: contentOf(row) }, folder);
      if (isBetter(row, best.get(key))) best.set(key, row);
    }
  }
  return [...best.values()];
}

function joinParts({ results, parts }: Folder, arrived: readonly PartRow[]): MergeResult['unfinished'] {
  const unfinished: MergeResult['unfinished'] = [];
  for (const sample of new Map(arrived.map((row) => [row.id, row])).values()) {
    const { id, protocol, params, part } = sample;
    const own = Array.from({ length: part.count }, (_, index) => parts.rows.get(partKey(id, index))).filter(
      (row) => row?.part.count === part.count && contentOf(row) === contentOf(sample),
    ) as PartRow[];
    const earlier = results.rows.get(id);
    const isCurrent = earlier !== undefined && contentOf(earlier) === contentOf(sample);
    if (own.length === part.count) {
      if (!isCurrent || isUnfinished(earlier)) results.put(mergeParts(own));
    } else if (!isCurrent) unfinished.push({ protocol, params, parts: part.count, missing: part.count - own.length });
  }
  return unfinished;
}

/** A row is matched by its content, since a protocol keeps its rows under another name. */
function gapsIn({ plan, results }: Folder): Pick<MergeResult, 'missing' | 'missingShards'> {
  const { runs = [], shards = [] } = plan ?? {};
  const done = new Set(Array.from(results.rows.values(), contentOf));
  const lacking = new Map(runs.filter(({ content }) => !done.has(content)).map((run) => [run.content, run]));
  const missing = Array.from(lacking.values(), ({ id, protocol, params }) => ({ id, protocol, params }));
  const missingShards = [...new Set(missing.length > 0 ? shards.map(({ count }) => count) : [])].flatMap((count) => {
    const present = new Set(shards.filter((shard) => shard.count === count).map(({ index }) => index));
    return Array.from({ length: count }, (_, k) => ({ index: k + 1, count })).filter(
      ({ index }) => !present.has(index),
    );
  });
  return { missing, missingShards };
}

/** Shards have no row in common, so only their plans show that they ran different code. */
function agreeingPlans(folders: readonly string[]): (StoredPlan | undefined)[] {
  const origins: Origins = new Map();
  return folders.map((folder) => {
    const plan = readPlan(folder);
    for (const run of plan?.runs ?? []) noteOrigin(origins, run, folder);
    return plan;
  });
}

export async function mergeFolders(folders: readonly string[], out: string, plot?: string): Promise<MergeResult> {
  for (const folder of folders) {
    if (![RESULTS, PARTS, PLAN].some((file) => existsSync(join(folder, file)))) {
      throw usageError(`${folder} is not the folder of a sweep: it has no ${RESULTS}.`);
    }
  }
  const plans = agreeingPlans(folders);
  const keyOfPart = ({ id, part }: PartRow) => partKey(id, part.index);
  const origins: Origins = new Map();
  const rows = gather<SweepRow>(folders, RESULTS, ({ id }) => id, origins);
  const parts = gather(folders, PARTS, keyOfPart, origins);
  const merged = await Folder.open(out);
  try {
    merged.extendPlan(plans.filter((plan) => plan !== undefined));
    for (const row of rows) if (isBetter(row, merged.results.rows.get(row.id))) merged.results.put(row);
    for (const row of parts) if (isBetter(row, merged.parts.rows.get(keyOfPart(row)))) merged.parts.put(row);
    const unfinished = joinParts(merged, parts);
    merged.publish(plot);
    const unplanned = folders.filter((_, index) => !plans[index]);
    return { rows: sortRows(merged.results.rows.values()), unfinished, ...gapsIn(merged), unplanned };
  } finally {
    merged.release();
  }
}
