/**
 * Consensus that turns t arbitrary faults into omission, from 3t + 1 objects.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Figure 22 and Theorem A.1. A process takes
 * the majority of 2t + 1 objects, and aborts unless t more confirm it. The abort, line 8, is lost in our copy. With b
 * = t - 1 it fails (Theorem A.2).
 */
import { param, protocol } from 'bivalent';
import { faultParams, processCount, proposingOnce, tolerance } from './parts/failing-objects.js';
import { BARE, translatedConsensus } from './parts/tolerant-consensus.js';

export default protocol(
  {
    n: processCount,
    t: tolerance,
    b: param.integer(({ t }) => t, { min: 0, description: 'objects that must confirm the majority' }),
    ...faultParams('arbitrary'),
  },
  (params, shared) => proposingOnce(shared, translatedConsensus(params.t, BARE, params.b), params),
);
