/**
 * AΣ' from AΣ: a label is the set of labels seen so far, and a pair (x, y) gives the quorum of y copies of x.
 *
 * Bouzid and Travers, "Anonymity, Failures, Detectors and Consensus", Figure 4 and Lemma A.3. The `figure` adds a
 * quorum only with a new label, so it misses a later drop of y. The `prose` adds one for each new pair. The paper keeps
 * a label as a sequence, and only ever asks whether it holds x.
 */
import { axioms, detectors, emulated, param, protocol } from 'bivalent';
import { crashParams } from '../parts/crash-params.js';
import { upTo } from '../parts/range.js';
import { setOf } from './parts/picks.js';

export default protocol(
  {
    ...crashParams(2, 1),
    labels: param.integer(1, { min: 1, description: 'the labels of AΣ' }),
    variant: param.oneOf(['prose', 'figure'], { description: 'where the test of line 4 ends' }),
  },
  ({ n, t, labels, variant }, shared) => {
    const { aSigma, prime } = shared({ aSigma: detectors.aSigma({ labels }), prime: emulated(axioms.aSigmaPrime()) });
    return {
      processes: n,
      anonymous: true,
      crashes: t,
      invariants: { 'quorum-intersection': prime.perpetual },
      eventuallyAlways: { 'quorum-liveness': prime.eventual },
      *process() {
        let label: number[] = [];
        let quorums: number[][][] = [];
        for (;;) {
          for (const [x, y] of yield* aSigma.query()) {
            if (variant === 'prose' || !label.includes(x)) quorums = setOf([...quorums, upTo(y).map(() => [x])]);
            label = setOf([...label, x]);
          }
          yield* prime.set({ label, quorums });
        }
      },
    };
  },
);
