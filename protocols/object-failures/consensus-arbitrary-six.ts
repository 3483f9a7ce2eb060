/**
 * Consensus that tolerates one arbitrary object, from six.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Figure 9 and Theorem 5.2. A process takes the
 * majority of three objects, and proposes that to three more.
 *
 * `cap` adds the wrapper of Lemma 4.2, which returns 0 after that many base calls. At the true bound, 6, it changes
 * nothing.
 */
import { capped, param, protocol } from 'bivalent';
import { faultParams, processCount, proposingOnce } from './parts/failing-objects.js';
import { sixObjectConsensus } from './parts/tolerant-consensus.js';

export default protocol(
  {
    n: processCount,
    ...faultParams('arbitrary'),
    cap: param.integer(Number.POSITIVE_INFINITY, {
      min: 0,
      description: 'base calls after which a proposal returns 0',
    }),
  },
  (params, shared) => {
    const six = sixObjectConsensus();
    return proposingOnce(shared, Number.isFinite(params.cap) ? capped(six, params.cap, 0) : six, params);
  },
);
