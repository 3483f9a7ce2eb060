/**
 * Intersecting sets from AΣ': each process gets some proposed values, and any two results share one.
 *
 * Bouzid and Travers, "Anonymity, Failures, Detectors and Consensus", Figure 1 and Lemma B.1. The code is in
 * ../parts/intersecting-sets.ts. Line 7 stores the label before the value, and line 5 reads them the other way round.
 */
import { detectors, param, protocol } from 'bivalent';
import { crashParams, roundCap } from '../parts/crash-params.js';
import { upTo } from '../parts/range.js';
import { intersectingSets } from './parts/intersecting-sets.js';

export default protocol(
  {
    ...crashParams(2, 1),
    rounds: roundCap(2),
    atoms: param.integer(1, { min: 0, description: 'labels are sets of this many atoms' }),
    sigma: param.oneOf(['any', 'unsafe'], { description: 'with "unsafe", quorums need not intersect' }),
  },
  ({ n, t, rounds, atoms, sigma }, shared) => {
    const { sets, quorums } = shared({
      sets: intersectingSets(rounds),
      quorums: detectors.aSigmaPrime({ kind: sigma, atoms, polled: true }),
    });
    return {
      processes: n,
      anonymous: true,
      crashes: t,
      inputs: [upTo(n)],
      invariants: {
        intersection: ({ processes }) => {
          const results: number[][] = processes.filter(({ done }) => done).map(({ output }) => output);
          return results.every((a) => results.every((b) => a.some((value) => b.includes(value))));
        },
        validity: ({ processes }) =>
          processes.every(({ output = [] }) => output.every((v: number) => processes.some(({ input }) => input === v))),
      },
      process: ({ input }) => sets.propose(input, quorums.query),
    };
  },
);
