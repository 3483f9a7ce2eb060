/**
 * Anonymous consensus from AΣ and AΩ, for any number of crashes.
 *
 * Bonnet and Raynal, "Anonymous Asynchronous Systems: The Case of Failure Detectors", Figure 4 and Theorem 5. The code
 * is in ../parts/quorum-consensus.ts.
 *
 * As `printed`, line 11 counts the wrong messages and nobody leaves phase 2. With the `typo-fixed`, a process can stay
 * in phase 3 for ever, against Lemma 1. The `repaired` text is ours: whoever leaves phase 3 at line 29 broadcasts
 * NEXT(r, est1), and a process in that phase adopts it, relays it and leaves.
 */
import { consensus, param, protocol } from 'bivalent';
import { crashParams, roundCap } from '../parts/crash-params.js';
import { quorumConsensus } from './parts/quorum-consensus.js';

export default protocol(
  {
    ...crashParams(2, 1),
    rounds: roundCap(1),
    sigma: param.oneOf(['nested', 'any', 'majority', 'unsafe'], {
      description: 'the histories of AΣ: pairs (a, a) from the counts of ψ, all, one majority, or also illegal ones',
    }),
    labels: param.integer(1, { min: 1, description: 'the labels of "any" and "unsafe"' }),
    variant: param.oneOf(['repaired', 'typo-fixed', 'printed'], { description: 'the text of the figure' }),
  },
  (params, shared) => {
    const propose = quorumConsensus(shared, params);
    return {
      processes: params.n,
      anonymous: true,
      crashes: params.t,
      task: consensus([0, 1]),
      progress: ['termination'],
      process: ({ input }) => propose(input),
    };
  },
);
