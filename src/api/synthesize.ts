import { BOOLEAN, EXPLORE_RULES, validateOptions, wholeNumber } from '../analyze/exploration.js';
import { isBuiltIn } from '../analyze/synthesis/protocol-source.js';
import type { SynthesisResult, SynthesizeOptions } from '../analyze/synthesis/result.js';
import { runSynthesis } from '../analyze/synthesis/synthesis.js';
import { usageError } from '../model/errors.js';
import { assertCanSaveProtocol } from './saving.js';

export type * from '../analyze/synthesis/result.js';
export { formatSynthesis } from '../report/text/synthesis.js';

/** Sets of values are bit masks. */
const MAX_VALUES = 30;
const MAX_PROCESSES = 16;
const MAX_STEPS = 32;
const MAX_COUNT = 32;

const isText = (value: unknown) => typeof value === 'string' && value !== '';
const isList = (value: unknown) => Array.isArray(value) && value.length > 0;

function validateRecord(
  record: unknown,
  required: readonly string[],
  rules: Parameters<typeof validateOptions>[1],
): void {
  if (typeof record !== 'object' || record === null)
    throw usageError(`Expected { ${required.join(', ')} }, not ${record}.`);
  validateOptions(record, rules);
  const missing = required.find((name) => (record as Record<string, unknown>)[name] === undefined);
  if (missing) throw usageError(`Option "${missing}" is required.`);
}

function validate(options: SynthesizeOptions): void {
  const { timeout, maxMemory, signal, onProgress } = EXPLORE_RULES;
  validateRecord(options, ['objects', 'processes', 'steps'], {
    objects: ['a list of at least one object', isList],
    processes: wholeNumber(MAX_PROCESSES),
    steps: wholeNumber(MAX_STEPS),
    task: ['consensus, set-agreement or FILE#EXPORT', isText],
    k: wholeNumber(MAX_VALUES - 1),
    values: wholeNumber(MAX_VALUES),
    registerValues: ['a list of at least one value', isList],
    anonymous: BOOLEAN,
    out: ['a file name', isText],
    timeout,
    maxMemory,
    signal,
    onProgress,
  });
  for (const object of options.objects) {
    validateRecord(typeof object === 'string' ? { type: object } : object, ['type'], {
      type: ['a built-in name or FILE#EXPORT', isText],
      count: wholeNumber(MAX_COUNT),
      initial: ['a state', () => true],
    });
  }
  if (options.values !== undefined && !isBuiltIn(options.task ?? 'consensus'))
    throw usageError('A task from a file has values of its own, so it does not take the option "values".');
  if ((options.task === 'set-agreement') !== (options.k !== undefined)) {
    throw usageError('The task set-agreement needs the option "k", and no other task takes it.');
  }
}

/**
 * Searches all deterministic wait-free protocols that use only the given objects and number of steps. The answer is a
 * protocol that `check` has verified, or that there is none within these bounds, or `unknown` if a limit is reached.
 *
 * @returns What `bivalent synthesize --json` prints.
 * @throws BivalentError if the call or a type is wrong, or if an operation can block.
 */
export async function synthesize(options: SynthesizeOptions): Promise<SynthesisResult> {
  validate(options);
  assertCanSaveProtocol(options.out);
  return runSynthesis(options);
}
