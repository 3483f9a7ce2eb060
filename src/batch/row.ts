/** A line of results.jsonl: the result of one run, and what says which run it was. */
import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import type { ConsensusNumberResult } from '../analyze/consensus-number/result.js';
import { compact } from '../analyze/describe.js';
import { type Amount, isNarrow, numberOf, type ProbabilityResult, valueIn } from '../analyze/probability/result.js';
import type { CheckResult } from '../analyze/result.js';
import type { SolvableResult } from '../analyze/solvability/result.js';
import type { ValenceResult } from '../analyze/valence/result.js';
import { ASSERTIONS, FAILED_ASSERT } from '../model/assertions.js';
import type { ErrorCode } from '../model/errors.js';
import type { Json, Run, Source } from '../model/run.js';

export const ANALYSES = ['check', 'valence', 'consensus-number', 'probability', 'solvable'] as const;

export type Analysis = (typeof ANALYSES)[number];

/** The values that each analysis gives. The first is its size. */
export const COUNTS: Record<Analysis, readonly string[]> = {
  check: ['states', 'transitions', 'depth'],
  valence: ['configurations', 'bivalent', 'criticalCount'],
  'consensus-number': ['atLeast', 'atMost'],
  probability: ['states'],
  solvable: ['states', 'views', 'facets', 'verdict'],
};

/** The limits of each run. */
export interface RunLimits {
  /** In seconds. One hour by default. */
  timeout?: number;
  /** In bytes. By default, 80% of the machine's. */
  maxMemory?: number;
  maxStates?: number;
}

/** What a run was asked, as it was given. Defaults are left out. */
export interface RunRequest {
  params: Record<string, Json>;
  properties?: string[];
  inputs?: Json[];
  symmetry?: false;
  por?: false;
  /** For `consensus-number`: the most processes to try. */
  max?: number;
  /** For `probability`: the chance until which steps count. */
  until?: string;
}

/** Why a run has no result. `limit`: it was ended by force. `crash`: its process or its worker was lost. */
export interface RunError {
  code: ErrorCode | 'crash';
  message: string;
  source?: Source;
  run?: Run;
}

/** What the analysis's own command prints with `--json`. */
export type RunResult = Partial<
  CheckResult & ValenceResult & ConsensusNumberResult & ProbabilityResult & SolvableResult
>;

/** A verdict for each property. For the other analyses, a value for each count or measure, such as `atLeast`. */
export type Expectation = Record<string, string | number | null>;

/** One run of a sweep. If it has an `error`, it has no counts, and no `properties`. */
export interface SweepRow extends RunResult {
  format: 1;
  protocol: string;
  params: Record<string, Json>;
  error?: RunError;
  /** The same for the same protocol name, analysis and request, in any sweep and on any platform. */
  id: string;
  analysis: Analysis;
  request: RunRequest;
  limits: RunLimits;
  /** The version of Bivalent. */
  version: string;
  /** The SHA-256 of the protocol's bundled source. */
  sourceHash: string;
  expected?: Expectation;
  /** The names in `expected` that came out otherwise. */
  unexpected?: string[];
  /** The only field that differs between equal runs. A split check also has the seconds of each part. */
  timings: { seconds: number; parts?: number[] };
}

/** What is known of a row before it is run. */
export type Header = Pick<
  SweepRow,
  'protocol' | 'id' | 'analysis' | 'request' | 'limits' | 'version' | 'sourceHash' | 'expected'
>;

const SHORT_HASH = 16;

