/**
 * Consensus that tolerates t arbitrary objects, from O(t log t).
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Figure 10 and Theorem 5.3. One of two inner
 * objects is correct, and 10t + 3 witnesses tell when to doubt the first. An inner object is a bare one at tolerance
 * 0, and Figure 9 at tolerance 1. That makes 15 objects for t = 1, and 30 for t = 2.
 */
import { param, protocol } from 'bivalent';
import { faultParams, processCount, proposingOnce } from './parts/failing-objects.js';
import { recursiveConsensus } from './parts/tolerant-consensus.js';

export default protocol(
  {
    n: processCount,
    t: param.integer(1, { min: 1, description: 'faults that the construction is sized for' }),
    ...faultParams('arbitrary'),
  },
  (params, shared) => proposingOnce(shared, recursiveConsensus(params.t), params),
);
