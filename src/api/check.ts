import { type CheckOptions, checkInstance } from '../analyze/check/check.js';
import { BOOLEAN, EXPLORE_RULES, POSITIVE, validateOptions } from '../analyze/exploration.js';
import type { CheckResult } from '../analyze/result.js';
import { compile } from '../load/compile.js';
import { assertWritablePath } from '../load/writable.js';

/**
 * Checks a protocol over every interleaving, input vector and fault placement.
 *
 * @param protocol - A file, or a catalog id such as `hierarchy/cas-consensus`.
 * @returns What `bivalent check --json` prints.
 * @throws BivalentError if the call or the protocol is wrong.
 */
export async function check(protocol: string, options: CheckOptions = {}): Promise<CheckResult> {
  validateOptions(options, {
    ...EXPLORE_RULES,
    properties: ['a list of names', Array.isArray],
    por: BOOLEAN,
    audit: BOOLEAN,
    outcomes: BOOLEAN,
    checkpoint: ['the name of a file', (value) => typeof value === 'string' && value !== ''],
    checkpointInterval: POSITIVE,
    program: EXPLORE_RULES.params,
    onInterim: EXPLORE_RULES.onProgress,
  });
  const { params, inputs, checkpoint } = options;
  if (checkpoint !== undefined) assertWritablePath(checkpoint, { renames: true });
  return checkInstance({ program: options.program ?? (await compile(protocol)), params, inputs }, options);
}
