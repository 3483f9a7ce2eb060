/**
 * A lock-free snapshot that collects until two collects agree.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figures 9.2 and 9.3; the code is doubleCollectSnapshot
 * in parts/snapshots.ts. It is linearizable and lock-free (Theorem 9.3). Every concurrent update can cost a scan one
 * more collect: a finite script passes wait-free all the same, and step-bound shows the difference.
 *
 * The variant no-sequence compares bare values, and misses a value that changes and changes back.
 */
import { observed, param, protocol } from 'bivalent';
import { SNAPSHOT_LETTERS, scriptParams, snapshotWorkload, stepBound } from '../parts/snapshot-checks.js';
import { doubleCollectSnapshot } from '../parts/snapshots.js';
import { linearizability, strong } from '../parts/strong.js';

export default protocol(
  {
    ...scriptParams('us|us', SNAPSHOT_LETTERS),
    bound: stepBound,
    strong,
    variant: param.oneOf(['printed', 'no-sequence'], { description: 'the figure, or one without sequence numbers' }),
  },
  ({ script, n, bound, strong, variant }, shared) => {
    const { S } = shared({ S: observed(doubleCollectSnapshot(n, 0, variant), linearizability({ strong })) });
    return snapshotWorkload(S, script, n, bound);
  },
);
