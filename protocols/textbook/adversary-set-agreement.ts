/**
 * Set agreement under any adversary, by one consensus for each part of it.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Section 15.4.6, which has no figure. The adversary is
 * split into parts of set consensus power 1. Each process runs Figure 15.3 for all parts side by side, and decides the
 * first result. That solves k-set agreement for k parts (Theorem 15.6), and not for a smaller k.
 *
 * Process i proposes i. The instances of one process interleave in every way, and not only in turn.
 */
import { array, param, protocol, race, setAgreement } from 'bivalent';
import { upTo } from '../parts/range.js';
import { ADVERSARY_FORMAT, adversaryConsensus, parseAdversary } from './adversary-consensus.js';

export default protocol(
  {
    n: param.integer(2, { min: 1, max: 9, description: 'processes' }),
    parts: param.text('1,12;2', { description: `adversaries split by semicolons: ${ADVERSARY_FORMAT}` }),
    rounds: param.integer(2, { min: 1, description: 'instances of commit-adopt in each consensus before the cut' }),
    k: param.integer(({ parts }) => parts.split(';').length, { min: 1, description: 'values that may be decided' }),
  },
  ({ n, parts, rounds, k }, shared) => {
    const adversaries = parts.split(';').map((part) => parseAdversary(part, n));
    const { C } = shared({ C: array(adversaries.length, (j) => adversaryConsensus(n, adversaries[j], rounds)) });
    return {
      processes: n,
      task: setAgreement(k, upTo(n)),
      inputs: [upTo(n)],
      correctSets: adversaries.flat(),
      progress: ['termination'],
      process: ({ input }) => race(C.map((instance) => () => instance.propose(input))),
    };
  },
);
