/**
 * Binary consensus from registers and the failure detector C.
 *
 * Bouzid and Travers, "Anonymity-Preserving Failure Detectors", Algorithm 1 and Theorem 4.3. Round r opens once the
 * detector says r. A crash can block its safe agreement, but then the detector rises, and adopt-commit reconciles those
 * that got a value with those that gave up. The axioms let C say 0 for ever, so its outputs here start at 1.
 */
import {
  type Detector,
  detectors,
  type Handle,
  type Handles,
  param,
  protocol,
  register,
  type Steps,
  unboundedArray,
} from 'bivalent';
import { adoptCommitObject, anonymousAdoptCommit } from '../parts/adopt-commit.js';
import { ADOPT_COMMIT, INPUTS, N, onValuesBelow } from '../parts/anonymous.js';
import { anonymousSafeAgreement, axiomaticSafeAgreement } from '../parts/anonymous-safe-agreement.js';
import { untilDecided } from './parts/decision-register.js';

/** The objects of one round. */
export function roundObjects(safeAgreement: 'axioms' | 'registers', adoptCommit: 'atomic' | 'registers') {
  const AC = adoptCommit === 'atomic' ? adoptCommitObject<number | null>() : anonymousAdoptCommit([0, 1, null]);
  return { SA: safeAgreement === 'axioms' ? axiomaticSafeAgreement() : anonymousSafeAgreement(), AC };
}

type Round = Handles<ReturnType<typeof roundObjects>>;

/** Task T1, up to its write of D. It gives the value to write. */
export function* committed(round: readonly Round[], C: Handle<Detector<number>>, est: number): Steps<number> {
  for (let r = 1; ; r++) {
    while ((yield* C.query()) < r);
    let aux = yield* round[r].SA.propose(est);
    for (let d = 0; aux === null && d <= r; d = yield* C.query()) aux = yield* round[r].SA.read();
    const [b, u] = yield* round[r].AC.propose(aux);
    if (b === 'commit' && u !== null) return u;
    est = u ?? est;
  }
}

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
