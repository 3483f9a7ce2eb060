import {
  type ConsensusNumberOptions,
  type DiscerningOptions,
  decideDiscerning,
  decideSoloConnectivity,
  findConsensusNumber,
  type SoloConnectivityOptions,
} from '../analyze/consensus-number/analyses.js';
import type {
  ConsensusNumberResult,
  DiscerningResult,
  SoloConnectivityResult,
} from '../analyze/consensus-number/result.js';
import { BOOLEAN, EXPLORE_RULES, validateOptions, wholeNumber } from '../analyze/exploration.js';
import { loadWithin, startClock } from '../analyze/loading.js';
import type { Limits } from '../explore/limits.js';
import { type LoadedType, loadType } from '../load/load-type.js';
import { usageError } from '../model/errors.js';
import type { ObjectType } from '../model/object-type.js';
import { assertCanSaveProtocol } from './saving.js';

export type {
  Bound,
  Classification,
  Disconnection,
  Domain,
  TeamRace,
  Witness,
} from '../analyze/consensus-number/result.js';
export { formatConsensusNumber } from '../report/text/consensus-number.js';
export type {
  ConsensusNumberOptions,
  ConsensusNumberResult,
  DiscerningOptions,
  DiscerningResult,
  SoloConnectivityOptions,
  SoloConnectivityResult,
};

/** A built-in name such as `test-and-set`, `FILE#EXPORT`, or what `objectType()` returns. */
// biome-ignore lint/suspicious/noExplicitAny: any state and any operations
export type TypeReference = string | ObjectType<any, any>;

/** Every subset of the processes is looked at. */
const MAX_PROCESSES = 12;

const { timeout, maxMemory, signal, workers, onProgress } = EXPLORE_RULES;
const LIMITS = { timeout, maxMemory, signal };
const PROCESSES = wholeNumber(MAX_PROCESSES);

function requireSeveral(name: string, value: number | undefined): void {
  if (value === undefined || value < 2) throw usageError(`Option "${name}" must be a number of processes, from 2.`);
}

function isPorts(value: unknown): boolean {
  if (!Array.isArray(value)) return PROCESSES[1](value);
  return value.every((accepted) => Array.isArray(accepted) && accepted.length > 0 && accepted.every(Array.isArray));
}

async function analyse<Options extends Limits, Result>(
  type: TypeReference,
  given: Options,
  run: (loaded: LoadedType, options: Options) => Promise<Result>,
): Promise<Result> {
  const options = startClock(given);
  const loaded = await loadWithin(options, (watch) => loadType(type, watch));
  try {
    return await run(loaded, options);
  } catch (error) {
    throw loaded.locate(error);
  }
}

/**
 * Bounds the consensus number of a type, over the invocations that it lists and the states that they reach. The lower
 * bound comes with a protocol that `check` has verified. There is an upper bound only if a theorem applies.
 *
 * @returns What `bivalent consensus-number --json` prints.
 * @throws BivalentError if the call or the type is wrong.
 */
export async function consensusNumber(
  type: TypeReference,
  options: ConsensusNumberOptions = {},
): Promise<ConsensusNumberResult> {
  validateOptions(options, {
    ...LIMITS,
    workers,
    onProgress,
    max: PROCESSES,
    recoverable: BOOLEAN,
    ports: PROCESSES,
    maxTypeStates: wholeNumber(),
    witness: ['a file name', (value) => typeof value === 'string'],
  });
  assertCanSaveProtocol(options.witness);
  return analyse(type, options, findConsensusNumber);
}

/**
 * Decides whether a type is n-discerning: whether n processes in two teams, with one call each, can all tell from
 * their response and the object's state which team came first. That means a consensus number of at least n only for
 * some classes of types, which {@link consensusNumber} checks.
 *
 * @throws BivalentError if the call or the type is wrong.
 */
export async function discerning(type: TypeReference, options: DiscerningOptions): Promise<DiscerningResult> {
  requireSeveral('n', options?.n);
  validateOptions(options, { ...LIMITS, n: PROCESSES, maxTypeStates: wholeNumber() });
  return analyse(type, options, decideDiscerning);
}

/**
 * Decides whether the one-shot version of a type is k-solo-connected. The type may be nondeterministic. The verdict
 * bounds nothing about a long-lived type, or about processes that use several ports of one object.
 *
 * @throws BivalentError if the call or the type is wrong.
 */
export async function soloConnectivity(
  type: TypeReference,
  options: SoloConnectivityOptions,
): Promise<SoloConnectivityResult> {
  requireSeveral('k', options?.k);
  validateOptions(options, {
    ...LIMITS,
    k: PROCESSES,
    ports: [`${PROCESSES[0]}, or a list of invocations for each port`, isPorts],
  });
  return analyse(type, options, decideSoloConnectivity);
}
