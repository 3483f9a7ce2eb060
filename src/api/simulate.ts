import { EXPLORE_RULES, validateOptions, wholeNumber } from '../analyze/exploration.js';
import type { SimulateResult } from '../analyze/simulation/result.js';
import { type SimulateOptions, simulateInstance } from '../analyze/simulation/simulate.js';
import { compile } from '../load/compile.js';

export type { SimulatedProperty, SimulateResult } from '../analyze/simulation/result.js';
export { formatSimulation } from '../report/text/simulation.js';
export type { SimulateOptions };

/** A run is kept whole until it ends. */
const MAX_STEPS = 100_000;
const MAX_SEED = 2 ** 32 - 1;

const isCount = (value: unknown) => Number.isInteger(value) && (value as number) >= 0;

/**
 * Runs a protocol on a given schedule, or on seeded random ones, and checks its invariants and monitors along each
 * run. It can find a violation in an instance that is too large to exhaust, and never shows that there is none.
 *
 * @param protocol - A file, or a catalog id.
 * @returns What `bivalent simulate --json` prints, which `replay` takes too.
 * @throws BivalentError if the call or the protocol is wrong, or no run can follow the schedule.
 */
export async function simulate(protocol: string, options: SimulateOptions = {}): Promise<SimulateResult> {
  const { params, inputs, timeout, signal, onProgress } = EXPLORE_RULES;
  validateOptions(options, {
    params,
    inputs,
    timeout,
    signal,
    onProgress,
    properties: ['a list of names', Array.isArray],
    schedule: [
      'a list of processes',
      (list) => Array.isArray(list) && list.every((p) => p === null || typeof p === 'string' || isCount(p)),
    ],
    runs: wholeNumber(),
    maxSteps: wholeNumber(MAX_STEPS),
    seed: [`a whole number from 0 to ${MAX_SEED}`, (seed) => isCount(seed) && (seed as number) <= MAX_SEED],
  });
  const program = await compile(protocol);
  return simulateInstance({ program, params: options.params, inputs: options.inputs }, options);
}
