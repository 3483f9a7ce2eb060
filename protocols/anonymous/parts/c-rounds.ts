/** The rounds of Algorithm 1 of Bouzid and Travers, "Anonymity-Preserving Failure Detectors". */
import type { Detector, Handle, Handles, Steps } from 'bivalent';
import { adoptCommitObject, anonymousAdoptCommit } from '../../parts/adopt-commit.js';
import { anonymousSafeAgreement, axiomaticSafeAgreement } from '../../parts/anonymous-safe-agreement.js';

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
