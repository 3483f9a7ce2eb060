/**
 * One fault-tolerant consensus object, built from copies of another.
 *
 * Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects", Lemma 4.1, Corollary 4.2 and Appendix A. Both
 * levels have t = 1, and faults are counted at the leaves. Graceful over graceful tolerates three omissions among nine
 * objects. The chain over the translation tolerates an arbitrary fault.
 */
import { param, protocol } from 'bivalent';
import { faultParams, processCount, proposingOnce } from './parts/failing-objects.js';
import { consensusChain, gracefulConsensus, translatedConsensus } from './parts/tolerant-consensus.js';

const CONSTRUCTIONS = { chain: consensusChain, graceful: gracefulConsensus, translation: translatedConsensus };

const construction = (description: string) => param.oneOf(['graceful', 'chain', 'translation'], { description });

export default protocol(
  {
    n: processCount,
    outer: construction('Figure 16, 8 or 22'),
    inner: construction('each of its base objects'),
    ...faultParams('omission'),
  },
  (params, shared) => proposingOnce(shared, CONSTRUCTIONS[params.outer](1, CONSTRUCTIONS[params.inner](1)), params),
);
