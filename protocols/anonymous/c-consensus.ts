/**
 * Binary consensus from registers and the failure detector C.
 *
 * Bouzid and Travers, "Anonymity-Preserving Failure Detectors", Algorithm 1 and Theorem 4.3. Round r opens once
 * the detector says r. A crash can block its safe agreement, but then the detector rises, and adopt-commit reconciles
 * those that got a value with those that gave up. The axioms let C say 0 for ever, so its outputs here start at 1.
 * The code of task T1 is in parts/c-rounds.ts.
 */
import { detectors, param, protocol, register, unboundedArray } from 'bivalent';
import { ADOPT_COMMIT, INPUTS, N, onValuesBelow } from '../parts/anonymous.js';
import { committed, roundObjects } from './parts/c-rounds.js';
import { untilDecided } from './parts/decision-register.js';

const params = {
  n: N,
  inputs: INPUTS,
  d0: param.integer(1, { min: 0, description: 'the lowest output of the detector' }),
  maxd: param.integer(3, { min: ({ d0 }) => d0, description: 'its highest output, which bounds the rounds' }),
  signaling: param.boolean(true, { description: 'with false, a crash need not raise the output' }),
  safeAgreement: param.oneOf(['registers', 'axioms'], {
    description: 'Algorithm 4, or any object that meets the axioms',
  }),
  adoptCommit: ADOPT_COMMIT,
};

export default protocol(params, ({ n, inputs, d0, maxd, signaling, safeAgreement, adoptCommit }, shared) => {
  const { round, D, C } = shared({
    round: unboundedArray(roundObjects(safeAgreement, adoptCommit)),
    D: register<number | null>(null),
    C: detectors.c({ min: d0, max: maxd, signaling }),
  });
  return {
    processes: n,
    anonymous: true,
    ...onValuesBelow(2, inputs),
    crashes: n - 1,
    progress: ['termination'],
    *process({ input }) {
      return yield* untilDecided(D, function* () {
        yield* D.write(yield* committed(round, C, input));
      });
    },
  };
});
