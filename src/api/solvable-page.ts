import type { SolvableResult } from '../analyze/solvability/result.js';
import { renderSolvable } from '../report/html/solvable-page.js';

/**
 * What `bivalent solvable --html` writes: one self-contained page, with the protocol complex and the run of each facet.
 *
 * @param result - From `solvable` with the option `complex`.
 */
export function solvablePage(result: SolvableResult): string {
  return renderSolvable(result);
}
