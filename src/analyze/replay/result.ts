import type { Json, Run, Step } from '../../model/run.js';

/** Why a saved run no longer shows what it did. */
export interface Misfit {
  /** The step that cannot be taken, from 1 and counting on through the cycle. 0 is the start, and `null` the end. */
  step: number | null;
  reason: string;
  /** That step, as it was saved. */
  saved?: Step;
  /** The steps that its process can take there now. */
  possible?: Step[];
}

/** What has become of one saved run. */
export interface ReplayedRun {
  property: string;
  kind: 'counterexample' | 'witness';
  /** Whether every step can be taken, and the run still breaks the property or, as a witness, meets it. */
  fits: boolean;
  misfit?: Misfit;
  /** As much of the run as the protocol can still take, with today's lines, variables and outputs. */
  run?: Run;
}

/** What `replay` returns. */
export interface ReplayResult {
  format: 1;
  /** The file or catalog id that the runs were replayed on. */
  protocol: string;
  params: Record<string, Json>;
  runs: ReplayedRun[];
  /** The properties whose runs the result lacks, since a limit kept them from being rebuilt. */
  missing?: string[];
}
