/**
 * Consensus that tolerates t objects failing by crash or omission, from t + 1.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Figure 8 and Theorem 5.1. An estimate passes
 * through the objects in order. It does not degrade gracefully: if all of them abort, each process keeps its input.
 */
import { protocol } from 'bivalent';
import { faultParams, processCount, proposingOnce, tolerance } from './parts/failing-objects.js';
import { consensusChain } from './parts/tolerant-consensus.js';

export default protocol({ n: processCount, t: tolerance, ...faultParams('omission') }, (params, shared) =>
  proposingOnce(shared, consensusChain(params.t), params),
);
