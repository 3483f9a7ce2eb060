import { BOOLEAN, EXPLORE_RULES, validateOptions } from '../analyze/exploration.js';
import { type ProbabilityOptions, probabilityOf } from '../analyze/probability/probability.js';
import type { ProbabilityResult } from '../analyze/probability/result.js';
import { compile } from '../load/compile.js';

export type { ProbabilityOptions } from '../analyze/probability/probability.js';
export type { ProbabilityResult } from '../analyze/probability/result.js';
export { formatProbability } from '../report/text/probability.js';

/**
 * Encloses the least and the greatest chance of each of a protocol's `chances`, and its expected steps, over all fair
 * schedulers.
 *
 * @param protocol - A file, or a catalog id such as `randomized/herman`.
 * @returns What `bivalent probability --json` prints.
 * @throws BivalentError if the call or the protocol is wrong.
 */
export async function probability(protocol: string, options: ProbabilityOptions = {}): Promise<ProbabilityResult> {
  validateOptions(options, {
    ...EXPLORE_RULES,
    precision: ['a number from 1e-12 to 0.1', (value) => typeof value === 'number' && value >= 1e-12 && value <= 0.1],
    exact: BOOLEAN,
    until: ['the name of a chance', (value) => typeof value === 'string'],
    finishing: BOOLEAN,
  });
  const { params, inputs } = options;
  return probabilityOf({ program: await compile(protocol), params, inputs }, options);
}
