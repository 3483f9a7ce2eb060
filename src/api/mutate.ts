import { EXPLORE_RULES, validateOptions } from '../analyze/exploration.js';
import { type MutateOptions, mutateBundle } from '../analyze/mutation/mutate.js';
import type { MutateResult } from '../analyze/mutation/result.js';
import { findProtocolFile } from '../load/catalog.js';
import { bundleAnew } from '../load/compile.js';

export type { MutateOptions } from '../analyze/mutation/mutate.js';
export type { MutateResult } from '../analyze/mutation/result.js';
export { formatMutation } from '../report/text/mutation.js';

/**
 * Drops, swaps or weakens one step or test of a protocol at a time, and checks whether its properties notice.
 *
 * @param protocol - A file, or a catalog id such as `hierarchy/cas-consensus`.
 * @returns What `bivalent mutate --json` prints.
 * @throws BivalentError if the call or the protocol is wrong.
 */
export async function mutate(protocol: string, options: MutateOptions = {}): Promise<MutateResult> {
  validateOptions(options, { ...EXPLORE_RULES, properties: ['a list of names', Array.isArray] });
  return mutateBundle(protocol, await bundleAnew(findProtocolFile(protocol)), options);
}
