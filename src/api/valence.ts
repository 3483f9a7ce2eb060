import { BOOLEAN, EXPLORE_RULES, validateOptions, wholeNumber } from '../analyze/exploration.js';
import type { ValenceResult } from '../analyze/valence/result.js';
import { type ValenceOptions, valenceInstance } from '../analyze/valence/valence.js';
import { compile } from '../load/compile.js';

export type {
  Adversary,
  Conflict,
  Critical,
  Explanation,
  PendingStep,
  Valence,
  ValenceGraph,
  ValenceKind,
  ValenceResult,
} from '../analyze/valence/result.js';
export type { ValenceOptions } from '../analyze/valence/valence.js';
export { formatValence } from '../report/text/valence.js';
export { valenceDot } from '../report/valence-dot.js';
export * from './pages.js';

/**
 * Labels every reachable configuration with the decisions that it can still reach, and explains the critical ones.
 *
 * @param protocol - A file, or a catalog id such as `hierarchy/cas-consensus`.
 * @returns What `bivalent valence --json` prints.
 * @throws BivalentError if the call or the protocol is wrong.
 */
export async function valence(protocol: string, options: ValenceOptions = {}): Promise<ValenceResult> {
  validateOptions(options, { ...EXPLORE_RULES, maxCritical: wholeNumber(), graph: BOOLEAN, maxNodes: wholeNumber() });
  const { params, inputs } = options;
  return valenceInstance({ program: await compile(protocol), params, inputs }, options);
}
