/**
 * AΣ from AP: the number of live processes is the size of a quorum.
 *
 * Bonnet and Raynal, "Anonymous Asynchronous Systems: The Case of Failure Detectors", the remark before Theorem 4.
 * As `printed` there is one label, whose quorums stop meeting once the count is n/2 or less. We give it the least count
 * so far, since the size of a pair may not grow. The `repaired` text is ours: a pair (a, a) for each count a.
 */
import { axioms, detectors, emulated, param, protocol } from 'bivalent';
import { crashParams } from '../parts/crash-params.js';
import { setOf } from './parts/picks.js';

export default protocol(
  { ...crashParams(3, 2), variant: param.oneOf(['repaired', 'printed'], { description: 'the construction' }) },
  ({ n, t, variant }, shared) => {
    const { aal, aSigma } = shared({ aal: detectors.ap(), aSigma: emulated(axioms.aSigma()) });
    return {
      processes: n,
      anonymous: true,
      crashes: t,
      invariants: { 'quorum-intersection': aSigma.perpetual },
      eventuallyAlways: { 'quorum-liveness': aSigma.eventual },
      *process() {
        let counts: number[] = [];
        for (;;) {
          const count = yield* aal.query();
          counts = variant === 'printed' ? [Math.min(count, ...counts)] : setOf([count, ...counts]);
          yield* aSigma.set(counts.map((a) => [variant === 'printed' ? 0 : a, a]));
        }
      },
    };
  },
);
