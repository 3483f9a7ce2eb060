/**
 * Consensus that tolerates t omitting objects and degrades gracefully, from 2t + 1.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Figure 16 and Theorem 7.1. A process that
 * changes its estimate knows that all earlier objects have failed, and it aborts once it knows of more than t.
 *
 * With m = 2t it is tolerant and not graceful (Theorem 7.2). It is not graceful for crash unless t = 0 (Theorem 7.4).
 */
import { param, protocol } from 'bivalent';
import { faultParams, processCount, proposingOnce, tolerance } from './parts/failing-objects.js';
import { BARE, gracefulConsensus } from './parts/tolerant-consensus.js';

export default protocol(
  {
    n: processCount,
    t: tolerance,
    m: param.integer(({ t }) => 2 * t + 1, { min: 1, description: 'base objects' }),
    ...faultParams('omission'),
  },
  (params, shared) => proposingOnce(shared, gracefulConsensus(params.t, BARE, params.m), params),
);