export function sha256(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

/** Params are read from their text, so `3` and `"3"` ask the same. */
function questionOf({ analysis, request }: Pick<Header, 'analysis' | 'request'>): unknown {
  const { params, properties, inputs, symmetry, por, max, until } = request;
  const given = Object.keys(params)
    .sort()
    .map((name) => [name, String(params[name])]);
  return [analysis, given, properties, inputs, symmetry, por, max, ...(until === undefined ? [] : [until])];
}

export function idOf(run: Pick<Header, 'protocol' | 'analysis' | 'request'>): string {
  return sha256([posix.normalize(run.protocol.replaceAll('\\', '/')), questionOf(run)]).slice(0, SHORT_HASH);
}

/** Equal for runs that put the same question about the same code to the same version, under any name. */
export function contentOf(run: Header): string {
  return sha256([run.version, run.sourceHash, questionOf(run)]);
}

/** Whether a run failed, or a limit stopped it. */
export function isUnfinished({ error, stopped }: Pick<SweepRow, 'error' | 'stopped'>): boolean {
  return Boolean(error || stopped);
}

/** The intervals of a `probability` run, by names such as `min all-heads` and `max steps`. */
export function measuresOf({ chances = [], expectedSteps }: RunResult): Map<string, readonly [Amount, Amount]> {
  const all = [...chances, ...(expectedSteps ? [{ ...expectedSteps, name: 'steps' }] : [])];
  return new Map(all.flatMap((one) => (['min', 'max'] as const).map((end) => [`${end} ${one.name}`, one[end]])));
}

function meets(row: SweepRow, name: string, wanted: Expectation[string]): boolean {
  const interval = measuresOf(row).get(name);
  if (!interval) return observed(row, name) === wanted;
  const [low, value, high] = [interval[0], wanted as Amount, interval[1]].map(numberOf);
  return isNarrow(interval, row.precision as number) && low <= value && value <= high;
}

/** What the run found for a name that an expectation may use. */
export function observed(row: SweepRow, name: string): Json | undefined {
  const interval = measuresOf(row).get(name);
  if (interval) return valueIn(interval, row.precision as number);
  if (row.analysis !== 'check') return (row as unknown as Record<string, Json>)[name];
  const verdict = row.properties?.find((property) => property.name === name)?.verdict;
  if (verdict || name !== 'deadlock-free' || row.error || row.request.properties || row.coverage?.unchecked)
    return verdict;
  // It has no line where nothing blocks.
  return !row.complete ? 'incomplete' : row.coverage?.bounds.length ? 'bounded' : 'holds';
}

/** Puts a result, or an earlier row, under `header`. */
export function rowOf(header: Header, found: RunResult & Pick<SweepRow, 'error' | 'timings'>): SweepRow {
  const { protocol, id, analysis, request, limits, version, sourceHash, expected } = header;
  const { timings, ...result } = compact({ ...found, expected: undefined, unexpected: undefined });
  const base = { format: 1 as const, protocol, params: request.params };
  const row = { ...base, ...result, protocol, id, analysis, request, limits, version, sourceHash, expected };
  // A failed assert makes other properties `bounded`, which may be just what is expected of them.
  const failed = analysis === 'check' && row.coverage?.bounds.includes(FAILED_ASSERT);
  const wanted: Expectation = { ...(failed && { [ASSERTIONS]: 'holds' }), ...expected };
  const unexpected = expected && Object.keys(wanted).filter((name) => !meets({ ...row, timings }, name, wanted[name]));
  return compact({ ...row, unexpected, timings });
}

function compareValues(a: Json | undefined, b: Json | undefined): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  const [first, second] = [String(a), String(b)];
  // Mixed with texts, such as "inf", the numbers come first.
  return (
    Number(typeof b === 'number') - Number(typeof a === 'number') || Number(first > second) - Number(first < second)
  );
}

/** An order that does not depend on when or where the rows were made. */
export function sortRows<Row extends SweepRow>(rows: Iterable<Row>): Row[] {
  const sorted = [...rows].sort(
    (a, b) => Number(Boolean(a.error)) - Number(Boolean(b.error)) || compareValues(a.id, b.id),
  );
  // A row with an error lists only the params that were given, so the others set the order of the names.
  const names = new Map<string, Set<string>>();
  for (const { protocol, params } of sorted) {
    names.set(protocol, new Set([...(names.get(protocol) ?? []), ...Object.keys(params)]));
  }
  return sorted.sort((a, b) => {
    let order = compareValues(a.protocol, b.protocol) || compareValues(a.analysis, b.analysis);
    for (const name of names.get(a.protocol) ?? []) order ||= compareValues(a.params[name], b.params[name]);
    return order;
  });
}
