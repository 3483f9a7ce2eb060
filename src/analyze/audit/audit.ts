/** How hard a pass is examined: briefly after every check, and in depth on request. */
import type { Exploration, Stress } from '../../explore/search.js';
import type { Instance } from '../../load/instantiate.js';
import type { CheckOptions } from '../check/options.js';
import type { Audit, CheckResult } from '../result.js';
import { examine } from './examine.js';
import { repeatCheck } from './repeats.js';

/** When the check began, by `performance.now()`, and how long building the protocol took. */
export interface Timing {
  readonly started: number;
  readonly building: number;
}

/** These leave room for the last step, within 5% of the check or 50 ms. */
const [BRIEF_SHARE, BRIEF_MS] = [0.02, 30];
const DEEP_STEPS = 5000;

/** Whether some verdict rests on the search having seen everything. */
function isPass({ complete, stopped, properties }: CheckResult): boolean {
  return complete && !stopped && properties.some(({ counterexample, witness }) => !counterexample && !witness);
}

export async function examineBriefly(
  instance: Instance,
  exploration: Exploration,
  result: CheckResult,
  options: Stress,
  { started, building }: Timing,
): Promise<void> {
  if (!isPass(result)) return;
  const now = performance.now();
  const time = options.unhurried ? Number.POSITIVE_INFINITY : Math.max(BRIEF_MS, BRIEF_SHARE * (now - started));
  // A small check gets little, so that a sweep of many stays fast.
  const size = Math.ceil(Math.sqrt(result.transitions));
  await examine(instance, exploration, result.properties, {
    deadline: now + time,
    rebuilds: building < time,
    merges: 8 + size,
    stepsOnward: 4,
    steps: 24 + 2 * size,
    breadth: 24,
  });
}

export async function audit(
  instance: Instance,
  exploration: Exploration,
  result: CheckResult,
  options: CheckOptions & Stress,
  { started }: Timing,
): Promise<Audit> {
  const deadline = started + 1000 * (options.timeout ?? Number.POSITIVE_INFINITY);
  const now = performance.now();
  const effort = {
    deadline: now + (deadline - now) / 3,
    rebuilds: true,
    merges: Number.POSITIVE_INFINITY,
    stepsOnward: 8,
    steps: Math.min(DEEP_STEPS, 200 + result.transitions),
    breadth: 256,
  };
  const examined = isPass(result)
    ? await examine(instance, exploration, result.properties, effort)
    : { merges: 0, runs: 0, steps: 0 };
  const { specialized } = exploration;
  return { ...examined, repeats: await repeatCheck(instance, result, options, { deadline, specialized }) };
}
