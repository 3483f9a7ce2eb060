import { EXPLORE_RULES, validateOptions } from '../analyze/exploration.js';
import { type FencesOptions, fencesOf } from '../analyze/fences/fences.js';
import type { FencesResult } from '../analyze/fences/result.js';
import { compile } from '../load/compile.js';

export type { FencesOptions } from '../analyze/fences/fences.js';
export type { FencesResult } from '../analyze/fences/result.js';
export { formatFences } from '../report/text/fences.js';

/**
 * Finds each minimal set of lines after which a `fence()` makes a protocol's properties hold under its store buffers.
 *
 * @param protocol - A file, or a catalog id such as `structures/bakery`.
 * @returns What `bivalent fences --json` prints.
 * @throws BivalentError if the call or the protocol is wrong.
 */
export async function fences(protocol: string, options: FencesOptions = {}): Promise<FencesResult> {
  validateOptions(options, { ...EXPLORE_RULES, properties: ['a list of names', Array.isArray] });
  const { params, inputs } = options;
  return fencesOf({ program: await compile(protocol), params, inputs }, options);
}
