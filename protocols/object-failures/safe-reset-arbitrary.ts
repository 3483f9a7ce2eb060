/**
 * Consensus with safe reset that tolerates t arbitrary objects.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Figures 10 and 12, and Theorem 5.4. A reset
 * resets every base object. `impl=six` is Figure 9 with such a reset: the base case, which the paper leaves implicit.
 * It is sized for one fault, whatever t is.
 */
import { param, protocol } from 'bivalent';
import { faultParams, operationCount, processCount, proposingAndResetting } from './parts/failing-objects.js';
import { recursiveConsensus, sixObjectConsensus, WITH_SAFE_RESET } from './parts/tolerant-consensus.js';

export default protocol(
  {
    n: processCount,
    t: param.integer(1, { min: 1, description: 'faults that the construction is sized for' }),
    ...faultParams('arbitrary'),
    impl: param.oneOf(['six', 'recursive'], { description: 'Figure 9 or Figure 10' }),
    ops: operationCount,
  },
  (params, shared) => {
    const { impl, t } = params;
    const derived = impl === 'six' ? sixObjectConsensus(WITH_SAFE_RESET) : recursiveConsensus(t, WITH_SAFE_RESET);
    return proposingAndResetting(shared, derived, params);
  },
);
