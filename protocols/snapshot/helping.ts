/**
 * A wait-free snapshot in which each update takes a snapshot for others to borrow.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 9.5; the code is helpingSnapshot in
 * parts/snapshots.ts. It is wait-free (Theorem 9.4) and linearizable (Theorem 9.5). A scan takes up to n(n+1) steps:
 * the n² in the proof of Theorem 9.4 leaves out the first collect.
 *
 * Line 16 comes after the loop of line 10. The variant borrow-first borrows from a process that has moved once, which
 * Section 9.2.4 warns against.
 */
import { observed, param, protocol } from 'bivalent';
import { SNAPSHOT_LETTERS, scriptParams, snapshotWorkload, stepBound } from '../parts/snapshot-checks.js';
import { helpingSnapshot } from '../parts/snapshots.js';
import { linearizability, strong } from '../parts/strong.js';

export default protocol(
  {
    ...scriptParams('us|us', SNAPSHOT_LETTERS),
    bound: stepBound,
    strong,
    variant: param.oneOf(['printed', 'borrow-first'], { description: 'the figure, or a scan that borrows too soon' }),
  },
  ({ script, n, bound, strong, variant }, shared) => {
    const { S } = shared({ S: observed(helpingSnapshot(n, 0, variant), linearizability({ strong })) });
    return snapshotWorkload(S, script, n, bound);
  },
);
