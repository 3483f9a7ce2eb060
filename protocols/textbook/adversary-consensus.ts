/**
 * Consensus under an adversary of set consensus power 1, by commit-adopt and a rotating coordinator.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 15.3; the code is in parts/adversaries.ts. It
 * has agreement and validity in all runs, and terminates where the correct processes are a set of the adversary
 * (Theorem 15.5).
 *
 * The wait of line 10 is a snapshot of R and a read of D, and takes the first set of the adversary that has reached the
 * round. The coordinator is that of the figure, p((r mod n) + 1); the prose says p(r mod n).
 *
 * Four things make the search smaller, and change no verdict. Commit-adopt is the variant lean of
 * textbook/commit-adopt. The read of D in line 10 also serves lines 13 and 14, since a later read is the same read
 * delayed. An estimate that no round before the cut can use is not kept. The first process has input 0, since
 * exchanging 0 and 1 maps runs to runs.
 */
import { consensus, param, protocol } from 'bivalent';
import { upTo } from '../parts/range.js';
import { ADVERSARY_FORMAT, adversaryConsensus, parseAdversary } from './parts/adversaries.js';

export default protocol(
  {
    n: param.integer(2, { min: 1, max: 9, description: 'processes' }),
    rounds: param.integer(3, { min: 1, description: 'instances of commit-adopt before the cut' }),
    adversary: param.text(
      ({ n }) =>
        upTo(n)
          .map((k) => '123456789'.slice(0, k + 1))
          .join(','),
      { description: `what the algorithm waits for: ${ADVERSARY_FORMAT}` },
    ),
    actual: param.text(({ adversary }) => adversary, { description: 'the correct sets for termination' }),
  },
  ({ n, rounds, adversary, actual }, shared) => {
    const { C } = shared({ C: adversaryConsensus(n, parseAdversary(adversary, n), rounds) });
    return {
      processes: n,
      task: consensus([0, 1]),
      inputs: upTo(2 ** (n - 1)).map((bits) => upTo(n).map((i) => (bits >> (n - 1 - i)) & 1)),
      correctSets: parseAdversary(actual, n),
      progress: ['termination'],
      process: ({ input }) => C.propose(input),
    };
  },
);
