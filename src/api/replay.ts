import { validateOptions } from '../analyze/exploration.js';
import { replayResult } from '../analyze/replay/replay.js';
import type { ReplayResult } from '../analyze/replay/result.js';
import { findSavedProtocol, readResult, type SavedResult, validateResult } from '../analyze/replay/saved-result.js';
import type { SolvableResult } from '../analyze/solvability/result.js';
import { compile } from '../load/compile.js';

export type { Misfit, ReplayedRun, ReplayResult } from '../analyze/replay/result.js';
export { formatReplay } from '../report/text/replay.js';

/** The options of `replay`. */
export interface ReplayOptions {
  /** A file or catalog id, in place of the one that the result names. */
  readonly protocol?: string;
}

/**
 * Runs the counterexamples and witnesses of a result again, on the protocol as it is now, and says of each whether it
 * still shows what it did. A run that no longer fits does not prove that the protocol is right.
 *
 * @param result - What `check`, `simulate` or `solvable` returned, or a file that holds it as JSON.
 * @returns What `bivalent replay --json` prints.
 * @throws BivalentError if the call, the result or the protocol is wrong.
 */
export async function replay(
  result: string | SavedResult | SolvableResult,
  options: ReplayOptions = {},
): Promise<ReplayResult> {
  validateOptions(options, { protocol: ['a file or a catalog id', (value) => typeof value === 'string'] });
  const file = typeof result === 'string' ? result : undefined;
  const saved = file === undefined ? validateResult(result, 'The argument') : readResult(file);
  return replayResult(await compile(options.protocol ?? findSavedProtocol(saved.protocol, file)), saved);
}
