/**
 * A wait-free snapshot from bounded registers, with handshake bits and a toggle.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 9.7; the code is handshakeSnapshot in
 * parts/snapshots.ts. It is linearizable and wait-free.
 *
 * As printed, lines 35 and 36 return once any one process looks quiet, which is not linearizable for three. The
 * default follows the prose, and returns only if all do. The other variants come from the chapter's exercises, and
 * none is linearizable: no-toggle has no toggle, two-moves has 1 for 2 in line 31, and stale-help borrows from the
 * second collect in line 32.
 */
import { observed, param, protocol } from 'bivalent';
import { SNAPSHOT_LETTERS, scriptParams, snapshotWorkload, stepBound } from '../parts/snapshot-checks.js';
import { HANDSHAKE_VARIANTS, handshakeSnapshot } from '../parts/snapshots.js';
import { linearizability, strong } from '../parts/strong.js';

export default protocol(
  {
    ...scriptParams('us|us', SNAPSHOT_LETTERS),
    bound: stepBound,
    strong,
    variant: param.oneOf(HANDSHAKE_VARIANTS, { description: 'the repaired figure, the printed one, or a wrong one' }),
  },
  ({ script, n, bound, strong, variant }, shared) => {
    const { S } = shared({ S: observed(handshakeSnapshot(n, 0, variant), linearizability({ strong })) });
    return snapshotWorkload(S, script, n, bound);
  },
);
