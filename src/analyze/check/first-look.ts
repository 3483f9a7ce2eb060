/** Properties of steps are judged after the search, which may never end. So a small one goes first. */
import type { Stress } from '../../explore/search.js';
import type { Instance } from '../../load/instantiate.js';
import type { System } from '../../model/system.js';
import { compact } from '../describe.js';
import { checkedIn } from '../exploration.js';
import { instantiateWithin } from '../loading.js';
import type { PropertyResult } from '../result.js';
import { checkSystem } from './judge.js';
import type { CheckOptions } from './options.js';

const FIRST_LOOK = 5000;

/** Like `checkSystem`. */
export async function checkAfterFirstLook(
  instance: Instance,
  system: System,
  options: CheckOptions & Stress,
): ReturnType<typeof checkSystem> {
  const hasSteps = checkedIn(instance, system).some(({ kind }) => kind === 'step');
  if (!hasSteps || options.outcomes || (options.maxStates ?? Number.POSITIVE_INFINITY) <= FIRST_LOOK)
    return checkSystem(instance, system, options);
  // A system tells only once of each line that is reached, so this search has its own.
  const small = { ...options, auxiliary: true, maxStates: FIRST_LOOK, checkpoint: undefined };
  const look = await checkSystem(instance, await instantiateWithin(options)(instance), small);
  const { complete, properties } = look.result;
  if (complete && options.checkpoint === undefined) return look;
  if (!complete && properties.every(({ counterexample }) => counterexample)) {
    return { ...look, result: compact({ ...look.result, stopped: undefined }) };
  }
  const whole = await checkSystem(instance, system, options);
  const best = (one: PropertyResult) =>
    (one.counterexample ?? one.witness)
      ? one
      : (properties.find(
          ({ name, counterexample, missingRun }) => name === one.name && (counterexample ?? missingRun),
        ) ?? one);
  return { ...whole, result: { ...whole.result, properties: whole.result.properties.map(best) } };
}
