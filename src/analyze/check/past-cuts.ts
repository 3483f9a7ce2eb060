/** Solo runs past a cut count for every property. A check that is not about them looks at them second, and says how far. */
import type { Stress } from '../../explore/search.js';
import { type Instance, withSystem } from '../../load/instantiate.js';
import { showCount } from '../../model/show.js';
import { instantiateWithin } from '../loading.js';
import type { CheckResult } from '../result.js';
import { checkSystem } from './judge.js';
import type { CheckOptions } from './options.js';

const MOST_STATES = 100_000;

export async function withRunsPastCuts(
  result: CheckResult,
  instance: Instance,
  options: CheckOptions & Stress,
): Promise<CheckResult> {
  // Any other verdict has a run, or has met no cut.
  const properties = result.properties.filter(({ verdict }) => verdict === 'bounded').map(({ name }) => name);
  if (properties.length === 0) return result;
  const maxStates = Math.min(options.maxStates ?? MOST_STATES, MOST_STATES);
  const again = { ...options, auxiliary: true, por: false, checkpoint: undefined, properties, maxStates };
  const { result: further } = await withSystem(
    { ...instance, withinCuts: false },
    (whole, system) => checkSystem(whole, system, again),
    instantiateWithin({ ...options, timeout: undefined }),
  );
  const settled = further.properties.filter(({ verdict }) => verdict === 'violated' || verdict === 'holds');
  const partly = !further.complete && properties.some((name) => !settled.some((one) => one.name === name));
  const unseen =
    `Solo runs past a cut break nothing. They were followed for ${showCount(further.states)} states only: ` +
    'check obstruction-free too, to follow them all.';
  const unasked = settled.filter(({ name }) => !result.properties.some((one) => one.name === name));
  return {
    ...result,
    coverage: { ...result.coverage, assumptions: [...result.coverage.assumptions, ...(partly ? [unseen] : [])] },
    properties: [...result.properties.map((one) => settled.find(({ name }) => name === one.name) ?? one), ...unasked],
  };
}
