/**
 * Anonymous consensus from (AΣ, AΩ) ⊕ AP: wait until the detector picks a class, and run that class's algorithm.
 *
 * Bonnet and Raynal, "Anonymous Asynchronous Systems: The Case of Failure Detectors", the section on the weakest
 * detector. It runs the flooding of `detectors/psi-flood`, or the repaired `detectors/asigma-aomega-consensus`.
 */
import { consensus, detectors, param, protocol } from 'bivalent';
import { crashParams, roundCap } from '../parts/crash-params.js';
import { quorumConsensus } from './asigma-aomega-consensus.js';
import { floodMinimum } from './psi-flood.js';

export default protocol(
  { ...crashParams(2, 1), rounds: roundCap(1), labels: param.integer(1, { min: 1, description: 'the labels of AΣ' }) },
  ({ n, t, rounds, labels }, shared) => {
    const { kind } = shared({ kind: detectors.oplus(['AP', 'quorums']) });
    const flood = floodMinimum(shared, 2 * t + 1, detectors.ap());
    const byQuorums = quorumConsensus(shared, { n, rounds, labels, sigma: 'any', variant: 'repaired' });
    return {
      processes: n,
      anonymous: true,
      crashes: t,
      task: consensus([0, 1]),
      progress: ['termination'],
      *process({ input }) {
        let chosen = null;
        while (chosen === null) chosen = yield* kind.query();
        return yield* chosen === 'AP' ? flood(input) : byQuorums(input);
      },
    };
  },
);
