import type { ProbabilityResult } from '../analyze/probability/result.js';
import type { CheckResult, SearchResult } from '../analyze/result.js';
import type { ValenceResult } from '../analyze/valence/result.js';
import { fileShownAs, findProtocolFile, SOURCE_FILE } from '../load/catalog.js';
import { readTextFile } from '../load/text-file.js';
import { BivalentError } from '../model/errors.js';
import { renderCheck } from '../report/html/check-page.js';
import type { SourceReader } from '../report/html/listings.js';
import { renderProbability } from '../report/html/probability-page.js';
import { renderValence } from '../report/html/valence-page.js';

/** The options of the calls that make an HTML page. */
export interface PageOptions {
  /** Whether to quote the protocol's files around each line that a run names. On by default, if they can be read. */
  readonly sources?: boolean;
}

function sourceReader({ protocol }: SearchResult, { sources = true }: PageOptions): SourceReader {
  return (file) => {
    if (!sources || !SOURCE_FILE.test(file)) return undefined;
    try {
      return readTextFile(fileShownAs(file, findProtocolFile(protocol)));
    } catch (error) {
      // A saved result is still worth a page once its protocol has moved.
      if (error instanceof BivalentError) return undefined;
      throw error;
    }
  };
}

/** What `bivalent check --html` writes: one self-contained page, with a timeline for each counterexample. */
export function checkPage(result: CheckResult, options: PageOptions = {}): string {
  return renderCheck(result, sourceReader(result, options));
}

/**
 * What `bivalent valence --html` writes: one self-contained page, with the graph and the explanations.
 *
 * @param result - From `valence` with the option `graph`.
 */
export function valencePage(result: ValenceResult, options: PageOptions = {}): string {
  return renderValence(result, sourceReader(result, options));
}

/**
 * What `bivalent probability --html` writes: one self-contained page, with the chance of having finished against steps.
 *
 * @param result - From `probability` with the option `finishing`.
 */
export function probabilityPage(result: ProbabilityResult): string {
  return renderProbability(result);
}
