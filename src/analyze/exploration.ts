/** What the analyses share: their options, running the search, and stating what it covered. */
import { type Exploration, type Goal, type SearchOptions, type Stress, search } from '../explore/search.js';
import type { Instance } from '../load/instantiate.js';
import { FAILED_ASSERT } from '../model/assertions.js';
import { UNUSED_AT } from '../model/assumptions.js';
import { rejectUnknownFields, usageError } from '../model/errors.js';
import { paramsToJson } from '../model/params.js';
import type { Property } from '../model/property.js';
import { countInputVectors, countProcesses, type System } from '../model/system.js';
import { LIMIT_REACHED, MANY_NODES } from '../objects/heap/pool.js';
import { assumptionsOf, showsOmissions } from './coverage.js';
import { compact } from './describe.js';
import { growthWarnings } from './growth.js';
import { assertInputsFit } from './input-limit.js';
import type { Coverage, SearchResult, Warning } from './result.js';
import { mistakeWithRun } from './safety.js';
import { setOrderWarnings } from './set-order.js';

export const MAX_WORKERS = 256;

export interface ExploreOptions extends SearchOptions {
  /** Values for the protocol's params. Texts are read by each param's type. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** One input for each process, in place of every input vector. */
  readonly inputs?: readonly unknown[];
  /** @internal Hears of each property as soon as some run is known to settle it. */
  readonly onSettled?: (name: string) => void;
}

type Rule = readonly [expected: string, test: (value: unknown) => boolean];

export const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
export const POSITIVE: Rule = ['a number above 0', (value) => typeof value === 'number' && value > 0];

export function wholeNumber(most = Number.MAX_SAFE_INTEGER): Rule {
  const expected = `a whole number from 1${most === Number.MAX_SAFE_INTEGER ? '' : ` to ${most}`}`;
  return [expected, (value) => Number.isInteger(value) && (value as number) >= 1 && (value as number) <= most];
}

export const EXPLORE_RULES: Record<Exclude<keyof ExploreOptions, 'started' | 'onSettled'>, Rule> = {
  params: ['a record', (value) => typeof value === 'object' && value !== null && !Array.isArray(value)],
  inputs: ['a list', Array.isArray],
  workers: wholeNumber(MAX_WORKERS),
  symmetry: BOOLEAN,
  maxStates: wholeNumber(),
  maxMemory: POSITIVE,
  timeout: POSITIVE,
  signal: ['an AbortSignal', (value) => value instanceof AbortSignal],
  onProgress: ['a function', (value) => typeof value === 'function'],
};

export function validateOptions(options: object, rules: Record<string, Rule>): void {
  rejectUnknownFields(options, Object.keys(rules), 'option', usageError);
  for (const [name, value] of Object.entries(options)) {
    const [expected, test] = rules[name];
    if (value !== undefined && !test(value)) throw usageError(`Option "${name}" must be ${expected}, not ${value}.`);
  }
}

export function checkedIn({ properties }: Instance, system: System): Property[] {
  return system.properties.filter(({ name }) => properties?.includes(name) ?? true);
}

/** Searches, and throws if the protocol has a mistake. */
export async function explore(
  instance: Instance,
  system: System,
  goal: Goal,
  options: ExploreOptions & Stress,
): Promise<Exploration> {
  assertInputsFit(system, options.symmetry !== false);
  const onSettled: Goal['onSettled'] = (name, findings) => {
    // A search that leaves out steps which a property can see is made again, and proves nothing.
    if (!showsOmissions(system, checkedIn(instance, system), findings)) options.onSettled?.(name);
  };
  const exploration = await search(instance, system, { ...goal, onSettled }, options);
  const { space, error, watchdog } = exploration;
  if (error) throw (await watchdog.finish(mistakeWithRun(space, error.error, error.level))) ?? error.error;
  system.assertUnchanged();
  return exploration;
}

const UNSEEN_FAILURE: Warning = {
  code: 'failed-assert',
  message: 'An assert fails in some run. To see that run, use: bivalent check --property assertions',
};

function unusedHelpers({ sightings }: Exploration): Warning[] {
  const message =
    'A generator that is made here is never run. If its steps should be taken, it needs yield* before it.';
  return [...sightings.signs]
    .filter((sign) => sign.startsWith(UNUSED_AT))
    .sort()
    .map((sign) =>
      compact({ code: 'never-run', message, source: JSON.parse(sign.slice(UNUSED_AT.length)) ?? undefined }),
    );
}

function unmergedStates({ unmerged }: Exploration): Warning[] {
  return [...unmerged.keys()].sort().map((key) => {
    const { reason, source } = unmerged.get(key) ?? {};
    const message =
      `Local states cannot be merged here, because ${reason}. They are told apart by their history instead, which ` +
      'is sound, but makes more states, and endless ones in a loop.';
    return compact({ code: 'unmerged-states', message, source });
  });
}

function growingHeaps({ bounds, sightings, complete, watchdog }: Exploration): Warning[] {
  const isFull = [...bounds].some((bound) => bound.includes(LIMIT_REACHED));
  if (!isFull && !(watchdog.stop && !complete && sightings.signs.has(MANY_NODES))) return [];
  const message =
    'Live nodes pile up. A slow process keeps the node that it holds alive, with all that this points to, so in a linked ' +
    'queue that chain can grow for ever. Bound the workload, or raise the "limit" of the heap if it is finite.';
  return [{ code: 'heap-growth', message }];
}

const NO_PROGRESS: Warning = {
  code: 'no-progress',
  message: 'The checkpoint ends where an analysis begins. That cannot be saved, and needs a higher limit.',
};

/** The part of the coverage that is known before the search. */
export function scopeOf(system: System): Omit<Coverage, 'bounds' | 'reductions' | 'assumptions'> {
  return {
    processes: countProcesses(system),
    ...(system.names && { names: [...system.names] }),
    inputVectors: countInputVectors(system),
    faults: [...system.faults],
    processFaults: system.processFaults,
    fairness: system.fairness,
    memory: system.memoryModel,
  };
}

/** Nobody is told why an `auxiliary` search did not end, which is costly to find out. */
export function summarize(instance: Instance, exploration: Exploration, auxiliary = false): SearchResult {
  const { space, complete, watchdog, bounds, resumedAtAnalysis } = exploration;
  const { system } = space;
  const checked = checkedIn(instance, system);
  const checkpointFailure = exploration.checkpointFailure();
  return compact({
    format: 1,
    protocol: instance.program.name,
    params: paramsToJson(system.params),
    complete,
    stopped: watchdog.stop,
    coverage: {
      ...scopeOf(system),
      bounds: [...bounds].sort(),
      reductions: [...(space.symmetric ? ['symmetry'] : []), ...(exploration.postponed > 0 ? ['partial order'] : [])],
      assumptions: assumptionsOf(exploration, checked),
    },
    warnings: [
      ...unusedHelpers(exploration),
      ...unmergedStates(exploration),
      ...growingHeaps(exploration),
      ...(watchdog.ifAffordable(() => setOrderWarnings(exploration)) ?? []),
      ...(bounds.has(FAILED_ASSERT) && checked.length === 0 ? [UNSEEN_FAILURE] : []),
      ...(checkpointFailure ? [{ code: 'checkpoint-failed', message: checkpointFailure }] : []),
      ...(resumedAtAnalysis && watchdog.stop ? [NO_PROGRESS] : []),
      ...(watchdog.stop && !complete && !auxiliary ? (watchdog.ifAffordable(() => growthWarnings(space)) ?? []) : []),
    ],
  });
}
